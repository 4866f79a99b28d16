//go:build !unix

package sip

import "syscall"

// isEmpty cannot look ahead here, so overload shows only in the pending requests.
func isEmpty(syscall.RawConn) bool { return true }
