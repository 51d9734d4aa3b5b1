//go:build !unix

package backup

// lock has nothing to do on Windows, which deletes no file that is open.
func lock(string) (unlock func(), err error) { return func() {}, nil }
