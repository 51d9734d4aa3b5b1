package tests

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// The bot's data folder is a small tmpfs, in a mount namespace that ends with it.
func TestAFullDiskRefusesChangesUntilThereIsRoom(t *testing.T) {
	w := newWorld(t)
	const mount = "mkdir -p data && mount -t tmpfs -o size=96m tmpfs data"
	inNamespace := []string{"--map-root-user", "--mount", "sh", "-c"}
	trial := exec.Command("unshare", append(inNamespace, mount)...)
	trial.Dir = w.dir
	if out, err := trial.CombinedOutput(); err != nil {
		t.Skipf("this system lets no test mount a small disk of its own: %v: %s", err, out)
	}
	w.binary = "unshare"
	p := w.launch(append(inNamespace, mount+` && exec "$0" run`, usherBinary)...)
	w.await(fake.Ready)
	admin, alice := w.as(w.admin), w.as(w.alice)
	admin.ask(denyPing).want("rule 1")

	filler := fmt.Sprintf("/proc/%d/cwd/data/filler", p.cmd.Process.Pid)
	if err := os.WriteFile(filler, make([]byte, 96<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("filling the disk: %v", err)
	}
	admin.ask("!pm remove single 1").want("refused", "store")
	p.logged("the disk is full")
	alice.ask("!tag add a b").want("store is unavailable")
	alice.ask("!ping").wantRefusal(pingNode)
	alice.ask("!echo still here").wantExactly("still here")

	if err := os.Remove(filler); err != nil {
		t.Fatal(err)
	}
	admin.ask("!pm remove single 1").want("rule 1")
	alice.ask("!ping").want("Pong")
}
