package pgtest

import "syscall"

// endWithParent keeps a test that is killed or times out from leaving its server running.
func endWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGQUIT }
