package main

import (
	"os"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

const (
	usualSlack  = 50 * time.Microsecond
	serverSlack = time.Millisecond
)

// relaxTimers lets the kernel fire this process's timers a millisecond late. The Go runtime's monitor otherwise wakes
// every 70 µs while there is work, which takes a fifth of a server's CPU on a virtual machine. A thread inherits the
// setting when it starts, so the program starts again in the same process. A slack that the operator has set stays.
func relaxTimers() {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	self, err := os.Executable()
	slack, _ := unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0)
	if err != nil || time.Duration(slack) != usualSlack || unix.Prctl(unix.PR_SET_TIMERSLACK, uintptr(serverSlack), 0, 0, 0) != nil {
		return
	}
	if slack, _ = unix.PrctlRetInt(unix.PR_GET_TIMERSLACK, 0, 0, 0, 0); time.Duration(slack) == serverSlack {
		_ = unix.Exec(self, os.Args, os.Environ()) // if it fails, the server only costs more
	}
}
