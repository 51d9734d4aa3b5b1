package jobs

import (
	"errors"
	"testing"
	"time"

	"github.com/usher-bot/usher/storage"
)

func inBucket(t *testing.T, fn func(storage.Tx) error) {
	t.Helper()
	if err := storage.NewMemory().Update(t.Context(), "b", fn); err != nil {
		t.Fatal(err)
	}
}

func TestAFullBucketStillTakesAReplacement(t *testing.T) {
	inBucket(t, func(tx storage.Tx) error {
		e := Entry{Key: "a", Due: time.Unix(1, 0)}
		err := errors.Join(count(tx, MostWaiting-1), e.put(tx), e.put(tx))
		if e.Key = "b"; !errors.Is(e.put(tx), ErrFull) {
			t.Error("one too many was taken")
		}
		return err
	})
}

func TestAClaimThatIsNeverSettledRunsOut(t *testing.T) {
	inBucket(t, func(tx storage.Tx) error {
		due := time.Unix(1, 0)
		err := Entry{Key: "a", Bot: "main", Due: due}.put(tx)
		for _, step := range []struct {
			after time.Duration
			tries int
		}{{-1, 0}, {0, 1}, {holdTerm - 1, 0}, {holdTerm, 2}} {
			e, failed := claim(tx, "main", due.Add(step.after))
			if err = errors.Join(err, failed); (e == nil) != (step.tries == 0) || e != nil && e.Tries != step.tries {
				t.Errorf("after %v, claimed %+v", step.after, e)
			}
		}
		return err
	})
}
