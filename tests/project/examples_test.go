package project

import (
	"os"
	"path"
	"strings"
	"testing"
)

func TestEveryExampleOpensOnThePretendServer(t *testing.T) {
	t.Parallel()
	answers := map[string]struct{ typed, want string }{
		"coin":  {"flip heads", "It is "},
		"dice":  {"die 1", "from 2 to 1000"},
		"karma": {"thank @bob 2", "@bob has 2 karma."},
		"poll":  {"poll Lunch? pizza soup\n:press soup", "soup: 1"},
		"quiz":  {"quiz\n:press Yes\nJupiter\n6", "You got 2 of 2."},
		"starboard": {
			":as dave\nplugin set starboard board #games\nplugin set starboard stars 1\n:react main ⭐", "[#games] ⭐ #general",
		},
		"ticket": {
			":as dave\nplugin set ticket inbox #games\n:as alice\nticket\nbug\nDice\nThey always show 1.", "[#games] | alice\n| Dice",
		},
	}
	folders, err := os.ReadDir(path.Join(repoRoot, "docs/examples"))
	if err != nil {
		t.Fatal(err)
	}
	sourceFiles(t, ".go") // so that a change to an example runs this test again
	for _, folder := range folders {
		name := folder.Name()
		if !folder.IsDir() || name == "internal" {
			continue
		}
		answer, listed := answers[name]
		delete(answers, name)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if !listed {
				t.Fatal("add a line to type in this example, and its answer, to this test")
			}
			got := command{dir: repoRoot, stdin: ":as alice\n" + answer.typed + "\n"}.run(t, "go", "run", "./docs/examples/"+name)
			if !strings.Contains(got, answer.want) {
				t.Errorf("no %q in answer to %q:\n%s", answer.want, answer.typed, got)
			}
		})
	}
	for name := range answers {
		t.Errorf("there is no docs/examples/%s", name)
	}
}

func TestExamplesOfTheInteractiveAPIStayShort(t *testing.T) {
	for _, name := range []string{"quiz", "starboard", "ticket"} {
		if lines := strings.Count(readFile(t, repoRoot, "docs/examples/"+name+"/"+name+".go"), "\n"); lines >= 60 {
			t.Errorf("%s takes %d lines; if it needs 60, mend the API", name, lines)
		}
	}
}
