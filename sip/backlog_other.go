//go:build !unix

package sip

import (
	"errors"
	"net/netip"
)

const readsRaw = false

func (*backlog) readStream([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (*backlog) readDatagram(_, _ []byte) (int, int, netip.AddrPort, error) {
	return 0, 0, netip.AddrPort{}, errors.ErrUnsupported
}

func silenceStream(uintptr, bool) {}
