package bot

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"text/tabwriter"
)

const modulePath = "github.com/usher-bot/usher"

// printVersion is the version command.
func (p *process) printVersion() error {
	version, commit := buildVersion()
	fmt.Fprintf(p.stdout, "usher %s\ncommit %s\nbuilt with %s for %s/%s\n\nPlugins:\n", version, commit, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	table := tabwriter.NewWriter(p.stdout, 0, 0, 2, ' ', 0)
	for _, plugin := range p.Plugins {
		manifest := plugin.Manifest()
		if manifest.OffByDefault {
			manifest.Description += " (off by default)"
		}
		fmt.Fprintf(table, "  %s\t%s\n", manifest.Name, manifest.Description)
	}
	return table.Flush()
}

// buildVersion returns Usher's version and the commit of the program, which for
// a custom bot is in another module.
func buildVersion() (version, commit string) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	for _, module := range append(info.Deps, &info.Main) {
		if module.Path == modulePath {
			version = module.Version
		}
	}
	modified := ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			modified = ", with changes"
		}
	}
	return cmp.Or(version, "(devel)"), cmp.Or(commit, "unknown") + modified
}
