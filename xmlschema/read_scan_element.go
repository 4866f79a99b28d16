package xmlschema

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// element reads from after a "<" to the element's end, and adds to open what indexer.add would.
func (s *scanner) element(up *trail, depth int, inAnyExt bool) bool {
	written := s.rest
	prefix, tag, ok := s.name()
	written = written[:len(written)-len(s.rest)]
	declared, siblings := len(s.declared), len(s.open)
	if !ok || depth == maxScannedDepth {
		return false
	}
	attrs, ok := s.attributes()
	if !ok {
		return false
	}
	s.trails = append(s.trails, trail{tag, up})
	e := element{tag: tag, namespace: s.resolve(prefix), inAnyExt: inAnyExt, trail: &s.trails[len(s.trails)-1]}
	if depth == 0 {
		s.root = e.namespace
	}
	e.attrs = slices.DeleteFunc(attrs, func(a etree.Attr) bool {
		return a.Space != "" && (a.Space == "xmlns" || !understood(s.resolve(a.Space), s.root))
	})
	isAnyExt := depth > 0 && len(tag) == len("anyExt") && strings.EqualFold(tag, "anyExt")
	if empty := s.take('/'); !s.take('>') || !empty && !s.content(&e, written, depth, isAnyExt) {
		return false
	}

	s.declared = s.declared[:declared]
	switch {
	case !understood(e.namespace, s.root):
		s.open = s.open[:siblings]
	case !isAnyExt:
		first := len(s.closed)
		s.closed = append(s.closed, s.open[siblings:]...)
		e.children = s.closed[first:]
		s.open = append(s.open[:siblings], e)
	}
	return true
}

// attributes reads up to the "/" or ">" of a start tag, and brings its declarations into scope.
func (s *scanner) attributes() (attrs []etree.Attr, ok bool) {
	first := len(s.attrs)
	for s.rest != "" && classes[s.rest[0]] == space {
		if s.skipSpace(); s.rest == "" || s.rest[0] == '/' || s.rest[0] == '>' {
			break
		}
		var attr etree.Attr
		if attr.Space, attr.Key, ok = s.name(); !ok || !s.take('=') || s.rest == "" || s.rest[0] != '"' && s.rest[0] != '\'' {
			return nil, false
		}
		if attr.Value, s.rest, ok = strings.Cut(s.rest[1:], s.rest[:1]); !ok ||
			strings.IndexByte(attr.Value, '<') >= 0 || strings.IndexByte(attr.Value, '\r') >= 0 {
			return nil, false
		}
		repeated := slices.ContainsFunc(s.attrs[first:], func(a etree.Attr) bool { return a.Key == attr.Key && a.Space == attr.Space })
		if repeated || len(s.attrs)-first == maxScannedAttrs || len(attr.Value) > maxName {
			return nil, false
		}
		if prefix, declares := declaredPrefix(attr); declares {
			s.declared = append(s.declared, binding{prefix, attr.Value})
		}
		s.attrs = append(s.attrs, attr)
	}
	return s.attrs[first:], true
}

// content reads the children, the text and the end tag.
func (s *scanner) content(e *element, written string, depth int, isAnyExt bool) bool {
	for {
		end := strings.IndexByte(s.rest, '<')
		if end < 0 {
			return false
		}
		if text := strings.TrimSpace(s.rest[:end]); text != "" {
			if e.text != "" || strings.IndexByte(text, '\r') >= 0 { // a line end would have to be normalised
				return false
			}
			e.text = text
		}
		if s.rest = s.rest[end+1:]; s.take('/') {
			var closes bool
			s.rest, closes = strings.CutPrefix(s.rest, written)
			return closes && s.take('>')
		}
		if !s.element(e.trail, depth+1, isAnyExt) {
			return false
		}
	}
}
