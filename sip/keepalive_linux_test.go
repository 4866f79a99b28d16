package sip

import (
	"net"
	"syscall"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestAcceptedConnectionIsProbed(t *testing.T) {
	socket, err := incomingFrom(t, siptest.New(t, "tcp"), messageHead).flow.connection.conn.(*net.TCPConn).SyscallConn()
	must(t, err)
	must(t, socket.Control(func(fd uintptr) {
		on, _ := syscall.GetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_KEEPALIVE)
		idle, _ := syscall.GetsockoptInt(int(fd), syscall.IPPROTO_TCP, syscall.TCP_KEEPIDLE)
		equal(t, []int{on, idle}, []int{1, 120})
	}))
}
