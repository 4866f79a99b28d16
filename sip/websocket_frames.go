package sip

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/gobwas/ws"
)

var errBadFrame = errors.New("bad WebSocket frame")

// frameReader takes one SIP message from each WebSocket message (RFC 7118 5).
type frameReader struct {
	connection *connection
	in         *bufio.Reader
	memory     *share
	lines      int // see [connection.takeEmptyLine]
}

func newFrameReader(c *connection, memory *share) *frameReader {
	return &frameReader{connection: c, in: bufio.NewReader(io.MultiReader(bytes.NewReader(c.early), c.stream)), memory: memory}
}

// next returns neither a message nor an error after a keep-alive.
func (r *frameReader) next() (*message, error) {
	c := r.connection
	if _, err := r.in.Peek(1); err != nil {
		return nil, err
	}
	defer c.limitTime()()
	whole, err := r.readMessage()
	if err != nil {
		return nil, err
	}
	data := bytes.TrimLeft(whole, "\r\n")
	if len(data) == 0 {
		for range min(bytes.Count(whole, []byte("\n")), 2) {
			c.takeEmptyLine(&r.lines)
		}
		return nil, nil
	}
	r.lines = 0
	c.endpoint.tap(false, c.transport, c.local, c.remote, data)
	m, err := parseDatagram(data)
	if err == nil && len(m.body) > maxBody {
		m.fault, m.body = tooLarge(int64(len(m.body))), nil
	}
	return m, err
}

// readMessage joins fragments, and serves the control frames among them (RFC 6455 5.4).
func (r *frameReader) readMessage() (data []byte, err error) {
	state := ws.StateServerSide
	if r.connection.dialled {
		state = ws.StateClientSide
	}
	for {
		header, err := ws.ReadHeader(r.in)
		if err != nil {
			return nil, err
		}
		if err := ws.CheckHeader(header, state); err != nil {
			return nil, r.fail(ws.StatusProtocolError, err.Error())
		}
		if header.OpCode.IsControl() {
			if err := r.serveControl(header); err != nil || !state.Fragmented() {
				return nil, err
			}
			continue
		}
		start := len(data)
		if header.Length > int64(maxHead+maxBody-start) {
			return nil, r.fail(ws.StatusMessageTooBig, "the message is too large")
		}
		if data, err = r.memory.read(r.in, data, int(header.Length)); err != nil {
			return nil, err
		}
		if header.Masked {
			ws.Cipher(data[start:], header.Mask, 0)
		}
		if header.Fin {
			return data, nil
		}
		state = state.Set(ws.StateFragmented)
	}
}

func (r *frameReader) serveControl(header ws.Header) error {
	payload := make([]byte, header.Length) // at most 125
	if _, err := io.ReadFull(r.in, payload); err != nil {
		return err
	}
	if header.Masked {
		ws.Cipher(payload, header.Mask, 0)
	}
	if header.OpCode == ws.OpClose {
		return io.EOF
	}
	if header.OpCode == ws.OpPing {
		_ = r.connection.enqueue(r.connection.frameAs(ws.OpPong, payload), false)
	}
	return nil
}

func (r *frameReader) fail(status ws.StatusCode, cause string) error {
	r.connection.closeStatus.Store(uint32(status))
	return fmt.Errorf("%w: %s", errBadFrame, cause)
}

// frame returns a message as the connection carries it.
func (c *connection) frame(data []byte) []byte {
	switch {
	case !c.transport.webSocket():
		return data
	case utf8.Valid(data):
		return c.frameAs(ws.OpText, data)
	}
	return c.frameAs(ws.OpBinary, data)
}

func (c *connection) frameAs(kind ws.OpCode, payload []byte) []byte {
	frame := ws.NewFrame(kind, true, payload)
	if c.dialled {
		frame = ws.MaskFrame(frame)
	}
	return ws.MustCompileFrame(frame) // it writes to memory
}

// closeFrame is the last that a WebSocket sends (RFC 6455 5.5.1).
func (c *connection) closeFrame() []byte {
	status := max(ws.StatusCode(c.closeStatus.Load()), ws.StatusNormalClosure)
	return c.frameAs(ws.OpClose, ws.NewCloseFrameBody(status, ""))
}
