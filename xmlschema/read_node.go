package xmlschema

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// reader holds what one Parse has found. The first fault is kept, so reading code need not check at each step.
type reader struct {
	service     Service // from the media type
	anySpelling bool    // names are matched as [spells] does
	emergency   bool    // the report being read is an emergency report

	err                        error
	errVerdict                 verdict // should the fault be ignored
	deviations, notes, ignored []Deviation
	occurrences                int
	unknown                    bool // an element was not asked for
	needsTree                  bool // the document was scanned, and must be read again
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
		n.reader.err, n.reader.errVerdict = &fault{class, n.element.path(), reason}, n.onContent()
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
			child := &n.element.children[i]
			child.parent = n.element
			if !yield(node{child, n.reader}, child.inAnyExt) {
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
		children, anySpelling := n.element.children, n.reader.anySpelling
		for i := range children {
			if len(children[i].tag) != len(name) && !anySpelling {
				continue
			}
			child := node{&children[i], n.reader}
			exact := child.name() == name
			if !exact && !child.isSpelled(name) {
				continue
			}
			child.element.parent, child.element.use = n.element, taken
			if !exact {
				child.expectName(name)
			}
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
		if !found.present() {
			found = child
			continue
		}
		child.passOver()
		child.ignore(child.onPlace(), "is repeated, and only the first is read")
	}
	return found
}

// isSpelled reports whether the element has a name in another form. The project's own differ only in letter case.
func (n node) isSpelled(name string) bool {
	return strings.EqualFold(n.name(), name) || n.reader.anySpelling && n.namespace() != namespaceOwn && spells(n.name(), name)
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
		v := inner.content()
		if v.text == "" {
			inner.ignore(inner.onContent(), "is empty, ignored")
		}
		return v
	}
	bare := n.content()
	if bare.text != "" {
		n.deviate("the value has no " + wrapper + " wrapper")
	} else if n.present() {
		n.ignoreValueless(wrapper)
	}
	return bare
}

// radioWrappers are the choices of the type that every cell and broadcast area has.
var radioWrappers = []string{"Ecgi", "SaId", "MbsfnAreaId"}

// ignoreValueless names an element without its value. The schema allows that of all but the velocity.
func (n node) ignoreValueless(wrapper string) {
	for child := range n.children() {
		if slices.Contains(radioWrappers, child.name()) {
			child.passOver()
		}
	}
	n.ignore(n.onContent() || wrapper != "BearingAndSpeed", "holds no "+wrapper+", ignored")
}

const normal = "Normal"

// isPlainlyNormal is a short cut for nearly every value of a report, whose one attribute is type="Normal".
func (n node) isPlainlyNormal() bool {
	attrs := n.element.attrs
	return len(attrs) == 1 && attrs[0].Value == normal && attrs[0].Key == "type" && attrs[0].Space == ""
}

// optionalAttributes stand on types that take any attribute, so the schema allows them to be misspelled.
var optionalAttributes = []string{"type", "ReportID", "ConfigScope"}

func (n node) attr(name string) value {
	v := value{node: n, attribute: name}
	if !n.present() {
		return v
	}
	attrs := n.element.attrs
	at := slices.IndexFunc(attrs, func(a etree.Attr) bool { return a.Key == name && a.Space == "" })
	if at < 0 {
		at = slices.IndexFunc(attrs, func(a etree.Attr) bool { return sameLetters(a.Key, name) })
		if at < 0 {
			return v
		}
		n.expectAttribute(attrs[at], name)
	}
	v.text, v.present = normal, true // which most attributes are, and which needs no copy
	if attrs[at].Value != normal {
		v.text = strings.Clone(strings.TrimSpace(attrs[at].Value))
	}
	return v
}

func (n node) expectAttribute(attr etree.Attr, name string) {
	v := n.onContent() || verdict(slices.Contains(optionalAttributes, name))
	if attr.Key != name {
		n.remark(v, fmt.Sprintf("attribute %.100s should be spelled %s", attr.Key, name))
	}
	if attr.Space != "" {
		n.remark(v, "attribute "+name+" should have no prefix")
	}
}
