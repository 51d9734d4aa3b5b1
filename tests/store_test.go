package tests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const denyPing = "!pm add " + pingNode + " * * deny\n"

// pingAsAlice tries a command in the pretend server, as an ordinary member.
func (s *site) pingAsAlice() string {
	s.t.Helper()
	return s.run(":as alice\n!ping\n", "console")
}

func TestALockedFolderIsRefused(t *testing.T) {
	w := newWorld(t)
	w.start()
	w.launch("run").wantFailure("another process", "data")
	w.launch("backup", "copy").wantFailure("backup command")
	w.as(w.alice).ask("!ping").want("Pong")
}

func TestANewerStoreIsRefused(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run(denyPing, "console")
	s.write("data/store/FORMAT", "999\n")
	s.launch("console").wantFailure("newer", "999")
}

func TestADamagedStoreIsRefused(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run(denyPing, "console")
	tables, _ := filepath.Glob(s.path("data/store/*.sst"))
	if len(tables) == 0 {
		t.Fatal("the store has no table file")
	}
	name := "data/store/" + filepath.Base(tables[0])
	s.write(name, strings.Repeat("?", len(s.read(name))))
	s.launch("console").wantFailure("damaged", "restore")
}

func TestBackupAndRestore(t *testing.T) {
	t.Parallel()
	old, fresh := newSite(t), newSite(t)
	old.run(denyPing, "console")
	old.run("", "backup", fresh.path("whole"))

	damaged := []byte(fresh.read("whole"))
	damaged[len(damaged)/2] ^= 1
	fresh.write("damaged", string(damaged))
	fresh.launch("restore", "damaged").wantFailure("damaged")

	wantContains(t, fresh.run("!tag add mine kept\n:as alice\n!ping\n", "console"), "Pong")
	fresh.launch("restore", "whole").wantFailure("--force")
	wantContains(t, fresh.run("!tag show mine\n", "console"), "kept")

	fresh.run("", "restore", "whole", "--force")
	wantContains(t, fresh.pingAsAlice(), "You need")
}

func TestAnOwnerBacksUpARunningBot(t *testing.T) {
	w := newWorld(t)
	w.guild.Join(w.bot.Owner)
	p := w.start()
	w.as(w.admin).ask(denyPing).want("rule 1")
	w.as(w.admin).ask("!backup").wantRefusal("system.command.backup")
	w.as(w.bot.Owner).ask("!backup").want("Backup written")
	p.stop()

	if err := os.RemoveAll(w.path("data/store")); err != nil {
		t.Fatal(err)
	}
	files, _ := filepath.Glob(w.path("data/backups/*"))
	w.run("", append([]string{"restore"}, files...)...)
	w.bot.ForgetIdentifies() // The record of the last one was in the store.
	w.start()
	w.as(w.alice).ask("!ping").wantRefusal(pingNode)
}
