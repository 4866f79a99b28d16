package xmlschema

import (
	"bytes"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
	"unsafe"

	"github.com/beevik/etree"
)

// The scanner's own bounds, well within those of a document.
const (
	maxScanned      = 128 << 10
	maxScannedDepth = 32
	maxScannedAttrs = 16
)

// scanner makes of plain XML the same elements as etree and index do, several times faster. It gives up at anything
// else: references, comments, CDATA, mixed content, and every fault, so that all errors are worded in one place.
type scanner struct {
	rest string // of the document
	root string // the root's namespace

	declared []binding // in scope, innermost last
	open     []element // the children so far of each element that is open
	closed   []element
	attrs    []etree.Attr
	trails   []trail

	reader reader
}

type binding struct{ prefix, namespace string }

// trail leads from a scanned element up to the root.
type trail struct {
	tag string
	up  *trail
}

func (t *trail) String() string {
	if t == nil {
		return ""
	}
	return t.up.String() + "/" + t.tag
}

var scanners = sync.Pool{New: func() any { return new(scanner) }}

// release ends the life of the elements.
func (s *scanner) release() {
	clear(s.declared[:cap(s.declared)])
	clear(s.open[:cap(s.open)])
	clear(s.closed)
	clear(s.attrs)
	clear(s.trails)
	*s = scanner{declared: s.declared[:0], open: s.open[:0], closed: s.closed[:0], attrs: s.attrs[:0], trails: s.trails[:0]}
	if cap(s.closed) <= 256 { // or a large document would make each later one pay for the clearing
		scanners.Put(s)
	}
}

var plainDeclarations = []string{
	`<?xml version="1.0" encoding="UTF-8"?>`, `<?xml version="1.0" encoding="utf-8"?>`, `<?xml version="1.0"?>`,
	`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`, `<?xml version="1.0" encoding="UTF-8" standalone="no"?>`,
	`<?xml version='1.0' encoding='UTF-8'?>`, `<?xml version='1.0' encoding='utf-8'?>`, `<?xml version="1.0" encoding="UTF-8" ?>`,
}

// scan returns the root, or nil if the document is not plain. The elements' strings are the body's own bytes, so whatever
// outlives the reading must be a copy.
func (s *scanner) scan(body []byte) *element {
	if len(body) > maxScanned || !hasPlainCharacters(body) {
		return nil
	}
	s.rest = unsafe.String(unsafe.SliceData(body), len(body))
	if i := slices.IndexFunc(plainDeclarations, func(d string) bool { return strings.HasPrefix(s.rest, d) }); i >= 0 {
		s.rest = s.rest[len(plainDeclarations[i]):]
	}
	if s.skipSpace(); !s.take('<') || !s.element(nil, 0, false) {
		return nil
	}
	if s.skipSpace(); s.rest != "" {
		return nil
	}
	return &s.open[0]
}

type class uint8

const (
	space class = 1 << iota
	nameStart
	nameRest
	unplain
	wide
)

var classes = func() (c [256]class) {
	for b := range c {
		switch letter := b | 0x20; {
		case b == ' ', b == '\t', b == '\r', b == '\n':
			c[b] = space
		case b < ' ', b == '&', b == ']':
			c[b] = unplain
		case b >= utf8.RuneSelf:
			c[b] = wide
		case letter >= 'a' && letter <= 'z', b == '_':
			c[b] = nameStart | nameRest
		case b >= '0' && b <= '9', b == '-', b == '.':
			c[b] = nameRest
		}
	}
	return c
}()

func hasPlainCharacters(body []byte) bool {
	var seen class
	rest := body
	for ; len(rest) >= 4; rest = rest[4:] { // unrolled, since it visits every byte of every report
		seen |= classes[rest[0]] | classes[rest[1]] | classes[rest[2]] | classes[rest[3]]
	}
	for _, b := range rest {
		seen |= classes[b]
	}
	// U+FFFE and U+FFFF begin so, and XML has neither.
	return seen&unplain == 0 && (seen&wide == 0 || utf8.Valid(body) && !bytes.Contains(body, []byte("\xef\xbf")))
}

func (s *scanner) skipSpace() {
	for s.rest != "" && classes[s.rest[0]] == space {
		s.rest = s.rest[1:]
	}
}

func (s *scanner) take(b byte) bool {
	if s.rest == "" || s.rest[0] != b {
		return false
	}
	s.rest = s.rest[1:]
	return true
}

// word returns "" if no name without a colon comes next.
func (s *scanner) word() (word string) {
	if s.rest == "" || classes[s.rest[0]]&nameStart == 0 {
		return ""
	}
	end := 1
	for end < len(s.rest) && classes[s.rest[end]]&nameRest != 0 {
		end++
	}
	word, s.rest = s.rest[:end], s.rest[end:]
	return word
}

func (s *scanner) name() (prefix, local string, ok bool) {
	if local = s.word(); local != "" && s.take(':') {
		prefix, local = local, s.word()
	}
	return prefix, local, local != "" && len(local) <= maxName
}

func (s *scanner) resolve(prefix string) string {
	for _, d := range slices.Backward(s.declared) {
		if d.prefix == prefix {
			return d.namespace
		}
	}
	return ""
}
