//go:build unix

package sip

import "syscall"

// isEmpty reports whether a read would wait. The runtime's sockets do not block.
func isEmpty(socket syscall.RawConn) bool {
	var failure error
	err := socket.Control(func(fd uintptr) {
		var one [1]byte
		_, _, failure = syscall.Recvfrom(int(fd), one[:], syscall.MSG_PEEK)
	})
	return err != nil || failure != nil
}
