// Package capture finds the SIP messages in packet captures, logs and pasted text, and writes captures.
package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// Message is one SIP message or bare body, with what its source knows about it.
type Message struct {
	Data []byte

	Time                time.Time
	Transport           sip.Transport
	Source, Destination netip.AddrPort
	Direction           Direction // in a log or a trace
	Frame               int       // of a capture: the one that completed the message, from 1
	Line                int       // of a text: where the message starts, from 1

	Pasted  bool // line ends and lengths may not be the sender's
	Partial bool // the source lacks its end
	Notes   []string
}

// Direction is as the program that kept the log saw it.
type Direction string

// The directions.
const (
	Sent     Direction = "sent"
	Received Direction = "received"
)

func (m *Message) note(text string) {
	if !slices.Contains(m.Notes, text) {
		m.Notes = append(m.Notes, text)
	}
}

// maxMessage is twice what the endpoint takes.
const maxMessage = 8 << 20

// sink passes on what is found, until the receiver fails.
type sink struct {
	receive func(Message) error
	err     error
	found   int
	notes   []string
}

func (s *sink) emit(m Message) {
	if s.err == nil {
		s.found++
		s.err = s.receive(m)
	}
}

func (s *sink) note(format string, count int) {
	if count > 0 {
		s.notes = append(s.notes, fmt.Sprintf(format, count))
	}
}

// Read calls receive for each message as soon as it is whole, and stops if that fails. The format is told from the
// content. The notes are about the input as a whole. An input with no message is an error.
func Read(in io.Reader, receive func(Message) error) (notes []string, err error) {
	buffered := bufio.NewReader(in)
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("the gzip header is damaged: %w", err)
		}
		buffered = bufio.NewReader(unzipped)
	}
	magic, err := buffered.Peek(4)
	if len(magic) == 0 {
		if errors.Is(err, io.EOF) {
			err = errors.New("it is empty")
		}
		return nil, err
	}
	out := &sink{receive: receive}
	switch {
	case IsCapture(magic):
		err = readCapture(buffered, string(magic) == ngMagic, out)
	case bytes.HasPrefix(magic, []byte("PK\x03\x04")), string(magic) == "\x28\xb5\x2f\xfd", string(magic) == "\xfd7zX":
		err = errors.New("it is packed with zip, zstd or xz, and only gzip is read: unpack it first")
	default:
		err = readText(buffered, out)
	}
	return out.notes, errors.Join(out.err, err)
}
