package xmlschema

import (
	"fmt"
	"iter"
	"strings"

	"github.com/beevik/etree"
)

// reader holds what one Parse has found. The first fault is kept, so reading code need not check at each step.
type reader struct {
	service    Service // from the media type
	err        error
	deviations []Deviation
	sightings  int
	needsTree  bool // the document was scanned, and must be read again
}

// node is an element being read. The node of an absent element reads as empty.
type node struct {
	element *element
	reader  *reader
}

func (n node) present() bool     { return n.element != nil }
func (n node) name() string      { return n.element.tag }
func (n node) namespace() string { return n.element.namespace }

// source is for the few values that need more of the document than the scanner keeps.
func (n node) source() *etree.Element {
	if n.element.source == nil {
		n.reader.needsTree = true
		return etree.NewElement(n.name())
	}
	return n.element.source
}

func (n node) fail(reason string) { n.failAs(ErrInvalid, reason) }

func (n node) failAs(class error, reason string) {
	if n.reader.err == nil {
		n.reader.err = &fault{class, n.element.path(), reason}
	}
}

// service is named by the namespace, else by the element's name, else by the media type.
func (n node) service() Service {
	for _, name := range []string{n.namespace(), n.name()} {
		if service, ok := serviceIn(name); ok {
			return service
		}
	}
	return n.reader.service
}

// children yields the child elements, looking through anyExt, and says whether each was inside one.
func (n node) children() iter.Seq2[node, bool] {
	return func(yield func(node, bool) bool) {
		if !n.present() {
			return
		}
		for i := range n.element.children {
			if child := &n.element.children[i]; !yield(node{child, n.reader}, child.inAnyExt) {
				return
			}
		}
	}
}

// placement is where the schema puts an element.
type placement uint8

const (
	direct placement = iota
	inAnyExt
	anywhere
)

// find yields the children of a name wherever they stand, and notes those that stand in the wrong place.
func (n node) find(name string, want placement) iter.Seq[node] {
	return func(yield func(node) bool) {
		if !n.present() {
			return
		}
		for i := range n.element.children {
			child := node{&n.element.children[i], n.reader}
			if tag := child.name(); len(tag) != len(name) || tag != name && !strings.EqualFold(tag, name) {
				continue
			}
			child.expectName(name)
			child.expectQualified(n)
			child.expectPlace(want)
			if !yield(child) {
				return
			}
		}
	}
}

func (n node) findFirst(name string, want placement) node {
	found := node{reader: n.reader}
	for child := range n.find(name, want) {
		if found.present() {
			child.deviate("is repeated, and only the first is read")
			break
		}
		found = child
	}
	return found
}

func (n node) all(name string) iter.Seq[node] { return n.find(name, direct) }
func (n node) child(name string) node         { return n.findFirst(name, direct) }
func (n node) ext(name string) node           { return n.findFirst(name, inAnyExt) }

// collect reads every child of a name.
func collect[T any](n node, name string, read func(node) T) []T {
	var list []T
	for child := range n.all(name) {
		list = append(list, read(child))
	}
	return list
}

// content is the element's text, joined across comments and CDATA sections.
func (n node) content() value {
	if !n.present() {
		return value{node: n}
	}
	if n.element.source == nil { // a copy, or whoever keeps the value would keep the document
		return value{node: n, text: strings.Clone(n.element.text), present: true}
	}
	var text strings.Builder
	for _, token := range n.element.source.Child {
		if data, ok := token.(*etree.CharData); ok {
			text.WriteString(data.Data)
		}
	}
	return value{node: n, text: strings.TrimSpace(text.String()), present: true}
}

// unwrap reads a value from its wrapper element, or from the element itself in the flat dialect.
func (n node) unwrap(wrapper string) value {
	if inner := n.findFirst(wrapper, anywhere); inner.present() {
		n.expectType()
		return inner.content()
	}
	bare := n.content()
	if bare.text != "" {
		n.deviate("the value has no " + wrapper + " wrapper")
	} else if n.present() {
		n.deviate("holds no " + wrapper + ", ignored")
	}
	return bare
}

const normal = "Normal"

func (n node) attr(name string) value {
	absent := value{node: n, attribute: name}
	if !n.present() {
		return absent
	}
	for _, attr := range n.element.attrs {
		if attr.Key != name && !strings.EqualFold(attr.Key, name) {
			continue
		}
		if attr.Key != name {
			n.deviate(fmt.Sprintf("attribute %s should be spelled %s", attr.Key, name))
		}
		if attr.Space != "" {
			n.deviate(absent.what() + " should have no prefix")
		}
		text := normal // which most attributes are, and which needs no copy
		if attr.Value != normal {
			text = strings.Clone(strings.TrimSpace(attr.Value))
		}
		return value{node: n, attribute: name, text: text, present: true}
	}
	return absent
}
