package tests

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

var kills = flag.Int("kills", 5, "how often to kill the process during a stream of rule changes") //nolint:gochecknoglobals // a flag

func TestARuleSurvivesKill(t *testing.T) {
	w := newWorld(t)
	p := w.start()
	w.as(w.alice).ask("!ping").want("Pong")
	w.as(w.admin).askf("!pm add %s * %s deny", pingNode, w.alice.Mention()).want("rule 1")
	p.kill()

	w.start()
	w.as(w.alice).ask("!ping").wantExactly("You need basics.command.ping to use ping.")
	w.as(w.bob).ask("!ping").want("Pong")
	w.as(w.admin).ask("!pm add x.y * * allow").want("rule 2")
}

// Change n replaces all rules with those of generation n, so a store is whole if
// it holds exactly the generation that its journal ends with.
func TestKillsDuringAStreamOfChangesLoseNothing(t *testing.T) {
	t.Parallel()
	const changesPerStream = 10
	s := newSite(t)
	random := rand.New(rand.NewPCG(1, 2))
	p, stored, unconfirmed := s.launch("console"), 0, 0
	for range *kills {
		var stream string
		for n := stored + 1; n <= stored+changesPerStream; n++ {
			s.write(fmt.Sprint(n, ".toml"), generation(n))
			stream += fmt.Sprintf("pm import %d.toml --replace\n", n)
		}
		began, awaited := time.Now(), 1+random.IntN(changesPerStream/2)
		p.enter(stream)
		p.printed(fmt.Sprintf("pm undo %d`", stored+awaited))
		// The kill is to fall anywhere within a change.
		time.Sleep(time.Duration(random.Float64() * float64(time.Since(began)) / float64(awaited)))
		p.kill()
		confirmed := stored + strings.Count(p.stdout.String(), "takes this back")

		p = s.launch("console")
		stored = numberAfter(t, "change", p.ask("pm log"))
		if stored != confirmed && stored != confirmed+1 {
			t.Fatalf("change %d was the last confirmed, and the journal ends with %d", confirmed, stored)
		}
		unconfirmed += stored - confirmed
		name := fmt.Sprint("export-", stored)
		p.ask("pm export " + name)
		if export := s.read(name); !strings.HasSuffix(export, generation(stored)) {
			t.Fatalf("after change %d the store holds:\n%s", stored, export)
		}
	}
	t.Logf("%d kills in %d changes; %d fell between a commit and its answer", *kills, stored, unconfirmed)
}

// generation returns a file of rules, spelt as an export is.
func generation(n int) string {
	file := "version = 2\n"
	for i := range 50 {
		file += fmt.Sprintf("\n[[rule]]\nnode = \"gen%d.n%02d\"\nplace = \"*\"\nwho = \"*\"\nvalue = \"deny\"\n", n, i)
	}
	return file
}
