package framework_test

import (
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestTwoEntriesOfAMenuNeedNamesOfTheirOwn(t *testing.T) {
	reports := func(name, label string) plugin {
		return with(name, framework.MessageCommand(framework.Metadata{Name: "report", Label: label, Description: "X"},
			func(c *framework.Context, _ framework.Message) error { return c.Reply(name) }))
	}
	wantStartError(t, framework.Options{}, "both answer to report", reports("a", "Report spam"), reports("b", "Report a bug"))
	rigOf(t, reports("a", "Report"), reports("b", "Report"))
	renamed := map[string]framework.PluginOptions{"b": {Rename: map[string]string{"report": "bug"}}}
	newRig(t, framework.Options{PluginOptions: renamed}, reports("a", "Report spam"), reports("b", "Report a bug"))
}
