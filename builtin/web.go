package builtin

import "github.com/usher-bot/usher/builtin/internal/editor"

// Web configures the web editor for rules, which `pm editor` opens.
type Web struct {
	// Listen is a host and a port. Without it the editor is off, except on the
	// pretend server, where it takes a free port on loopback.
	Listen string
	// URL is the address that browsers use, if that is not the one of Listen.
	URL string

	editor *editor.Editor
}

// Start serves the editor until the router closes, if Listen is set. Call it once the
// router is made. Without it, the first `pm editor` starts the server.
func (w *Web) Start() error {
	if w.Listen == "" || w.editor == nil {
		return nil
	}
	return w.editor.Start()
}
