package sip

import "sync"

// writeBuffer holds the answers of a usual commit.
const writeBuffer = 16 << 10

// writeBuffers are lent for each write, so that an idle connection holds none.
var writeBuffers = sync.Pool{New: func() any { return new([writeBuffer]byte) }}

// messageBuffer holds a usual message while it is being sent. It is small enough for an outbox to copy.
const messageBuffer = 2 << 10

var messageBuffers = sync.Pool{New: func() any { return new([messageBuffer]byte) }}

// outbox is what waits to be written. Small messages share a buffer and so a system call, and large ones are not copied.
type outbox struct {
	segments []segment
	size     int
}

type segment struct {
	data []byte
	lent bool
}

// add may keep the data, which must then not change.
func (o *outbox) add(data []byte) {
	o.size += len(data)
	switch last := len(o.segments) - 1; {
	case last >= 0 && o.segments[last].lent && len(o.segments[last].data)+len(data) <= writeBuffer:
		o.segments[last].data = append(o.segments[last].data, data...)
	case len(data) > writeBuffer/2:
		o.segments = append(o.segments, segment{data: data})
	default:
		o.segments = append(o.segments, segment{append(writeBuffers.Get().(*[writeBuffer]byte)[:0], data...), true})
	}
}

func (s segment) release() {
	if s.lent {
		writeBuffers.Put((*[writeBuffer]byte)(s.data[:writeBuffer]))
	}
}
