package main

import (
	"net/netip"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/explain"
	"github.com/mcxloc/mcxloc/sip"
)

// entry is one message of a file or a trace, explained.
type entry struct {
	explain.Reading
	number  int
	origin  capture.Message
	earlier explain.Request // that it answers or repeats; zero if there is none
}

// transcript numbers messages, and ties answers to their requests.
type transcript struct {
	conversation explain.Conversation
	count        int
}

// add also reports whether the message is wanted. An answer is judged with the identities of its request.
func (t *transcript) add(m capture.Message, wanted func(*explain.Reading) bool) (entry, bool) {
	t.count++
	e := entry{Reading: readingOf(m), number: t.count, origin: m}
	if e.Status == 0 && !wanted(&e.Reading) {
		return e, false
	}
	e.earlier, _ = t.conversation.Add(&e.Reading, e.number, m.Time)
	return e, wanted(&e.Reading)
}

func readingOf(m capture.Message) explain.Reading {
	read := explain.Read
	if m.Pasted {
		read = explain.ReadPasted
	}
	r := read(m.Data)
	if m.Partial { // the sender is not to blame for what the capture lacks
		r.Deviations, r.Error, r.Notes = nil, "", []string{"only a part is here, so it is not checked"}
	}
	r.Notes = slices.Concat(m.Notes, r.Notes)
	return r
}

// refuses leaves out the challenges, which are a step of authentication.
func (e entry) refuses() bool {
	status := sip.Status(e.Status)
	return status >= sip.StatusBadRequest && status != sip.StatusUnauthorized && status != sip.StatusProxyAuthRequired
}

// decodedObject is a line of --json. Its fields are a promise to users' programs.
type decodedObject struct {
	File        string            `json:"file"`
	Number      int               `json:"number"`
	Frame       int               `json:"frame,omitempty"`
	Line        int               `json:"line,omitempty"`
	Captured    time.Time         `json:"captured,omitzero"`
	Transport   sip.Transport     `json:"transport,omitempty"`
	Source      netip.AddrPort    `json:"source,omitzero"`
	Destination netip.AddrPort    `json:"destination,omitzero"`
	Direction   capture.Direction `json:"direction,omitempty"`
	Answers     int               `json:"answers,omitempty"`
	Repeats     int               `json:"repeats,omitempty"`
	Latitude    *float64          `json:"latitude,omitempty"` // of the first location
	Longitude   *float64          `json:"longitude,omitempty"`
	explain.Reading
}

func (e entry) object(file string) decodedObject {
	m := e.origin
	o := decodedObject{
		File: file, Number: e.number, Frame: m.Frame, Line: m.Line, Transport: m.Transport,
		Source: m.Source, Destination: m.Destination, Direction: m.Direction, Reading: e.Reading,
	}
	if year := m.Time.Year(); year >= 0 && year <= 9999 { // JSON has no others, and a damaged file may
		o.Captured = m.Time.UTC()
	}
	if e.Status == 0 {
		o.Repeats = e.earlier.Number
	} else {
		o.Answers = e.earlier.Number
	}
	if len(e.Locations) > 0 {
		o.Latitude, o.Longitude = &e.Locations[0].Latitude, &e.Locations[0].Longitude
	}
	return o
}
