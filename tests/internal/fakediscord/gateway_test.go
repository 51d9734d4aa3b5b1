package fakediscord

import (
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

func TestIdentifyIsRefused(t *testing.T) {
	for name, tc := range map[string]struct {
		key      string
		value    any
		settings func(*Settings)
		code     int
	}{
		"bad token":           {key: "token", value: "wrong", code: 4004},
		"no properties":       {key: "properties", value: object{}, code: 4002},
		"no intents":          {key: "intents", code: 4013},
		"unknown intent":      {key: "intents", value: 1 << 18, code: 4013},
		"shard out of range":  {key: "shard", value: []int{2, 2}, code: 4010},
		"oversized":           {key: "padding", value: strings.Repeat("x", 4096), code: 4002},
		"intent switched off": {settings: func(s *Settings) { s.Privileged = IntentMembers }, code: 4014},
		"too many guilds":     {settings: func(s *Settings) { s.GuildsPerShard = 0 }, code: 4011},
		"budget spent":        {settings: func(s *Settings) { s.IdentifiesLeft = 0 }, code: 4004},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			if tc.settings != nil {
				w.bot.Configure(tc.settings)
			}
			s := w.dial("identify")
			s.send(opIdentify, w.identity().with(tc.key, tc.value))
			s.wantEnd(tc.code)
			w.wantRefusals(tc.code)
		})
	}
}

func TestMisuseOfAConnectionIsRefused(t *testing.T) {
	for code, misuse := range map[int]func(*world, socket){
		4001: func(_ *world, s socket) { s.send(99, nil) },
		4002: func(_ *world, s socket) { _ = s.WriteMessage(websocket.TextMessage, []byte("{")) },
		4003: func(_ *world, s socket) { s.send(opPresence, nil) },
		4005: func(w *world, s socket) { s.send(opIdentify, w.identity()); s.send(opIdentify, w.identity()) },
		4008: func(_ *world, s socket) {
			for range 121 {
				s.send(opHeartbeat, nil)
			}
		},
	} {
		t.Run(Refusal{Code: code}.String(), func(t *testing.T) {
			w := newWorld(t)
			s := w.dial("identify")
			misuse(w, s)
			s.wantEnd(code)
			w.wantRefusals(code)
		})
	}
}

func TestOldGatewayVersionIsRefused(t *testing.T) {
	w := newWorld(t)
	w.dialQuery("identify", "?v=6&encoding=json").wantEnd(4012)
	w.wantRefusals(4012)
}

func TestIdentifiesShareTurnsByConcurrency(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *Settings) { s.MaxConcurrency, s.IdentifyInterval = 2, time.Hour })
	w.connect(w.identity().with("shard", []int{0, 4}))
	w.connect(w.identity().with("shard", []int{1, 4}))
	s := w.dial("identify")
	s.send(opIdentify, w.identity().with("shard", []int{2, 4}))
	s.wantEnd(opInvalidSession)
	w.wantRefusals(opInvalidSession)
}

func TestAShardHearsOnlyItsOwnGuilds(t *testing.T) {
	w := newWorld(t)
	other := w.AddGuild("Other", w.alice)
	other.Invite(w.bot)
	lobby := other.AddChannel("lobby", Text, nil)
	s, _ := w.connect(w.identity().with("shard", []int{1, 2}))
	w.alice.Say(w.general, "first guild")
	w.alice.Say(w.alice.DM(w.bot), "direct")
	w.alice.Say(lobby, "second guild")
	if got := s.event("MESSAGE_CREATE").text("content"); got != "second guild" {
		t.Errorf("shard 1 heard %q", got)
	}
}

func TestIntentsWithholdContentAndEvents(t *testing.T) {
	w := newWorld(t)
	s, _ := w.connect(w.identity().with("intents", IntentGuildMessages|IntentDirectMessages))
	w.guild.Join(w.AddUser("bob"))
	w.guild.AddRole("unheard", 0)
	w.alice.Say(w.general, "secret")
	w.alice.Say(w.general, w.bot.Mention())
	w.alice.Say(w.alice.DM(w.bot), "direct")
	for _, want := range []string{"", w.bot.Mention(), "direct"} {
		if p := s.until(func(payload) bool { return true }); p.T != "MESSAGE_CREATE" || p.text("content") != want {
			t.Errorf("got %s %s, want a message %q", p.T, p.D, want)
		}
	}
}

func TestAMessageIsAsLargeAsOnDiscord(t *testing.T) {
	w := newWorld(t)
	s, _ := w.connect(w.identity())
	w.alice.Say(w.general, "has anyone tried the new map yet?")
	if size := len(s.event("MESSAGE_CREATE").D); size < 850 || size > 1000 {
		t.Errorf("the event has %d bytes, want about 950", size)
	}
}

func TestResumeReplaysWhatWasMissed(t *testing.T) {
	w := newWorld(t)
	s, ready := w.connect(w.identity())
	seen := s.event("GUILD_CREATE")
	w.bot.Inject(CloseWith(4000))
	w.alice.Say(w.general, "missed")
	s.wantEnd(4000)

	s = w.dial("resume")
	s.send(opResume, object{"token": w.bot.Token, "session_id": ready.text("session_id"), "seq": seen.S})
	if p := s.until(func(p payload) bool { return p.T != "" }); p.text("content") != "missed" || p.S != seen.S+1 {
		t.Errorf("replayed %+v", p)
	}
	s.event("RESUMED")
}

func TestResumeIsRefused(t *testing.T) {
	for name, tc := range map[string]struct {
		door                 string
		closeCode, seq, code int
	}{
		"at the first URL": {"identify", 4000, 1, opInvalidSession},
		"after close 1000": {"resume", 1000, 1, opInvalidSession},
		"from the future":  {"resume", 4000, 99, 4007},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			s, ready := w.connect(w.identity())
			_ = s.WriteMessage(websocket.CloseMessage, websocket.FormatCloseMessage(tc.closeCode, ""))
			must(w.bot.Events.Until(w.ctx, Is(Closed)))
			s = w.dial(tc.door)
			s.send(opResume, object{"token": w.bot.Token, "session_id": ready.text("session_id"), "seq": tc.seq})
			s.wantEnd(tc.code)
			w.wantRefusals(tc.code)
		})
	}
}

func TestHandshakeFaultsStrikeOnce(t *testing.T) {
	w := newWorld(t)
	w.bot.InjectAt(AtHello, Reconnect())
	w.bot.InjectAt(AtReady, CloseWith(4000))
	w.dial("identify").wantEnd(opReconnect)
	s := w.dial("identify")
	s.send(opIdentify, w.identity())
	s.wantEnd(4000)
	w.bot.ForgetIdentifies()
	w.connect(w.identity())
}
