//go:build !unix

package bot

// checkOwner has nothing to check where files take their rights from their folder.
func checkOwner(string) error { return nil }
