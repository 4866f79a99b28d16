package capture

import (
	"bytes"
	"cmp"
	"maps"
	"net/netip"
	"slices"

	"github.com/gopacket/gopacket/layers"

	"github.com/mcxloc/mcxloc/sip"
)

const (
	maxStreams = 100_000
	maxHeld    = 128 << 20 // bytes, in all streams together
	maxEarly   = 1024      // segments that wait behind a gap in one stream
)

type path struct{ source, destination netip.AddrPort }

// streams puts TCP segments in order. Unlike the library's reassembler it reads the other side's acknowledgements,
// which tell at once that a gap will never be filled, so messages stay in the order of the conversation.
type streams struct {
	out    *sink
	unread map[string]int
	open   map[path]*stream
	held   int
}

// stream is one direction of a connection.
type stream struct {
	framer
	initial uint32 // the sequence number of the SYN
	next    uint32
	early   []segment // in order
	waiting int       // bytes in those
	touched int       // the latest frame
}

type segment struct {
	sequence uint32
	data     []byte
	last     bool
	origin   Message
}

// distance is negative if b is before a, in arithmetic that wraps (RFC 9293 3.4).
func distance(a, b uint32) int { return int(int32(b - a)) }

func (all *streams) take(tcp *layers.TCP, origin Message) {
	origin.Transport = sip.TCP
	if back := all.open[path{origin.Destination, origin.Source}]; back != nil && tcp.ACK {
		all.change(back, func() {
			for len(back.early) > 0 && distance(back.early[0].sequence, tcp.Ack) >= 0 {
				back.skipGap()
			}
		})
	}
	key, sequence := path{origin.Source, origin.Destination}, tcp.Seq
	if tcp.SYN {
		sequence++
	}
	s := all.open[key]
	if s != nil && tcp.SYN && s.initial != tcp.Seq { // the ports are in use again
		all.close(key)
		s = nil
	}
	if s == nil {
		// An empty segment may be a keep-alive, whose number is one short.
		if !tcp.SYN && len(tcp.Payload) == 0 {
			return
		}
		s = &stream{framer: framer{out: all.out, unread: all.unread}, initial: tcp.Seq, next: sequence}
		all.open[key] = s
	}
	s.touched = origin.Frame
	if len(tcp.Payload) > 0 || tcp.FIN {
		all.change(s, func() { s.add(segment{sequence, tcp.Payload, tcp.FIN, origin}) })
	}
	if len(all.open) > maxStreams || all.held > maxHeld {
		all.closeOldest((len(all.open) + 1) / 2)
	}
}

// change keeps count of the memory that a stream holds.
func (all *streams) change(s *stream, change func()) {
	const perSegment = 256
	size := func() int { return cap(s.buffer) + s.waiting + perSegment*len(s.early) }
	all.held -= size()
	change()
	all.held += size()
}

func (all *streams) closeOldest(count int) {
	paths := slices.SortedFunc(maps.Keys(all.open), func(a, b path) int { return cmp.Compare(all.open[a].touched, all.open[b].touched) })
	for _, key := range paths[:count] {
		all.close(key)
	}
}

func (all *streams) close(key path) {
	s := all.open[key]
	all.change(s, func() {
		for len(s.early) > 0 {
			s.skipGap()
		}
		s.interrupt("the capture ends before this message does")
	})
	delete(all.open, key)
}

func (s *stream) add(seg segment) {
	if distance(s.next, seg.sequence) <= 0 {
		s.deliver(seg)
		s.drain(seg.origin)
		return
	}
	at, _ := slices.BinarySearchFunc(s.early, seg, func(a, b segment) int { return distance(b.sequence, a.sequence) })
	seg.data = bytes.Clone(seg.data)
	s.early, s.waiting = slices.Insert(s.early, at, seg), s.waiting+len(seg.data)
	if len(s.early) > maxEarly || s.waiting > maxMessage {
		s.skipGap()
	}
}

// drain delivers what no longer waits. A segment that was held up is dated by the frame that freed it.
func (s *stream) drain(freedBy Message) {
	for len(s.early) > 0 && distance(s.next, s.early[0].sequence) <= 0 {
		seg := s.early[0]
		s.early, s.waiting = slices.Delete(s.early, 0, 1), s.waiting-len(seg.data)
		if freedBy.Frame > seg.origin.Frame {
			seg.origin.Frame, seg.origin.Time = freedBy.Frame, freedBy.Time
		}
		s.deliver(seg)
	}
}

// deliver leaves out what a retransmission repeats.
func (s *stream) deliver(seg segment) {
	if seen := -distance(s.next, seg.sequence); seen < len(seg.data) {
		s.next += uint32(len(seg.data) - seen)
		s.write(seg.data[seen:], seg.origin)
		if seg.origin.Partial {
			s.interrupt(snapped)
		}
	}
	if seg.last {
		s.finish()
	}
}

func (s *stream) skipGap() {
	if s.isSIP {
		s.unread["gaps in TCP streams, where the capture lacks bytes and so perhaps messages: %d"]++
	}
	s.interrupt("the capture lacks a TCP segment of this message")
	s.next = s.early[0].sequence
	s.drain(Message{})
}
