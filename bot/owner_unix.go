//go:build unix

package bot

import (
	"fmt"
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// checkOwner keeps root out of another user's store, as after a stray sudo. The
// files that it left there would stop that user's next start.
func checkOwner(dir string) error {
	owner := ownerOf(dir)
	if os.Geteuid() != 0 || owner == 0 {
		return nil
	}
	name := strconv.Itoa(owner)
	if account, err := user.LookupId(name); err == nil {
		name = account.Username
	}
	return fmt.Errorf("the store in %s belongs to the user %s, who could not open the files that root would leave there; "+
		"run this as that user, as with `sudo -u %[2]s`, or give the folder to root", dir, name)
}

// ownerOf returns 0 for a path that cannot be examined.
func ownerOf(path string) int {
	var status syscall.Stat_t
	if syscall.Stat(path, &status) != nil {
		return 0
	}
	return int(status.Uid)
}
