package tests

import (
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

func TestProcessesWorkThroughAPooler(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	for name, test := range map[string]func(*testing.T, *world){
		"changes reach the other": testChangesReachTheOther,
		"concurrent changes":      testConcurrentChanges,
		"the log says so":         func(_ *testing.T, w *world) { w.start().logged("polling for changes") },
	} {
		t.Run(name, func(t *testing.T) {
			url := server.Pooled(t, server.NewDatabase(t))
			w := newWorld(t)
			w.env = append(w.env, "DATABASE_URL="+url)
			w.secrets = append(w.secrets, pgtest.Password)
			test(t, w)
		})
	}
}
