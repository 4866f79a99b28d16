package track

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)

	// UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
	byteOrderMarks = []struct {
		mark     string
		encoding encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
		{"\xef\xbb\xbf", unicode.UTF8},
	}

	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

	// plainText undoes what editors and word processors do to line ends, spaces and signs.
	plainText = strings.NewReplacer(
		"\r\r\n", "\n", "\r\n", "\n", "\r", "\n",
		"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "",
		"\u00a0", " ", "\u202f", " ", "\u2009", " ",
		"\u2212", "-", "\u2010", "-", "\u2011", "-", "\u2013", "-",
	)
)

// decodeText returns the file as UTF-8 with plain line ends.
func decodeText(data []byte, name string) (string, error) {
	chosen := encodingNamed(name)
	if chosen == nil && name != "" {
		return "", fmt.Errorf("--encoding %q is unknown; use a name such as utf-8, utf-16le or windows-1252", name)
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(bom.mark)) {
			chosen = bom.encoding
			break
		}
	}
	if chosen == nil {
		chosen = detectEncoding(data)
	}
	decoded, err := chosen.NewDecoder().Bytes(data)
	if err != nil {
		return "", fmt.Errorf("decode the text (see --encoding): %w", err)
	}
	return strings.TrimRight(plainText.Replace(width.Fold.String(string(decoded))), "\x00"), nil
}

func encodingNamed(name string) encoding.Encoding {
	if found, err := htmlindex.Get(name); err == nil {
		return found
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil {
		return found
	}
	return nil
}

func detectEncoding(data []byte) encoding.Encoding {
	start := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(start) / 4; {
	case zeros[1] > most && zeros[0] <= most/8:
		return utf16LE
	case zeros[0] > most && zeros[1] <= most/8:
		return utf16BE
	case utf8.Valid(data):
		return unicode.UTF8
	}
	// A declaration that is legible as ASCII is not in UTF-16, whatever it says.
	if match := declaredEncoding.FindSubmatch(start); match != nil && !bytes.Contains(match[1], []byte("-16")) {
		if declared := encodingNamed(string(match[1])); declared != nil {
			return declared
		}
	}
	// Digits and column names are the same in every code page, so the wrong one changes no value.
	return charmap.Windows1252
}
