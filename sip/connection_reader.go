package sip

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/mcxloc/mcxloc/sip/internal/sockets"
)

const (
	maxHead = 64 << 10
	maxBody = 4 << 20
)

var (
	errHeadTooLarge = errors.New("the header is longer than 64 KiB")
	errFramingLost  = errors.New("the end of the message is unknown")
)

// streamReader cuts a stream into messages (RFC 3261 18.3).
type streamReader struct {
	connection *connection
	in         *bufio.Reader
	memory     *share
	head       []byte
	refused    int64 // bytes of a body that was too large, yet to be skipped
}

func newStreamReader(c *connection, memory *share) *streamReader {
	return &streamReader{connection: c, in: bufio.NewReader(c.stream), memory: memory}
}

func (r *streamReader) next() (*message, error) {
	c := r.connection
	// Few connections are busy enough to be worth a large buffer.
	if c.backlog.Steady() && r.in.Size() < sockets.BusyBuffer && r.in.Buffered() == 0 {
		r.in = bufio.NewReaderSize(c.stream, sockets.BusyBuffer)
	}
	if err := r.skipRefused(); err != nil {
		return nil, err
	}
	if err := r.skipKeepAlives(); err != nil {
		return nil, err
	}
	defer c.limitTime()()
	defer func() {
		if cap(r.head) > ownBytes {
			r.head = nil
		}
	}()

	headErr := r.readHead()
	if headErr != nil && !errors.Is(headErr, errHeadTooLarge) {
		return nil, headErr
	}
	m, err := parseHead(r.head)
	if err != nil || headErr != nil {
		c.endpoint.tap(false, c.transport, c.local, c.remote, r.head)
	}
	if err != nil {
		return nil, err
	}
	if headErr != nil {
		m.fault = Refuse(StatusTooLarge, headErr.Error())
		return m, errFramingLost
	}
	err = r.readBody(m)
	c.endpoint.tap(false, c.transport, c.local, c.remote, r.head, m.body)
	if err != nil && m.fault == nil {
		m.fault = Refuse(StatusBadRequest, "the body is shorter than Content-Length")
	}
	return m, err
}

func (r *streamReader) skipRefused() error {
	if r.refused == 0 {
		return nil
	}
	defer r.connection.limitTime()()
	_, err := io.CopyN(io.Discard, r.in, r.refused)
	r.refused = 0
	return err
}

func (r *streamReader) skipKeepAlives() error {
	for lines := 0; ; {
		b, err := r.in.ReadByte()
		switch {
		case err != nil:
			return err
		case b == '\n':
			r.connection.takeEmptyLine(&lines)
		case b != '\r':
			return r.in.UnreadByte()
		}
	}
}

func (r *streamReader) readHead() error {
	r.head = r.head[:0]
	for lineStart := 0; len(r.head) <= maxHead; {
		chunk, err := r.in.ReadSlice('\n')
		if !r.memory.resize(len(r.head) + len(chunk)) {
			return errNoMemory
		}
		r.head = append(r.head, chunk...)
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil || isEmptyLine(r.head[lineStart:]) {
			return err
		}
		lineStart = len(r.head)
	}
	return errHeadTooLarge
}

func (r *streamReader) readBody(m *message) error {
	length, ok := m.contentLength()
	switch {
	case !ok, length < 0 && m.header.Get("Content-Type") != "":
		m.fault = Refuse(StatusBadRequest, "Content-Length is missing, or is not one number")
		return errFramingLost
	case length > maxBody:
		// The body is skipped after the answer, since the sender may wait for that.
		m.fault, r.refused = tooLarge(length), length
		return nil
	}
	body, err := r.memory.read(r.in, []byte{}, int(length))
	if errors.Is(err, errNoMemory) {
		m.fault, r.refused = Overloaded(err.Error()), length-int64(len(body))
		return nil
	}
	m.body = body
	return err
}

func tooLarge(length int64) *Refusal {
	return Refuse(StatusTooLarge, fmt.Sprintf("the body has %d bytes, and the limit is %d", length, maxBody))
}
