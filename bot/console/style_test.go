package console

import "testing"

func TestStyleMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"**basics**\n`!ping` - See":   bold.apply("basics") + "\n" + cyan.apply("!ping") + " - See",
		"**`tags.*`** and `a.**`":     bold.apply(cyan.apply("tags.*")) + " and " + cyan.apply("a.**"),
		`\*\*snake\_case\*\*`:         "**snake_case**",
		`**a\*\*b**`:                  bold.apply("a**b"),
		`C:\new\\dir \d+ ["a \"b"]`:   `C:\new\\dir \d+ ["a \"b"]`,
		"```\n**a** `b` \\*\n```":     "```\n**a** `b` \\*\n```",
		"2 ** 3, one ` and *, **\n**": "2 " + bold.apply(" 3, one ` and *, ") + "\n**",
	} {
		if got := styleMarkdown(text); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}
