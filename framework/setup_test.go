package framework_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func wantStartError(t *testing.T, opts framework.Options, want string, plugins ...framework.Plugin) {
	t.Helper()
	if _, err := tryRig(t, opts, plugins...); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the start gave %v; want an error with %q", err, want)
	}
}

func TestMistakesInCommandsFailTheStart(t *testing.T) {
	node := func(name string) framework.CommandExecutor {
		return says(framework.Metadata{Name: "x", Description: "X", Node: name}, "")
	}
	nest := func(name string, sub framework.CommandExecutor) framework.CommandExecutor {
		return framework.Group(framework.Metadata{Name: name, Description: "X", Subcommands: []framework.CommandExecutor{sub}})
	}
	for want, command := range map[string]framework.CommandExecutor{
		"p.*":                 node("p.*"),
		"system.command.help": node("system.command.help"),
		"other.thing":         node("other.thing"),
		"no Description":      says(framework.Metadata{Name: "x"}, ""),
		"cannot be typed":     says(named("two words"), ""),
		"is a built-in":       says(named("Help"), ""),
		"also called":         says(named("FIRST"), ""),
		"nest two deep":       nest("a", nest("b", nest("c", says(named("d"), "")))),
		"needs Subcommands":   framework.Group(named("x")),
		"use a struct":        dumps[int]("x"),
		"no argument type":    dumps[struct{ M map[int]int }]("x"),
		`unknown tag "defualt"`: dumps[struct {
			N int `defualt:"1"`
		}]("x"),
		`bad option "falg"`: dumps[struct {
			N int `arg:"n,falg"`
		}]("x"),
		`the default "1" is not a whole number of at least 2`: dumps[struct {
			N int `default:"1" min:"2"`
		}]("x"),
		"put required arguments first": dumps[struct {
			A *int
			B int
		}]("x"),
		"takes all that is left": dumps[struct {
			A []string
			B int
		}]("x"),
	} {
		opts := framework.Options{Builtins: with("system", says(named("help"), ""))}
		p := with("p", says(named("first"), ""), command)
		wantStartError(t, opts, want, p)
		wantStartError(t, opts, "plugin p: command", p)
	}
}

func TestOtherMistakesFailTheStart(t *testing.T) {
	var none framework.Options
	wantStartError(t, none, "belongs to the built-ins", with("system"))
	wantStartError(t, none, "use lower-case letters", with("My/Plugin"))
	wantStartError(t, none, "two plugins are named p", with("p"), with("p"))
	wantStartError(t, none, "plugin p: panic: oops", open("p", func(*framework.Host) { panic("oops") }))
	wantStartError(t, none, "declare it in the manifest", open("p", func(h *framework.Host) {
		h.Listen(framework.Listener{Node: "p.chat", Handle: func(*framework.Context) error { return nil }})
	}))
	wantStartError(t, framework.Options{Bots: twoBots([]string{"tgas"}, nil)}, `the nearest is "tags"`, with("tags"))
	for want, options := range map[string]framework.PluginOptions{
		`the nearest is "ping"`: {Rename: map[string]string{"pong": "x"}},
		`also called "ping"`:    {Aliases: map[string][]string{"ban": {"ping"}}},
		"unknown key":           {Decode: func(any) error { return errors.New("unknown key") }},
	} {
		wantStartError(t, framework.Options{PluginOptions: map[string]framework.PluginOptions{"p": options}}, want, pinger())
	}
	each := func(*framework.Scope) error { return nil }
	for _, timer := range []framework.Timer{
		{Every: time.Second}, {EachGuild: each}, {Cron: "often", EachGuild: each},
		{Cron: "0 0 30 2 *", EachGuild: each}, {Cron: "TZ=UTC", EachGuild: each},
	} {
		wantStartError(t, none, "plugin p: ", open("p", func(h *framework.Host) { h.Schedule(timer) }))
	}
}

type forgetful string

func (forgetful) ParseArg(*framework.Context, string) error { return nil }

func TestSlipsThatCompileFailTheStart(t *testing.T) {
	timed := func(timeout, wait time.Duration) framework.CommandExecutor {
		return says(framework.Metadata{Name: "x", Description: "X", Timeout: timeout, Cooldown: framework.Cooldown{Wait: wait}}, "")
	}
	for want, setup := range map[string]func(*framework.Host){
		"value receiver":      func(h *framework.Host) { h.Command(dumps[struct{ F forgetful }]("x")) },
		"its function is nil": func(h *framework.Host) { h.Command(framework.Typed[struct{}](named("x"), nil)) },
		"60 * time.Second":    func(h *framework.Host) { h.Command(timed(60, 0)) },
		"Wait is 5ns":         func(h *framework.Host) { h.Command(timed(0, 5)) },
		"Use is nil":          func(h *framework.Host) { h.Use(nil) },
		"OnCheck is nil":      func(h *framework.Host) { h.OnCheck(nil) },
		"Cleanup is nil":      func(h *framework.Host) { h.Cleanup(nil) },
		"as in &config":       func(h *framework.Host) { _ = h.Config(struct{}{}) },
		"Every is 5ns": func(h *framework.Host) {
			h.Schedule(framework.Timer{Every: 5, EachGuild: func(*framework.Scope) error { return nil }})
		},
	} {
		wantStartError(t, framework.Options{}, want, open("p", setup))
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	late := with("late", says(named("ping"), ""))
	late.manifest.Grants = framework.ForEveryone("late.commands.ping")
	r := rigOf(t, with("early", says(named("ping"), "")), late)
	r.has(r.log(), "plugin early has a command ping too", "late.commands.ping reaches none", "the nearest is late.command.ping")

	late.manifest.Priority, late.manifest.Grants = 1, framework.ForEveryone("late.*", "late.command.user*", "Late:command.ping")
	r = rigOf(t, with("early", says(named("ping"), "")), late)
	r.is(r.log(), "")
}

func TestRegisteringAfterSetupNamesTheFix(t *testing.T) {
	var host *framework.Host
	r := rigOf(t, open("p", func(h *framework.Host) { host = h }))
	defer func() { r.has(fmt.Sprint(recover()), "plugin p", "call it in Setup") }()
	host.Command(says(named("late"), ""))
}

func TestCleanupRunsInReverse(t *testing.T) {
	var order []string
	tidy := func(name string) plugin {
		return open(name, func(h *framework.Host) {
			for _, step := range []string{"1", "2"} {
				h.Cleanup(func() error { order = append(order, name+step); return nil })
			}
			if name == "bad" {
				panic("cannot start")
			}
		})
	}
	r := rigOf(t, tidy("a"), tidy("b"))
	r.close()
	r.is(fmt.Sprint(order), "[b2 b1 a2 a1]")

	order = nil
	wantStartError(t, framework.Options{}, "cannot start", tidy("a"), tidy("bad"), tidy("never"))
	r.is(fmt.Sprint(order), "[bad2 bad1 a2 a1]")
}

func TestPriorities(t *testing.T) {
	at := func(name string, priority int) framework.Plugin {
		p := with(name)
		p.manifest.Priority = priority
		return p
	}
	optIn := with("off")
	optIn.manifest.OffByDefault = true
	plugins := []framework.Plugin{at("any", 0), at("also", 0), at("a", 5), at("b", 5), at("c", 200), optIn}
	opts := framework.Options{PluginOptions: map[string]framework.PluginOptions{"c": {Priority: new(0)}}}
	r := newRig(t, opts, plugins...)
	r.is(fmt.Sprint(r.inbox().Bot().Plugins("1")), "[{c  0 true} {a  5 true} {b  6 true} {any  100 true} {also  100 true}]")
	r.has(r.log(), "priority 5 is taken by a, so b moves to 6")

	opts.StrictPriorities = true
	wantStartError(t, opts, "plugins a and b both ask for priority 5", plugins...)
}

func TestDataDirIsThePluginsOwn(t *testing.T) {
	root := t.TempDir()
	var host *framework.Host
	newRig(t, framework.Options{DataDir: root}, open("p", func(h *framework.Host) { host = h }))
	dir, err := host.DataDir()
	if _, statErr := os.Stat(dir); err != nil || statErr != nil || dir != filepath.Join(root, "plugins", "p") {
		t.Errorf("got %q, %v, %v", dir, err, statErr)
	}
}
