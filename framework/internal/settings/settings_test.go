package settings_test

import (
	"testing"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/storage"
)

func TestSettingsOutlastARestartAndAFailedChangeIsNotBelieved(t *testing.T) {
	store, guild := storage.NewMemory(), settings.Key{Platform: "discord", ID: "1"}
	load := func() *settings.Cache[settings.Guild] {
		cache, err := settings.Load[settings.Guild](t.Context(), store, settings.GuildPrefix)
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
