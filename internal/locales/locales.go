// Package locales holds the catalogs of the text that no plugin owns: that of the
// router, the permission manager and the Discord adapter.
package locales

import (
	"embed"
	"io/fs"
)

//go:embed */*.po
var files embed.FS

// Folder returns the catalogs, in a folder for each part.
func Folder() fs.FS { return files }
