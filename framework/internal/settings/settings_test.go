package settings_test

import (
	"testing"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func TestSettingsOutlastARestartAndAFailedChangeIsNotBelieved(t *testing.T) {
	store, guild := storage.NewMemory(), permissions.Scope{Platform: "discord", Guild: "1"}
	load := func() *settings.Cache {
		cache, err := settings.Load(t.Context(), store)
		if err != nil {
			t.Fatal(err)
		}
		return cache
	}
	if err := load().Update(t.Context(), guild, func(s *settings.Guild) { s.Prefix = "?" }); err != nil {
		t.Fatal(err)
	}
	restarted := load()
	store.Close()
	if err := restarted.Update(t.Context(), guild, func(s *settings.Guild) { s.Prefix = "$" }); err == nil {
		t.Error("a closed store took a change")
	}
	if got := restarted.Get(guild).Prefix; got != "?" {
		t.Errorf("the prefix is %q, want ?", got)
	}
}
