package explain

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

const (
	maxOutline      = 300 // elements
	maxOutlineDepth = 16
	maxOutlineText  = 200
)

// newDecoder reads names and plain values in any encoding that has ASCII's letters, UTF-16 included.
func newDecoder(data []byte) *xml.Decoder {
	text := bytes.ToValidUTF8(bytes.ReplaceAll(bytes.TrimLeft(data, "\xff\xfe"), []byte{0}, nil), []byte("?"))
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// outline lists the elements of a document that the parser refused, as far as they are well-formed, and says where
// they cease to be.
func outline(data []byte) (elements []Field, fault string) {
	decoder := newDecoder(data)
	open := []Field{{}}
	closeElement := func() {
		last := len(open) - 1
		open[last-1].Fields = append(open[last-1].Fields, open[last])
		open = open[:last]
	}
	for count, hidden := 0, 0; ; {
		token, err := decoder.Token()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			fault = fmt.Sprintf("line %d of the body: %.200s", syntax.Line, syntax.Msg)
		}
		if err != nil {
			break
		}
		switch token := token.(type) {
		case xml.StartElement:
			if count++; hidden > 0 || count > maxOutline || len(open) > maxOutlineDepth {
				hidden++
			} else {
				open = append(open, elementField(token))
			}
		case xml.EndElement:
			if hidden > 0 {
				hidden--
			} else {
				closeElement()
			}
		case xml.CharData:
			if last := &open[len(open)-1]; hidden == 0 && last.Value == "" {
				last.Value = clip(string(bytes.TrimSpace(token)))
			}
		}
	}
	for len(open) > 1 {
		closeElement()
	}
	return open[0].Fields, fault
}

func elementField(element xml.StartElement) Field {
	field := Field{Name: clip(element.Name.Local)}
	for _, attribute := range element.Attr[:min(len(element.Attr), maxOutlineDepth)] {
		usual := attribute.Name.Local == "type" && attribute.Value == "Normal"
		if !usual && attribute.Name.Space != "xmlns" {
			field.Fields = append(field.Fields, Field{Name: "@" + clip(attribute.Name.Local), Value: clip(attribute.Value)})
		}
	}
	return field
}

func clip(text string) string {
	if len(text) > maxOutlineText {
		return strings.ToValidUTF8(text[:maxOutlineText], "") + "…"
	}
	return text
}

// rootOf returns the name that tells a document's flow, in lower case: the root's, or that of location-info's child.
func rootOf(data []byte) (name string) {
	if !looksLikeXML(data) {
		return ""
	}
	decoder := newDecoder(data[:min(len(data), 8<<10)])
	for name == "" || name == "location-info" {
		token, err := decoder.RawToken()
		if err != nil {
			break
		}
		if element, ok := token.(xml.StartElement); ok {
			name = strings.ToLower(element.Name.Local)
		}
	}
	return name
}
