package apachekafka

import "syscall"

// endsWithParent sees to it that a test which panics or times out leaves no node behind.
func endsWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }
