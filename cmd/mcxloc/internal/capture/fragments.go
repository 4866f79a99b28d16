package capture

import (
	"bytes"
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

const (
	maxDatagrams     = 512 // being put together at once
	maxDatagram      = 1 << 16
	maxPieces        = 256
	reassemblyPeriod = time.Minute // RFC 8200 4.5

	lostFragments = "fragmented datagrams lack a piece: %d (a capture filter on a port drops all pieces but the first)"
)

type fragmentKey struct {
	source, destination netip.Addr
	id                  uint32
	protocol            layers.IPProtocol
}

type piece struct {
	offset int
	data   []byte
}

type datagram struct {
	began  time.Time
	pieces []piece
	held   int
	length int // 0 until the last piece has come
}

// fragments puts IPv4 and IPv6 datagrams together. The library has a reassembler for each, and neither has a bound.
type fragments struct {
	open      map[fragmentKey]*datagram
	abandoned int
}

// add returns the whole payload once this piece completes it, and otherwise nil.
func (f *fragments) add(key fragmentKey, offset int, more bool, data []byte, at time.Time) []byte {
	d := f.open[key]
	if d != nil && (at.Sub(d.began) > reassemblyPeriod || len(d.pieces) == maxPieces || d.held > 2*maxDatagram) {
		f.abandoned++
		d = nil
	}
	if d == nil {
		if f.open == nil || len(f.open) == maxDatagrams {
			f.abandoned += len(f.open)
			f.open = map[fragmentKey]*datagram{}
		}
		d = &datagram{began: at}
		f.open[key] = d
	}
	d.pieces, d.held = append(d.pieces, piece{offset, bytes.Clone(data)}), d.held+len(data)
	if !more {
		d.length = offset + len(data)
	}
	whole := d.whole()
	if whole != nil {
		delete(f.open, key)
	}
	return whole
}

func (d *datagram) whole() (payload []byte) {
	if d.length == 0 || d.held < d.length {
		return nil
	}
	slices.SortStableFunc(d.pieces, func(a, b piece) int { return cmp.Compare(a.offset, b.offset) })
	for _, p := range d.pieces {
		if p.offset > len(payload) {
			return nil
		}
		payload = append(payload, p.data[min(len(p.data), len(payload)-p.offset):]...)
	}
	return payload[:d.length]
}
