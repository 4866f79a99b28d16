package explain

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxNesting allows for a multipart body in a REGISTER in a multipart body.
const maxNesting = 4

// bodyFields gives a group for each part.
func (r *reader) bodyFields(body sip.Body) (all []Field) {
	if r.depth == maxNesting {
		r.fail("body: parts are nested too deep")
		return nil
	}
	r.depth++
	defer func() { r.depth-- }()
	parts, deviations, err := body.Split()
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok {
		r.fail("body: " + refusal.Cause)
		if boundary, found := openingBoundary(bytes.TrimSpace(body.Data)); found {
			parts, _, _ = sip.Body{Type: `multipart/mixed;boundary="` + boundary + `"`, Data: body.Data}.Split()
		}
	}
	for _, d := range deviations {
		r.deviate(d.Place, d.Reason)
	}
	for i, part := range parts {
		if part.Type == "" && body.Type != "" {
			r.deviate(fmt.Sprintf("multipart/%d", i+1), "Content-Type is missing")
		}
		all = append(all, r.partFields(part)...)
	}
	return all
}

func (r *reader) partFields(part sip.Body) []Field {
	mediaType := part.MediaType()
	switch {
	case strings.HasPrefix(mediaType, "multipart/"):
		return r.bodyFields(part)
	case mediaType == "message/sip":
		return []Field{r.innerMessage(part.Data)}
	case mediaType == "" && looksLikeXML(part.Data), xmlschema.MediaType(mediaType).Known(), isFlowRoot(rootOf(part.Data)):
		return r.document(part)
	}
	return []Field{{Name: "other body", Value: fmt.Sprintf("%s, %d bytes, not read", cmp.Or(mediaType, "no type"), len(part.Data))}}
}

// innerMessage reads what a registrar passes on in a third-party REGISTER (TS 24.229 5.4.1.7).
func (r *reader) innerMessage(data []byte) Field {
	before := len(r.Deviations)
	m, ok := r.parseMessage(bytes.TrimLeft(data, " \r\n"))
	if !ok {
		r.fail("message/sip: the body is not a SIP message")
		return Field{Name: "message/sip"}
	}
	r.inner = r.inner || m.method == "REGISTER"
	field := Field{"message/sip", cmp.Or(m.method, fmt.Sprintf("%d %s", m.status, m.phrase)), r.messageFields(m)}
	for i := before; i < len(r.Deviations); i++ {
		r.Deviations[i].Place = "message/sip " + r.Deviations[i].Place
	}
	return field
}

// document gives a group for each flow that the part holds.
func (r *reader) document(part sip.Body) []Field {
	if r.pasted {
		part.Data = r.trimPasted(part.Data)
	}
	reading, err := mcsip.ParsePart(part)
	for _, d := range reading.Deviations {
		r.deviate(d.Place, d.Reason)
	}
	for _, d := range reading.Notes {
		r.note(d.String())
	}
	if err != nil {
		elements, fault := outline(Redact(part.Data))
		if fault != "" && strings.Contains(err.Error(), "not well-formed") {
			err = errors.New("XML: not well-formed: " + fault)
		}
		r.fail(err.Error())
		r.roots = append(r.roots, rootOf(part.Data))
		r.identitiesIn(elements)
		return []Field{{"unread body", part.MediaType(), elements}}
	}
	var all []Field
	for _, doc := range xmlschema.FlowsIn(reading.Document) {
		r.docs = append(r.docs, doc)
		r.checkTable(doc)
		all = append(all, Field{flowOf(doc).document, string(doc.MediaType()), r.documentFields(doc)})
	}
	return all
}

// trimPasted drops the white space that would put an XML declaration out of its place.
func (r *reader) trimPasted(data []byte) []byte {
	if bytes.IndexByte(data, 0) >= 0 { // UTF-16
		return data
	}
	return bytes.TrimLeft(data, " \t\r\n")
}

func (r *reader) identitiesIn(elements []Field) {
	for _, element := range elements {
		r.identity(xmlschema.URI(element.Value))
		r.identitiesIn(element.Fields)
	}
}

func looksLikeXML(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(data, "\ufeff\xff\xfe\x00 \t\r\n"), []byte("<"))
}
