// Package mcsip puts the documents of xmlschema into SIP messages and takes them out, the same way for every role.
package mcsip

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Content is what one message holds.
type Content struct {
	Flow xmlschema.Document // nil if there is no body, or only the parts below
	Info xmlschema.Info     // zero if absent
	List []xmlschema.URI    // of a resource list

	Profile bool // the sender used the project's own media type

	Deviations []xmlschema.Deviation // from the schemas and from MIME, that were read past
	Ignored    []xmlschema.Deviation // values and elements that could not be read
}

// Strict returns the 400 that names the first deviation, or nil if there is none.
func (c Content) Strict() error {
	if len(c.Deviations) == 0 {
		return nil
	}
	return sip.Refuse(sip.StatusBadRequest, "strict: "+c.Deviations[0].String())
}

// maxDeviations holds for all parts together.
const maxDeviations = 100

// largeBody is where a tree of elements starts to take megabytes, so that only a few are built at once.
const largeBody = 128 << 10

var largeBodies = make(chan struct{}, 2)

// Read parses every part of a known type, and skips the others. Its errors are refusals.
func Read(body sip.Body, service xmlschema.Service) (Content, error) {
	if len(body.Data) > largeBody {
		largeBodies <- struct{}{}
		defer func() { <-largeBodies }()
	}
	parts, ofMIME, err := body.Split()
	if err != nil {
		return Content{}, err
	}
	var content Content
	for _, deviation := range ofMIME {
		content.Deviations = append(content.Deviations, xmlschema.Deviation(deviation))
	}
	known := false
	for _, part := range parts {
		mediaType := xmlschema.MediaType(part.MediaType())
		if !mediaType.Known() {
			continue
		}
		known = true
		reading, err := xmlschema.Read(mediaType, decodeCharset(part))
		if err != nil {
			return Content{}, refusalFor(err, service)
		}
		content.Deviations = appendFindings(content.Deviations, reading.Deviations)
		content.Ignored = appendFindings(content.Ignored, reading.Ignored)
		if err := content.add(reading.Document); err != nil {
			return Content{}, err
		}
	}
	if len(parts) > 0 && !known {
		return Content{}, Unsupported(fmt.Sprintf("the body of type %.100q has nothing that is read here", body.MediaType()))
	}
	return content, nil
}

func appendFindings(list, more []xmlschema.Deviation) []xmlschema.Deviation {
	return append(list, more[:min(len(more), max(0, maxDeviations-len(list)))]...)
}

func (c *Content) add(doc xmlschema.Document) error {
	switch doc := doc.(type) {
	case *xmlschema.Info:
		c.Info = *doc
	case *xmlschema.ResourceLists:
		c.List = append(c.List, doc.URIs...)
	default:
		if c.Flow != nil {
			return sip.Refuse(sip.StatusBadRequest, "the message holds two flows, and may hold one")
		}
		c.Flow, c.Profile = doc, doc.MediaType() == xmlschema.MediaTypeProfile
	}
	return nil
}

// decodeCharset applies the media type's charset to a document that does not declare its own encoding.
func decodeCharset(part sip.Body) []byte {
	charset := strings.ToLower(part.Charset())
	declared := bytes.Contains(part.Data[:min(len(part.Data), 128)], []byte("encoding"))
	if charset == "" || strings.HasPrefix(charset, "utf") || declared || utf8.Valid(part.Data) {
		return part.Data
	}
	if encoding, err := htmlindex.Get(charset); err == nil {
		if text, err := encoding.NewDecoder().Bytes(part.Data); err == nil {
			return text
		}
	}
	return part.Data
}

func refusalFor(err error, service xmlschema.Service) *sip.Refusal {
	switch {
	case errors.Is(err, xmlschema.ErrNoTarget):
		return NoTarget.In(service)
	case errors.Is(err, xmlschema.ErrEncrypted):
		return undecryptable.In(service)
	case errors.Is(err, xmlschema.ErrLimit):
		return sip.Refuse(sip.StatusTooLarge, err.Error())
	default:
		return sip.Refuse(sip.StatusBadRequest, err.Error())
	}
}

// Write makes the body for some documents, after checking each against its table for the hop.
func Write(hop xmlschema.Hop, docs ...xmlschema.Document) (sip.Body, error) {
	return writeIn(xmlschema.Release18, hop, docs)
}

func writeIn(release xmlschema.Release, hop xmlschema.Hop, docs []xmlschema.Document) (sip.Body, error) {
	if release == xmlschema.Release17 {
		docs = inRelease17(hop, docs)
	}
	parts := make([]sip.Body, len(docs))
	for i, doc := range docs {
		if err := xmlschema.Check(doc, hop); err != nil {
			return sip.Body{}, err
		}
		data, err := release.Marshal(doc)
		if err != nil {
			return sip.Body{}, err
		}
		parts[i] = sip.Body{Type: string(doc.MediaType()), Data: data}
	}
	return sip.Multipart(parts...), nil
}
