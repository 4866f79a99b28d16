package explain

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Read explains one SIP message or one bare body, given as the bytes that travelled.
func Read(data []byte) Reading { return guarded(data, false) }

// ReadPasted is Read for text that has been through a log, a mail or an editor. Its line ends and lengths then say
// nothing about the sender, so their faults are notes.
func ReadPasted(data []byte) Reading { return guarded(data, true) }

// guarded keeps a fault in a parser from ending the server whose traffic is being traced.
func guarded(data []byte, pasted bool) (reading Reading) {
	defer func() {
		if recover() != nil {
			reading = Reading{Title: "unreadable", Error: "the decoder failed on this message"}
		}
	}()
	return read(data, pasted)
}

// reader gathers the reading of one message.
type reader struct {
	Reading
	pasted bool
	depth  int             // of bodies within bodies
	sender string          // whose a report is that names nobody
	named  map[string]bool // the identities so far
	roots  []string        // of the documents that could not be read
	docs   []xmlschema.Document
	inner  bool // a REGISTER came as a body
}

func read(data []byte, pasted bool) Reading {
	r := &reader{pasted: pasted, named: map[string]bool{}}
	data = bytes.TrimLeft(data, "\r\n")
	m, isSIP := r.parseMessage(data)
	switch {
	case isSIP:
		r.readMessage(m)
	case len(bytes.TrimSpace(data)) == 0:
		r.Title = "empty"
		r.fail("there is nothing to read")
	default:
		r.readBare(data)
	}
	return r.Reading
}

func (r *reader) readMessage(m message) {
	r.Method, r.Status, r.CallID = m.method, m.status, m.header.Get("Call-ID")
	r.From, r.To = canonical(uriIn(m.header.Get("From"))), canonical(uriIn(m.header.Get("To")))
	r.sender = r.From
	if asserted := m.header.List("P-Asserted-Identity"); len(asserted) > 0 {
		r.sender = canonical(uriIn(asserted[0]))
	}
	r.checkHeader(m)
	r.Fields = r.messageFields(m)
	r.transaction = transactionOf(m, r.docs)
	if m.status != 0 {
		_, r.Method = m.cseq()
		r.nameResponse(m)
		return
	}
	f := r.flow(m)
	r.name(f)
	r.Title = strings.TrimSpace(m.method + " " + f.title)
	r.checkProcedure(m)
}

func (r *reader) readBare(data []byte) {
	body := sip.Body{Data: data}
	if boundary, found := openingBoundary(data); found {
		body.Type = `multipart/mixed;boundary="` + boundary + `"`
		body.Data = r.restoreLineEnds(data)
	} else if !looksLikeXML(data) {
		r.Title = "unreadable"
		first, _, _ := bytes.Cut(Redact(data[:min(len(data), 4096)]), []byte("\n"))
		r.fail(fmt.Sprintf("line 1: %.60q starts neither a SIP message nor an XML body", bytes.TrimSpace(first)))
		return
	}
	r.Fields = r.bodyFields(body)
	f := r.flow(message{})
	r.name(f)
	r.Title = cmp.Or(f.title, "body")
}

func openingBoundary(data []byte) (string, bool) {
	first, _, _ := bytes.Cut(data, []byte("\n"))
	boundary, found := bytes.CutPrefix(bytes.TrimSpace(first), []byte("--"))
	return string(boundary), found && len(bytes.Trim(boundary, "-")) > 0 && !bytes.ContainsAny(boundary, `" `)
}

// identity records a URI for the filter by user, and returns it as the peer spelled it.
func (r *reader) identity(uri xmlschema.URI) string {
	if id, err := sip.ParseIdentity(string(uri)); err == nil && !r.named[string(id)] {
		r.named[string(id)] = true
		r.Identities = append(r.Identities, string(id))
	}
	return string(uri)
}

// canonical leaves what is no identity as it is.
func canonical(uri string) string {
	if id, err := sip.ParseIdentity(uri); err == nil {
		return string(id)
	}
	return uri
}

// find returns the message's first document of a type.
func find[T xmlschema.Document](docs []xmlschema.Document) (found T, ok bool) {
	for _, doc := range docs {
		if found, ok = doc.(T); ok {
			break
		}
	}
	return found, ok
}
