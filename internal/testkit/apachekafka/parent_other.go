//go:build unix && !linux

package apachekafka

import "syscall"

// endsWithParent has nothing to ask for outside Linux.
func endsWithParent() *syscall.SysProcAttr { return nil }
