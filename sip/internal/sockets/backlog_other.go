//go:build !unix

package sockets

import (
	"errors"
	"net/netip"
)

const readsRaw = false

// ReadStream reads from a connection whose backlog is measured.
func (*Backlog) ReadStream([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (*Backlog) readDatagram(_, _ []byte) (int, int, netip.AddrPort, error) {
	return 0, 0, netip.AddrPort{}, errors.ErrUnsupported
}

func silenceStream(uintptr, bool) {}
