package xmlschema

import "github.com/beevik/etree"

// copyElement writes an element again with some more attributes, and without comments or processing instructions.
func copyElement(w *writer, e *etree.Element, more []etree.Attr) {
	w.element(e.FullTag(), func() {
		for _, attrs := range [][]etree.Attr{e.Attr, more} {
			for _, attr := range attrs {
				w.unboundedAttr(attr.FullKey(), attr.Value)
			}
		}
		for _, token := range e.Child {
			switch token := token.(type) {
			case *etree.Element:
				copyElement(w, token, nil)
			case *etree.CharData:
				if token.Data != "" {
					w.unboundedText(token.Data)
				}
			}
		}
	})
}

// inheritedDeclarations returns the namespace declarations that an element needs to mean the same anywhere.
func inheritedDeclarations(e *etree.Element) []etree.Attr {
	var inherited []etree.Attr
	needed := unboundPrefixes(e)
	for outer := e.Parent(); outer != nil && len(needed) > 0; outer = outer.Parent() {
		for _, attr := range outer.Attr {
			if prefix, ok := declaredPrefix(attr); ok && needed[prefix] {
				inherited = append(inherited, attr)
				delete(needed, prefix)
			}
		}
	}
	if needed[""] {
		inherited = append(inherited, etree.Attr{Key: "xmlns"})
	}
	return inherited
}

// unboundPrefixes returns the prefixes that a subtree uses where it has not declared them. "" is the default namespace.
func unboundPrefixes(top *etree.Element) map[string]bool {
	unbound := map[string]bool{}
	declared := scope{}
	use := func(prefix string) {
		if len(declared[prefix]) == 0 && prefix != "xml" {
			unbound[prefix] = true
		}
	}
	var visit func(*etree.Element)
	visit = func(e *etree.Element) {
		declared.enter(e)
		defer declared.leave(e)
		use(e.Space)
		for _, attr := range e.Attr {
			if attr.Space != "" && attr.Space != "xmlns" {
				use(attr.Space)
			}
		}
		for child := range e.ChildElementsSeq() {
			visit(child)
		}
	}
	visit(top)
	return unbound
}
