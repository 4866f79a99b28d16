package capture

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/mcxloc/mcxloc/sip"
)

const ngMagic = "\x0a\x0d\x0d\x0a"

// The magic numbers of pcap: both byte orders, with microseconds and with nanoseconds.
var classicMagics = []string{"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"}

// IsCapture reports whether a file's first four bytes are those of pcap or pcapng.
func IsCapture(magic []byte) bool {
	return string(magic) == ngMagic || slices.Contains(classicMagics, string(magic))
}

// frameSource gives the frames of a capture file.
type frameSource func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error)

func openCapture(in io.Reader, ng bool) (frameSource, error) {
	if !ng {
		file, err := pcapgo.NewReader(in)
		return func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error) {
			data, info, err := file.ReadPacketData()
			if errors.Is(err, io.EOF) && info.CaptureLength > 0 { // the record has its header alone
				err = io.ErrUnexpectedEOF
			}
			return data, info, file.LinkType(), err
		}, err
	}
	file, err := pcapgo.NewNgReader(in, pcapgo.NgReaderOptions{WantMixedLinkType: true, SkipUnknownVersion: true})
	return func() (data []byte, info gopacket.CaptureInfo, link layers.LinkType, err error) {
		if data, info, err = file.ReadPacketData(); err == nil {
			link, _ = info.AncillaryData[0].(layers.LinkType)
		}
		return data, info, link, err
	}, err
}

// dissector takes the messages out of frames.
type dissector struct {
	out       *sink
	layers    layerSet
	fragments fragments
	streams   streams
	unread    map[string]int // how often each thing was met that may hide SIP; the key is its note's format
}

func readCapture(in io.Reader, ng bool, out *sink) error {
	next, err := openCapture(in, ng)
	if err != nil {
		return fmt.Errorf("the capture's header is cut short or damaged: %w", err)
	}
	d := &dissector{out: out, unread: map[string]int{}}
	d.streams = streams{out: out, unread: d.unread, open: map[path]*stream{}}
	frames := 0
	for ; out.err == nil; frames++ {
		if err = d.takeNext(next, frames+1); err != nil {
			break
		}
	}
	d.streams.closeOldest(len(d.streams.open))
	d.unread[lostFragments] = d.fragments.abandoned + len(d.fragments.open)
	for _, format := range slices.Sorted(maps.Keys(d.unread)) {
		out.note(format, d.unread[format])
	}
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		out.note("the file is cut short in frame %d: all before that is read", frames+1)
	case err != nil && !errors.Is(err, io.EOF):
		return fmt.Errorf("frame %d is damaged, and nothing after it can be read: %w", frames+1, err)
	}
	if out.found == 0 {
		return fmt.Errorf("no SIP message is in the capture (frames: %d)", frames)
	}
	return nil
}

func (d *dissector) takeNext(next frameSource, number int) (err error) {
	// The library's decoders may panic on a damaged file.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	data, info, link, err := next()
	if err == nil {
		d.takeFrame(link, data, Message{Time: info.Timestamp, Frame: number, Partial: info.CaptureLength < info.Length})
	}
	return err
}

const snapped = "the capture's snap length cut this message short: capture with -s 0"

func (d *dissector) takeDatagram(payload []byte, m Message) {
	payload = bytes.TrimLeft(payload, "\r\n")
	first, _, _ := bytes.Cut(payload[:min(len(payload), maxStartLine)], []byte("\n"))
	isText := !slices.ContainsFunc(bytes.TrimSpace(first), func(b byte) bool { return b < '\t' })
	// On SIP's own port, a faulty start line is worth showing.
	onSIPPort := m.Source.Port() == sipPort || m.Destination.Port() == sipPort
	faulty := isText && onSIPPort && bytes.Contains(payload, []byte("\n")) && !isBlank(payload)
	if !startsMessage(payload) && !faulty {
		return
	}
	if m.Partial {
		m.note(snapped)
	}
	m.Transport, m.Data = sip.UDP, bytes.Clone(payload)
	d.out.emit(m)
}

const sipPort = 5060
