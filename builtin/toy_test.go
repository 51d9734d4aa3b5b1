package builtin_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// plugin is a plugin made of its two parts.
type plugin struct {
	manifest framework.Manifest
	setup    func(*framework.Host)
}

func (p plugin) Manifest() framework.Manifest { return p.manifest }

func (p plugin) Setup(h *framework.Host) error {
	p.setup(h)
	return nil
}

// command answers with its own name.
func command[A any](meta framework.Metadata) framework.CommandExecutor {
	return framework.Typed(meta, func(c *framework.Context, _ A) error { return c.Reply("ran " + c.Command.Path) })
}

type rollArgs struct {
	Sides int `arg:"sides" help:"Number of sides" default:"6" min:"2" max:"100"`
}

type textArgs struct {
	Text string `arg:"text,rest" help:"What to keep" max:"80"`
}

// toy has one of each kind of command, node and grant.
func toy() framework.Plugin {
	return plugin{
		framework.Manifest{
			Name: "toy", Description: "Things to try", Catalogs: os.DirFS("testdata/toy"),
			Nodes: []permissions.Node{
				{Name: "toy.manage", Description: "Manage the toys"},
				{Name: "toy.manage.others", Description: "Manage others' toys", Parent: "toy.manage"},
			},
			Grants: append(framework.ForEveryone("toy.command.user*"),
				permissions.Grant{Node: "toy.manage", Platform: "console", Guild: secondGuild}),
		},
		func(h *framework.Host) {
			h.Provide("weather", func(context.Context, *permissions.Request) (string, error) { return "rain", nil })
			h.Command(command[struct{}](framework.Metadata{Name: "ping", Description: "Answer", Aliases: []string{"p"}}))
			h.Command(command[rollArgs](framework.Metadata{
				Name: "roll", Description: "Roll a die", Help: "Try `{{PREFIX}}roll 20`, or {{PREFIX}}roll alone.",
				Cooldown: framework.Cooldown{Wait: 3 * time.Second},
			}))
			h.Command(command[struct{}](framework.Metadata{Name: "ban", Description: "Ban someone", Tier: permissions.TierAdmin}))
			h.Command(framework.Group(framework.Metadata{
				Name: "note", Description: "Keep notes", Where: framework.GuildOnly,
				Subcommands: []framework.CommandExecutor{
					command[textArgs](framework.Metadata{Name: "add", Description: "Keep a note", Nodes: []string{"toy.manage"}}),
					command[struct{}](framework.Metadata{Name: "purge", Description: "Drop all notes", Tier: permissions.TierAdmin}),
				},
			}))
		},
	}
}

// secondGuild is the ID of the guild of #lobby, where bob is an admin and dave is not.
const secondGuild = "900"

func newServer(t *testing.T, more ...framework.Plugin) *bottest.Server {
	t.Helper()
	return bottest.NewWith(t, bottest.Options{Plugins: append([]framework.Plugin{toy()}, more...), SecondGuild: true})
}

func scopeOf(guildID string) permissions.Scope {
	return permissions.Scope{Platform: "console", Guild: guildID}
}

// put stores a rule as the program itself, which may name what the server lacks.
func put(t *testing.T, s *bottest.Server, guildID string, rule permissions.Rule) {
	t.Helper()
	asProgram := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
	if _, err := s.Permissions().Apply(t.Context(), scopeOf(guildID), permissions.AddRule(rule), asProgram); err != nil {
		t.Fatal(err)
	}
}

func export(t *testing.T, s *bottest.Server, guildID string) string {
	t.Helper()
	data, err := s.Permissions().Export(t.Context(), scopeOf(guildID))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// stored returns all that the store holds.
func stored(t *testing.T, s *bottest.Server) string {
	t.Helper()
	var all strings.Builder
	err := s.Store().Walk(t.Context(), "", func(bucket, key string, value []byte) error {
		all.WriteString(bucket + " " + key + " " + string(value) + "\n")
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

func wantOutcome(t *testing.T, r bottest.Result, want framework.Outcome) {
	t.Helper()
	if r.Outcome != want {
		t.Errorf("outcome %s, want %s:\n%s", r.Outcome, want, r.Text())
	}
}

func wantWithout(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q shows in:\n%s", part, text)
		}
	}
}
