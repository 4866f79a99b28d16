package xmlschema

import (
	"bytes"
	"fmt"
	"regexp"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)["']`)

// toUTF8 decodes by the byte-order mark, then by the first character, then by the declaration (XML 1.0 appendix F).
func toUTF8(body []byte) ([]byte, error) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(body, []byte("\xef\xbb\xbf")):
		return body[3:], nil
	case bytes.HasPrefix(body, []byte("\xff\xfe")), bytes.HasPrefix(body, []byte("<\x00")):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(body, []byte("\xfe\xff")), bytes.HasPrefix(body, []byte("\x00<")):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	default:
		match := declaredEncoding.FindSubmatch(body[:min(len(body), 128)])
		// Single bytes that call themselves UTF-16 come from .NET's string writer, and are UTF-8.
		if match == nil || bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
			return body, nil
		}
		var err error
		if from, err = htmlindex.Get(string(match[1])); err != nil {
			return nil, invalid("XML", fmt.Sprintf("unknown encoding %q", match[1]))
		}
	}
	text, err := from.NewDecoder().Bytes(body)
	if err != nil {
		return nil, invalid("XML", "bytes that its encoding does not allow")
	}
	return text, nil
}

// declarationFault names what an XML processor would refuse in the declaration, or returns "".
func declarationFault(body []byte) string {
	head := bytes.TrimPrefix(body[:min(len(body), 128)], []byte("\xef\xbb\xbf"))
	switch trimmed := bytes.TrimSpace(head); {
	case !bytes.HasPrefix(trimmed, []byte("<?xml ")):
		return ""
	case head[0] != '<':
		return "white space precedes the XML declaration"
	}
	if declaration, _, _ := bytes.Cut(head, []byte("?>")); bytes.Contains(bytes.ToLower(declaration), []byte("utf-16")) {
		return "the XML declaration says UTF-16, and the bytes are UTF-8"
	}
	return ""
}
