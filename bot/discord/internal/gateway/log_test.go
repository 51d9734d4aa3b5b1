package gateway

import (
	"strings"
	"testing"
	"testing/synctest"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/storage"
)

func logTo(log *strings.Builder) func(*rig, *Config) {
	return func(_ *rig, cfg *Config) { cfg.Log = zerolog.New(zerolog.SyncWriter(log)) }
}

func TestTheLogNamesTheAccountAndWarnsOfNoGuilds(t *testing.T) {
	for guilds, want := range map[string]string{`[]`: `"user":"Usher","guilds":0`, `[{"id":"1"},{"id":"2"}]`: `"user":"Usher","guilds":2`} {
		var log strings.Builder
		bubble(t, func(r *rig) {
			p, _ := r.greet(opIdentify)
			p.send(`{"op":0,"t":"READY","s":1,"d":{"session_id":"abc","user":{"username":"Usher"},"guilds":%s}}`, guilds)
			synctest.Wait()
		}, logTo(&log))
		equal(t, "has "+want, strings.Contains(log.String(), want), true)
		equal(t, "warning for "+guilds, strings.Contains(log.String(), "no server yet"), guilds == "[]")
	}
}

func TestTheLogExplainsAWaitForAnotherProcess(t *testing.T) {
	var log strings.Builder
	synctest.Test(t, func(t *testing.T) {
		store := storage.NewMemory()
		share := func(_ *rig, cfg *Config) { cfg.Store = store }
		start(t, share).greet(opIdentify)
		start(t, share, logTo(&log)).greet(opIdentify)
	})
	equal(t, "has the wait", strings.Contains(log.String(), `"wait":"5.5s","message":"Waiting to connect`), true)
}
