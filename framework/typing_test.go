package framework_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

type textArg struct {
	Text string `arg:"text,rest"`
}

// repeats answers with its path and its text.
func repeats(name string, subcommands ...framework.CommandExecutor) framework.CommandExecutor {
	meta := named(name)
	meta.Subcommands = subcommands
	return framework.Typed(meta, func(c *framework.Context, a textArg) error { return c.Reply(c.Command.Path + ":" + a.Text) })
}

func TestTextMayTouchACommandsName(t *testing.T) {
	tag := named("tag")
	tag.Subcommands = []framework.CommandExecutor{repeats("add"), says(named("list"), "listed")}
	r := rigOf(t, with("p", repeats("echo"), repeats("roll"), repeats("d"), repeats("d20"), repeats("复读"),
		repeats("prefix", repeats("set")), framework.Group(tag), says(named("ping"), "pong")))
	for text, want := range map[string]string{
		"！echo你好": "echo:你好", "!roll20": "roll:20", "!ROLL２０ x": "roll:２０ x", "!echoпривет": "echo:привет",
		"!echo<@5> hi": "echo:<@5> hi", `!echo"a b"`: "echo:a b", "!echo😀": "echo:😀", "！echo：你好": "echo:你好",
		"!复读hello": "复读:hello", "!d20你好": "d20:你好", "!d6": "d:6", "<@100>echo你好": "echo:你好",
		"!tag add规则 x": "tag add:规则 x", "!prefix set2": "prefix:set2",

		"!rolling": "", "!roll-call": "", "!echo_all": "", "!echoés": "", "!复读机器人": "", "!ping666": "", "!tag2024": "",
	} {
		r.is(text+" → "+r.send(text), text+" → "+want)
	}
	r.has(r.send("!tag list22"), "has no subcommand `list22`")

	r = newRig(t, framework.Options{Bots: twoBots([]string{"p"}, []string{"q"})}, with("p", repeats("roll")), with("q", says(named("roll20"), "q")))
	r.is(r.send("!roll20"), "q")
}

func TestMarkdownIsNoCommand(t *testing.T) {
	for prefix, cases := range map[string]map[string]string{
		">":  {"> echo me please": "", ">echo a": "echo:a", "＞ echo a": "echo:a", "<@100> > echo a": "echo:a"},
		"-":  {"- echo a\n- b": "", "-echo a": "echo:a"},
		"#":  {"# echo chamber": "", "#echo a": "echo:a"},
		"*":  {"* echo a": "", "*echo of steps*": "", "*echo basics.*": "echo:basics.*", "*echo m*": "echo:m*", "*echo *": "echo:*"},
		"||": {"||echo dies||": "", "||echo a": "echo:a"},
		"`":  {"`echo hi`": "", "`echo `hi`": "echo:`hi`"},
		"!":  {"! echo a!": "echo:a!"},
	} {
		r := newRig(t, framework.Options{Prefix: prefix}, with("p", repeats("echo")))
		for text, want := range cases {
			r.is(text+" → "+r.send(text), text+" → "+want)
		}
	}
}

func TestFreeTextStaysAsTyped(t *testing.T) {
	r := rigOf(t, with("p", repeats("echo"), dumps[noteArgs]("note")))
	for text, want := range map[string]string{
		`"C:\new\temp"`: `C:\new\temp`, `“see D:\tools\new”`: `see D:\tools\new`, `"\d+\t"`: `\d+\t`,
		"「こんにちは」": "「こんにちは」", "『本』": "『本』", "« bonjour »": "« bonjour »",
		`"a\nb"`: "a\nb", "“a b”": "a b",
	} {
		r.is(r.send("!echo "+text), "echo:"+want)
	}
	r.is(r.send("!note 「make --dry-run」"), `{"Text":"「make --dry-run」"}`)
}

func TestMonthsAreNotTakenForMinutes(t *testing.T) {
	type args struct {
		For time.Duration `arg:"for,flag" default:"5M"`
	}
	r := rigOf(t, with("p", framework.Typed(named("x"), func(c *framework.Context, a args) error { return c.Reply(a.For.String()) })))
	for text, want := range map[string]string{
		"": "5m0s", "--for 1m": "1m0s", "--for 30M": "30m0s", "--for 1H5M": "1h5m0s",
		"--for 1mo": "720h0m0s", "--for 1month": "720h0m0s", "--for 2 months": "1440h0m0s", "--for １个月。": "720h0m0s", "--for 2 小时": "2h0m0s",
	} {
		r.is(text+" → "+r.send("!x "+text), text+" → "+want)
	}
	for _, text := range []string{"1M", "3 M", "１Ｍ", "1M."} {
		r.has(r.send("!x --for "+text), "mean minutes or months?")
	}
	r.has(r.call("x", map[string]string{"for": "1M"}), "Does `1M` mean minutes or months?")
}
