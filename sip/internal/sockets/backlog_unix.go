//go:build unix

package sockets

import (
	"cmp"
	"io"
	"net/netip"
	"os"
	"strconv"
	"syscall"
)

// readsRaw says that a socket can be read in a way that tells when it is empty.
const readsRaw = true

// silenceStream has a connection count as readable only once much has come.
func silenceStream(fd uintptr, silent bool) {
	least := 1
	if silent {
		least = BusyBuffer
	}
	_ = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_RCVLOWAT, least) // whoever takes one value takes the other
}

// ReadStream reads from a connection whose backlog is measured.
func (b *Backlog) ReadStream(p []byte) (n int, err error) {
	var failure error
	err = b.read(func(fd uintptr) bool {
		for failure = syscall.EINTR; failure == syscall.EINTR; {
			n, failure = syscall.Read(int(fd), p)
		}
		return failure == syscall.EAGAIN
	})
	switch {
	case err != nil:
		return 0, err
	case failure != nil:
		return 0, os.NewSyscallError("read", failure)
	case n == 0:
		return 0, io.EOF
	}
	return n, nil
}

func (b *Backlog) readDatagram(p, control []byte) (n, controlLength int, from netip.AddrPort, err error) {
	var source syscall.Sockaddr
	var failure error
	err = b.read(func(fd uintptr) bool {
		n, controlLength, _, source, failure = syscall.Recvmsg(int(fd), p, control, 0)
		return failure == syscall.EAGAIN
	})
	if err = cmp.Or(err, failure); err != nil {
		return 0, 0, from, err
	}
	switch source := source.(type) {
	case *syscall.SockaddrInet4:
		from = netip.AddrPortFrom(netip.AddrFrom4(source.Addr), uint16(source.Port))
	case *syscall.SockaddrInet6:
		ip := netip.AddrFrom16(source.Addr)
		if source.ZoneId != 0 {
			ip = ip.WithZone(strconv.Itoa(int(source.ZoneId)))
		}
		from = netip.AddrPortFrom(ip, uint16(source.Port))
	}
	return n, controlLength, from, nil
}
