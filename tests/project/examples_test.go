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
