package sip

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"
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
	head       []byte
	refused    int64 // bytes of a body that was too large, yet to be skipped
}

func newStreamReader(c *connection) *streamReader {
	return &streamReader{connection: c, in: bufio.NewReader(c.stream)}
}

// next may return a message along with an error: it is then to be refused, and the stream cannot go on.
func (r *streamReader) next() (*message, error) {
	c := r.connection
	if err := r.skipRefused(); err != nil {
		return nil, err
	}
	if err := r.skipKeepAlives(); err != nil {
		return nil, err
	}
	// A connection may idle for ever, but not in the middle of a message.
	defer r.limitTime()()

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

func (r *streamReader) limitTime() (lift func()) {
	conn := r.connection.conn
	_ = conn.SetReadDeadline(time.Now().Add(r.connection.endpoint.timeout()))
	return func() { _ = conn.SetReadDeadline(time.Time{}) }
}

func (r *streamReader) skipRefused() error {
	if r.refused == 0 {
		return nil
	}
	defer r.limitTime()()
	_, err := io.CopyN(io.Discard, r.in, r.refused)
	r.refused = 0
	return err
}

// skipKeepAlives answers a double CRLF with a single one (RFC 5626 3.5.1).
func (r *streamReader) skipKeepAlives() error {
	for lines := 0; ; {
		b, err := r.in.ReadByte()
		switch {
		case err != nil:
			return err
		case b == '\n':
			if lines++; lines%2 == 0 {
				_ = r.connection.enqueue([]byte("\r\n"))
			}
		case b != '\r':
			return r.in.UnreadByte()
		}
	}
}

func (r *streamReader) readHead() error {
	r.head = r.head[:0]
	for lineStart := 0; len(r.head) <= maxHead; {
		chunk, err := r.in.ReadSlice('\n')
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
		m.fault = Refuse(StatusTooLarge, fmt.Sprintf("the body has %d bytes, and the limit is %d", length, maxBody))
		r.refused = length
		return nil
	case length > maxHead:
		// Memory follows the bytes that come, not the number that was claimed.
		var body bytes.Buffer
		_, err := io.CopyN(&body, r.in, length)
		m.body = body.Bytes()
		return err
	}
	m.body = make([]byte, max(length, 0))
	_, err := io.ReadFull(r.in, m.body)
	return err
}
