package permissions_test

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const (
	migrateEnv    = "USHER_TEST_MIGRATE"
	oldGuilds     = 40
	oldGuildRules = 100
)

func oldGuild(n int) perm.Scope { return perm.Scope{Platform: "chat", Guild: fmt.Sprint(n)} }

// formatOne returns a scope as the first release stored it, after two changes.
func formatOne() map[string]string {
	var rules string
	for id := 1; id <= oldGuildRules; id++ {
		rules += fmt.Sprintf("r\t%d\tx.n%0180d\t\t*\tdeny\t\t\t\n", id, id)
	}
	group := "g\tred\t3\t\nm\tred\tuser:ann\t\n"
	first, second := `{"time":1,"user":"ann"}`+"\n=>\n"+rules, `{"time":2,"user":"bob"}`+"\n=>\n"+group
	return map[string]string{
		"head":    fmt.Sprintf(`{"format":1,"revision":2,"last_rule":%d,"dropped":0,"journal_bytes":%d}`, oldGuildRules, len(first+second)),
		"records": group + rules, "journal/000000000001": first, "journal/000000000002": second,
	}
}

func openAt(t *testing.T, where string) storage.Store {
	if strings.HasPrefix(where, "postgres:") {
		return openPostgres(t, where)
	}
	return openBadger(t, where)
}

// migrate is the process that is killed. It makes two changes to each guild, of
// which the first migrates it and the second is a patch.
func migrate(t *testing.T, where string) {
	w := newWorldOn(t, openAt(t, where))
	for n := range oldGuilds {
		if w.doIn(oldGuild(n), add("y.a * * allow"), add("y.b * * allow")).Entry != 0 {
			fmt.Println("confirmed", n)
		}
	}
}

func TestAKillDuringTheMigrationLosesNothing(t *testing.T) {
	if where := os.Getenv(migrateEnv); where != "" {
		migrate(t, where)
		return
	}
	t.Run("badger", func(t *testing.T) { killMigrations(t, t.TempDir()) })
	t.Run("postgres", func(t *testing.T) { killMigrations(t, pgtest.New(t).URL()) })
}

func killMigrations(t *testing.T, where string) {
	w, random := newWorldOn(t, openAt(t, where)), rand.New(rand.NewPCG(1, 2))
	for n := range oldGuilds {
		w.overwrite(fmt.Sprint("permissions/chat/", n), formatOne())
	}
	rules, journal := w.rules(oldGuild(0)), w.journal(oldGuild(0))
	equal(t, "the old rules and entries", []int{len(rules), len(journal)}, []int{oldGuildRules, 2})
	rules = append(rules, numbered(oldGuildRules+1, "y.a * * allow"), numbered(oldGuildRules+2, "y.b * * allow"))

	for range 6 {
		must(t, w.store.Close())
		confirmed := killMigration(t, where, time.Duration(random.IntN(2000))*time.Microsecond)
		w = newWorldOn(t, openAt(t, where))
		dump := w.dump()
		for n := range oldGuilds {
			entries := w.journal(oldGuild(n))
			made := len(entries) - 2
			if made < 0 || n <= confirmed && made != 2 {
				t.Fatalf("guild %d has %d entries, and guild %d was confirmed", n, len(entries), confirmed)
			}
			equal(t, "the old entries", entries[made:], journal)
			equal(t, "the rules", w.rules(oldGuild(n)), rules[:oldGuildRules+made])
			// The first release reads a scope if, and only if, its head says format 1.
			equal(t, "whether the head says format 2", strings.HasPrefix(dump[fmt.Sprint("permissions/chat/", n, " head")], `{"format":2,`), made > 0)
		}
	}
	w.doIn(oldGuild(0), perm.Undo(2))
	equal(t, "whether an old entry's group outlasts its undo", got(w.restarted().HasGroup(t.Context(), oldGuild(0), "red")), false)
}

// killMigration kills a migrating process that long after its first confirmation,
// and returns the last guild that it confirmed.
func killMigration(t *testing.T, where string, delay time.Duration) (confirmed int) {
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestAKillDuringTheMigrationLosesNothing$")
	child.Env = append(child.Environ(), migrateEnv+"="+where)
	lines := bufio.NewScanner(got(child.StdoutPipe()))
	must(t, child.Start())
	confirmed = -1
	for lines.Scan() {
		first := confirmed < 0
		if _, err := fmt.Sscanf(lines.Text(), "confirmed %d", &confirmed); err != nil && lines.Text() != "PASS" {
			t.Errorf("the process said: %s", lines.Text())
		} else if first {
			time.Sleep(delay) // so that the kill falls anywhere within a change
			if err := child.Process.Kill(); !errors.Is(err, os.ErrProcessDone) {
				must(t, err)
			}
		}
	}
	_ = child.Wait() // it was killed
	return confirmed
}
