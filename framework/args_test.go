package framework_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

type colour string

func (c *colour) ParseArg(_ *framework.Context, text string) error {
	if !strings.HasPrefix(text, "#") {
		return framework.UserErrorf("A colour begins with #.")
	}
	*c = colour(strings.ToUpper(text))
	return nil
}

type changeFlags struct {
	DryRun bool `arg:"dry-run,flag" json:",omitzero"`
}

type everyArg struct {
	Count   int               `arg:"count" min:"-5" max:"100" json:",omitzero"`
	Name    *string           `arg:"name" max:"10" json:",omitzero"`
	Value   string            `arg:"value,keyword" choices:"allow,deny" json:",omitzero"`
	Channel framework.Channel `arg:"channel,keyword" json:",omitzero"`
	Role    framework.Role    `arg:"role,keyword" json:",omitzero"`
	User    *framework.Member `arg:"user,keyword" json:",omitzero"`
	For     time.Duration     `arg:"for,flag" max:"1w" json:",omitzero"`
	Ratio   float64           `arg:"ratio,flag" json:",omitzero"`
	When    []string          `arg:"when,flag" json:",omitzero"`
	Colour  colour            `arg:"colour,flag" json:",omitzero"`
	changeFlags
}

type noteArgs struct {
	Text string        `arg:"text,rest"`
	For  time.Duration `arg:"for,flag" json:",omitzero"`
	changeFlags
}

func dumps[A any](name string) framework.CommandExecutor {
	return framework.Typed(named(name), func(c *framework.Context, args A) error {
		data, err := json.Marshal(args)
		if err != nil {
			return err
		}
		return c.Reply(string(data))
	})
}

type rawCommand struct{}

func (rawCommand) Metadata() framework.Metadata { return named("raw") }

func (rawCommand) Execute(c *framework.Context) error {
	tokens, err := c.Tokens()
	if err != nil {
		return err
	}
	return c.Replyf("%s → %q", c.Raw, tokens)
}

func argsRig(t testing.TB) *rig {
	type rest struct {
		Loud bool   `arg:"loud,flag" json:",omitzero"`
		Text string `arg:"text,rest"`
	}
	type list struct {
		Sides uint8    `default:"6"`
		Words []string `arg:"words,optional"`
	}
	return rigOf(t, with("p", dumps[everyArg]("x"), dumps[rest]("echo"), dumps[list]("list"), dumps[noteArgs]("note"), rawCommand{}))
}

func goodArgs() map[string]string {
	return map[string]string{
		`x -1`:                             `{"Count":-1}`,
		`x −５`:                             `{"Count":-5}`,
		`x ٤٢ “red fox”`:                   `{"Count":42,"Name":"red fox"}`,
		`x 1 value`:                        `{"Count":1,"Name":"value"}`,
		`x 1 "value" Value DENY`:           `{"Count":1,"Name":"value","Value":"deny"}`,
		`x —dry-run 1`:                     `{"Count":1,"DryRun":true}`,
		`x 1 -dry-run`:                     `{"Count":1,"DryRun":true}`,
		`x 1 --dry-run=no`:                 `{"Count":1}`,
		`x 1 "--dry-run"`:                  `{"Count":1,"Name":"--dry-run"}`,
		`x 1 -- --dry-run.`:                `{"Count":1,"Name":"--","DryRun":true}`,
		`x. 1.`:                            `{"Count":1}`,
		`x 1 a. value deny.`:               `{"Count":1,"Name":"a.","Value":"deny"}`,
		`x 1 --for 2 hours b`:              `{"Count":1,"Name":"b","For":7200000000000}`,
		`x 1 no-dry-run`:                   `{"Count":1,"Name":"no-dry-run"}`,
		"x 0 role «\u00a0Big Mods\u00a0»":  `{"Role":{"ID":"23","Name":"Big Mods","Admin":false}}`,
		"x 0 role “\u200bBig Mods ”":       `{"Role":{"ID":"23","Name":"Big Mods","Admin":false}}`,
		`echo very—loud.`:                  `{"Text":"very—loud."}`,
		`note "make --dry-run"`:            `{"Text":"make --dry-run"}`,
		`note --dry-run=no make --dry-run`: `{"Text":"make --dry-run"}`,
		`x 0 --when="a --dry-run"`:         `{"When":["a --dry-run"]}`,
		`echo "a --loud"`:                  `{"Text":"a --loud"}`,
		`x 0 --for=1h30m --ratio -.5`:      `{"For":5400000000000,"Ratio":-0.5}`,
		`x 0 --when a=b --when="c=d e"`:    `{"When":["a=b","c=d e"]}`,
		`x 0 --colour #fa0`:                `{"Colour":"#FA0"}`,
		`x 0 user <@!5>`:                   `{"User":{"ID":"5","Name":"alice","Roles":null}}`,
		`x 0 role "@big mods"`:             `{"Role":{"ID":"23","Name":"Big Mods","Admin":false}}`,
		`x 0 role everyone`:                `{"Role":{"ID":"1","Name":"@everyone","Admin":false}}`,
		`x 0 channel #General`:             `{"Channel":{"ID":"11","Name":"general","Kind":0,"ParentID":"10"}}`,
		`x 0 channel <#13>`:                `{"Channel":{"ID":"13","Name":"archived","Kind":2,"ParentID":"11"}}`,
		`x 0 channel https://discord.com/channels/1/12`: `{"Channel":{"ID":"12","Name":"plans","Kind":2,"ParentID":"11"}}`,
		"echo --loud a\n --loud b":                      `{"Loud":true,"Text":"a\n --loud b"}`,
		`echo -1 is "cold`:                              `{"Text":"-1 is \"cold"}`,
		`echo "cold`:                                    `{"Text":"\"cold"}`,
		`echo —quoth the raven`:                         `{"Text":"—quoth the raven"}`,
		`list`:                                          `{"Sides":6,"Words":null}`,
		"list 2\na\n--b":                                `{"Sides":2,"Words":["a","--b"]}`,
		`raw  a "b c"`:                                  `a "b c" → ["a" "b c"]`,
	}
}

func TestArguments(t *testing.T) {
	r := argsRig(t)
	for line, want := range goodArgs() {
		r.is(line+" → "+r.send("!"+line), line+" → "+want)
	}
}

func TestBadArguments(t *testing.T) {
	r := argsRig(t)
	for line, want := range map[string]string{
		`x`:                         "`count` is missing: give a whole number from -5 to 100.",
		`x 101`:                     "`count` must be a whole number from -5 to 100, not `101`.",
		`x 1 elevenchars`:           "`name` must be text of at most 10 characters",
		`x 1 a b`:                   "I did not expect `b`.",
		`x 1 a — dry-run`:           "I did not expect `—`.",
		`x 1 --dryrun`:              "There is no flag `--dryrun`. The nearest is `--dry-run`.",
		`x 1 -dryrun`:               "There is no flag `-dryrun`.",
		`x 1 --when —dry-run`:       "`--when` needs a value",
		`x 1 --for`:                 "`--for` needs a value",
		`x 1 --for 8d`:              "`--for` must be a duration of at most 7d",
		`x 1 --for 1h --for 2h`:     "`--for` is given twice.",
		`x 1 --ratio NaN`:           "`--ratio` must be a number",
		`x 1 --ratio 1,5`:           "`--ratio` must be a number",
		`x 1 --colour red`:          "`--colour`: A colour begins with #.",
		`x 1 value maybe`:           "`value` must be one of `allow`, `deny`, not `maybe`.",
		`x 1 role twin`:             "2 roles are named `twin`. Mention the one you mean, or give its ID: `22`, `21`",
		`x 1 channel <#77>`:         "`channel`: This server has no channel <#77>.",
		`x 1 ?—dry-run`:             "`name` holds `--dry-run`. Put a space before it",
		`x 1 ?--dryrun`:             "`name` holds `--dry-run`.",
		`x 1 --when=a--dry-run=yes`: "`--when` holds `--dry-run`.",
		`note hi --dryrun --for 2h`: "`text` holds `--dry-run`. Put it before the text",
		`note --fro 2h hi`:          "The nearest is `--for`.",
		`x 1 --when=a=5--dry-run`:   "`--when` holds `--dry-run`.",
		`x 1 --when -dryrun`:        "`--when` needs a value",
		`x 1 a for 1d`:              "I did not expect `for`. Did you mean `--for`?",
		`x 1 a dry run`:             "Did you mean `--dry-run`?",
		`x 1 --dry run`:             "The nearest is `--dry-run`.",
		`x 1 --speed 2`:             "There is no flag `--speed`.\n",
		`x 1 a <@5>`:                "I did not expect <@5>.",
		`x 1 user bob`:              "`user`: There is no member `bob` here.",
		`x 1 "red fox`:              "This quotation is never closed: `\"red fox`",
		`list 256`:                  "`sides` must be a whole number",
		"echo \u200b":               "`text` is missing",
	} {
		name, _, _ := strings.Cut(line, " ")
		r.has(r.send("!"+line), want, "\nUsage: `!"+name+" ")
	}
	r.has(r.send("!list x"), "Usage: `!list [sides] [words...]`")
	r.has(r.send("!x"), "`!x <count> [name] [value <allow/deny>] [channel <channel>]", "[user <user>]`\n`!help x` lists its options.")
	r.has(r.inbox().Bot().Commands()[0].Usage(), "[--when <value...>] [--colour <value>] [--dry-run]")
	r.has(r.send("!echo"), "Usage: `!echo [--loud] <text...>`")
}

func TestSlashOptions(t *testing.T) {
	r := argsRig(t)
	type options = map[string]string
	r.is(r.call("x", options{"count": "1", "name": " red fox\u200b", "when": `a "b c"`, "dry-run": "true"}),
		r.send(`!x 1 "red fox" --when a --when "b c" --dry-run`))
	r.is(r.call("echo", options{"text": `"as is"`}), `{"Text":"\"as is\""}`)
	r.is(r.call("raw", options{"arguments": `a "b c"`}), r.send(`!raw a "b c"`))
	r.has(r.call("x", options{"count": "1", "name": "? --dry-run"}), "Choose the option `dry-run` from the menu.")
	r.has(r.call("x", options{"count": "101"}), "`count` must be", "Usage: `/x <count>")
	r.has(r.call("x", options{"count": "1", "gone": "1"}), "There is no option `gone`.")
}

func TestASharedSlashNameReadsAsTyped(t *testing.T) {
	type first struct {
		What string `arg:"what,optional"`
		changeFlags
	}
	type second struct {
		Target  string `arg:"target,optional"`
		Preview bool   `arg:"preview,flag" json:",omitzero"`
	}
	denied := framework.Typed(adminTier("wipe"), func(*framework.Context, first) error { return nil })
	r := rigOf(t, with("a", denied), with("b", dumps[second]("wipe")))
	r.is(r.call("wipe", map[string]string{"what": "old posts"}), `{"Target":"old posts"}`)
	r.has(r.call("wipe", map[string]string{"dry-run": "true"}), "There is no option `dry-run` here.")

	r = rigOf(t, with("a", denied), with("b", dumps[noteArgs]("wipe")))
	r.is(r.call("wipe", map[string]string{"what": "all", "dry-run": "true"}), `{"Text":"all","DryRun":true}`)
}

func TestAttachments(t *testing.T) {
	type args struct {
		File framework.Attachment
		Note string `arg:"note,optional"`
	}
	r := rigOf(t, with("p", framework.Typed(named("up"), func(c *framework.Context, a args) error { return c.Reply(a.File.Name + a.Note) })))
	r.has(r.send("!up"), "`file` is missing: give an attached file.")
	m := r.message("!up !")
	m.Attachments = []framework.Attachment{{Name: "a.toml"}}
	r.is(r.deliver(m), "a.toml!")
	<-r.inbox().HandleCall(framework.Call{Message: r.message(""), Path: []string{"up"}, Attachments: map[string]framework.Attachment{"file": {Name: "b.toml"}}}, r.respond)
	r.is(r.text(), "b.toml")
}

func TestCompletion(t *testing.T) {
	meta := adminTier("pick")
	meta.Complete = map[string]framework.Completer{"name": func(*framework.Context) ([]framework.Choice, error) {
		choices := []framework.Choice{{Value: "stag"}, {Value: "tag"}}
		for i := range 40 {
			choices = append(choices, framework.Choice{Value: fmt.Sprint(i)})
		}
		return choices, nil
	}}
	r := rigOf(t, with("p", framework.Typed(meta, func(*framework.Context, struct{ Name string }) error { return nil })))
	complete := func(sender, typed string) []framework.Choice {
		call := framework.Call{Message: r.from(sender, ""), Path: []string{"pick"}, Options: map[string]string{"name": typed}}
		return r.inbox().Complete(t.Context(), call, "name")
	}
	r.is(fmt.Sprint(complete("9", "TA")), "[{tag tag} {stag stag}]")
	r.is(fmt.Sprint(len(complete("9", "")), len(complete("5", ""))), "25 0")
}

// FuzzArguments holds that any text either fills the arguments or gets a usage
// reply: never a panic, an apology or silence.
func FuzzArguments(f *testing.F) {
	for line := range goodArgs() {
		_, text, _ := strings.Cut(line, " ")
		f.Add(text)
	}
	r := argsRig(f)
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range []string{"x", "echo", "list", "note"} {
			outcome := <-r.inbox().HandleMessage(r.message("!"+name+" "+text), r.respond)
			got := r.text()
			if filled := outcome == framework.OutcomeOK && json.Valid([]byte(got)); !filled && !strings.Contains(got, "\nUsage: ") {
				t.Fatalf("%s %+q ended as %s: %q", name, text, outcome, got)
			}
		}
	})
}
