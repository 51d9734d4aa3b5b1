package waiting

import (
	"errors"
	"strconv"
	"testing"
)

func TestAQuestionEndsOnceAndAGuildCannotFillTheTable(t *testing.T) {
	var table Table[int]
	for i := 1; i <= perGuild+1; i++ {
		if _, err := table.Add(Key{Guild: "1", Sender: strconv.Itoa(i)}, i); errors.Is(err, ErrFull) != (i > perGuild) {
			t.Fatalf("question %d: %v", i, err)
		}
	}
	key := Key{Guild: "2"}
	if _, err := table.Add(key, 1); err != nil {
		t.Fatal(err)
	}
	if replaced, _ := table.Add(key, 2); replaced != 1 || table.Get(key) != 2 {
		t.Errorf("replaced %d, and left %d", replaced, table.Get(key))
	}
	if table.Remove(key, 1) || !table.Remove(key, 2) || table.Remove(key, 2) || table.AnyIn("2") || !table.AnyIn("1") {
		t.Error("want the newer question removed once, and the other guild's left")
	}
}
