package tests

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestUpkeepOnPostgreSQL(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	for name, test := range map[string]func(*testing.T, *world){
		"no restore under a restarted bot": testNoRestoreUnderARestartedBot,
		"wrong stores are not backed up":   testWrongStoresAreNotBackedUp,
		"one process backs up":             testOneProcessBacksUp,
		"check names a pooler": func(t *testing.T, w *world) {
			wantEqual(t, "a note without a pooler", strings.Contains(w.run("", "check"), "pooler"), false)
			w.env = []string{"DATABASE_URL=" + server.Pooled(t, server.NewDatabase(t))}
			wantContains(t, w.run("", "check"), "behind a pooler", "All is well")
		},
		"the URL comes from a file":       testTheURLComesFromAFile,
		"a wrong password is not awaited": testAWrongPasswordIsNotAwaited,
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.usePostgres(server)
			test(t, w)
		})
	}
}

// Several restores race the restarted bot for what the killed one held.
func testNoRestoreUnderARestartedBot(t *testing.T, w *world) {
	w.run(denyPing, "console")
	w.run("", "backup", "saved")
	start := func() *process {
		p := w.launch("console")
		p.ask("ping")
		return p
	}
	start().kill()
	live := start()
	live.ask("tag add later kept")
	for _, restore := range []*process{w.launch("restore", "--force", "saved"), w.launch("restore", "--force", "saved"), w.launch("restore", "--force", "saved")} {
		restore.wantFailure("running on this store", "nothing was changed")
	}
	wantContains(t, live.ask("tag show later"), "kept")
	live.kill()
	wantContains(t, w.run("", "restore", "--force", "saved"), "Restored")
}

func testWrongStoresAreNotBackedUp(t *testing.T, w *world) {
	postgres := w.env
	w.env = nil
	w.run(denyPing, "console")
	w.run("", "backup", "saved")
	good := w.read("saved")

	w.env = postgres
	w.run("ping\n", "console")
	w.launch("backup", "saved").wantFailure("the store is empty", "PostgreSQL", "--force")
	wantContains(t, w.run("", "backup", "new"), "That store is empty")
	w.run("", "restore", "saved")

	w.env = nil
	w.launch("backup", "saved").wantFailure("stale", "DATABASE_URL")
	wantContains(t, w.run("", "check"), "stale")
	wantEqual(t, "the backup", w.read("saved"), good)
	w.run("", "backup", "--force", "new")
	p := w.start()
	p.logged("stale")
	p.stop()
	w.launch("backup", "saved").wantFailure("stale")

	w.run("", "restore", "--force", "saved")
	w.run("", "backup", "saved")
	w.env = postgres
	w.launch("backup", "saved").wantFailure("stale", "moved to Badger")
}

func (s *site) backups() []string {
	files, _ := filepath.Glob(s.path("data/backups/*"))
	return files
}

const lastBackupMetric = "usher_backup_last_success_timestamp_seconds"

func testOneProcessBacksUp(t *testing.T, w *world) {
	w.bot.Configure(func(s *fake.Settings) { s.MaxConcurrency = 2 })
	var processes []*process
	for _, shard := range []string{"0", "1"} {
		w.write(shard, w.configText(config{top: "backup.every = '24h'", bot: "shard_count = 2\nshard_ids = [" + shard + "]"}))
		processes = append(processes, w.launch("run", "--config", shard))
	}
	for _, p := range processes {
		m := p.monitor()
		eventually(t, "the time of the backup", func() bool { return m.metric(lastBackupMetric) > 0 })
	}
	wantEqual(t, "backups", len(w.backups()), 1)
}

func testTheURLComesFromAFile(t *testing.T, w *world) {
	variable := w.env[0]
	w.write("url", strings.TrimPrefix(variable, "DATABASE_URL=")+"\n")
	w.env = []string{"DATABASE_URL_FILE=" + w.path("url")}
	wantContains(t, w.run("", "check"), "store: PostgreSQL")
	w.env = nil
	w.write(".env", variable)
	wantContains(t, w.run("", "check"), "store: PostgreSQL")
}

func testAWrongPasswordIsNotAwaited(_ *testing.T, w *world) {
	w.env[0] = strings.Replace(w.env[0], pgtest.Password, "not-this-one", 1)
	w.launch("run").wantFailure("password")
}

func TestARunOutwaitsPostgreSQLAndReportsOnIt(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	w := buildWorld(t)
	w.usePostgres(server)
	server.Stop()
	impatient := w.launch("run")
	impatient.logged("waiting for the store")
	impatient.stop()

	m := w.launch("run").monitor()
	await := func(status int, line string, up float64) {
		t.Helper()
		eventually(t, line, func() bool {
			got, body := m.get("/readyz")
			return got == status && strings.Contains(body, line)
		})
		m.awaitStatus("/healthz", http.StatusOK)
		m.awaitMetric(up, "usher_store_up")
		m.awaitMetric(up, "usher_store_writable")
	}
	await(http.StatusServiceUnavailable, "store: unavailable", 0)
	server.Start()
	await(http.StatusOK, "store: ok", 1)
	w.as(w.alice).ask("!ping").want("Pong")
	server.Stop()
	await(http.StatusOK, "store: unavailable", 0)
}

func TestScheduledBackupsRotateAndRestore(t *testing.T) {
	w := newWorld(t)
	w.run(denyPing+"backup\n", "console")
	byHand := w.backups()[0]
	w.write("data/backups/.usher-backup-123", "usher backup 1\nhalf")
	w.configure(config{top: "backup = { every = '1s', keep = 2 }"})
	p := w.start()
	for range 4 {
		p.logged("wrote the scheduled backup")
	}
	p.stop()
	files := w.backups()
	if len(files) != 3 || files[0] != byHand {
		t.Fatalf("the folder holds %q", files)
	}
	if err := os.RemoveAll(w.path("data/store")); err != nil {
		t.Fatal(err)
	}
	w.run("", "restore", files[2])
	wantContains(t, w.pingAsAlice(), "You need")
}

func TestATokenComesFromFiles(t *testing.T) {
	for name, c := range map[string]struct{ key, file, before, env string }{
		"DISCORD_TOKEN_FILE": {file: "token", env: "DISCORD_TOKEN_FILE=token"},
		".env":               {file: ".env", before: "# The bot\r\nDISCORD_TOKEN="},
		"token_file is .env": {file: ".env", before: "DISCORD_TOKEN=", key: "token_file = '.env'"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.write("config.toml", "[[bots]]\napi_url = '"+w.discord.URL+"'\n"+c.key)
			w.write(c.file, c.before+w.bot.Token+"\r\n")
			w.env = strings.Fields(c.env)
			wantContains(t, w.run("", "check"), "All is well")
		})
	}
}

func TestCheckIsContentWithoutMessageContent(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *fake.Settings) { s.Privileged = 0 })
	w.configure(config{bot: "message_content = false"})
	wantContains(t, w.run("", "check"), "All is well")
	w.start()
	w.as(w.alice).askf("%s ping", w.bot.Mention()).want("Pong")
}
