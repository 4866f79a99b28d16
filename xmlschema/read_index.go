package xmlschema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// element is what reading needs of an XML element. It is worked out once, because etree resolves a prefix by
// searching the attributes of every ancestor, which is quadratic on a wide document.
type element struct {
	source    *etree.Element
	namespace string
	inAnyExt  bool
	attrs     []etree.Attr // without those of a vendor
	children  []element    // without those of a vendor, and with the children of anyExt in its place
}

// indexer walks a tree with the namespace declarations that are in scope.
type indexer struct {
	scope
	root string // the root's namespace
}

func index(root *etree.Element) (*element, error) {
	x := indexer{scope: scope{}, root: root.NamespaceURI()}
	indexed, err := x.index(root)
	return &indexed, err
}

func (x *indexer) index(source *etree.Element) (element, error) {
	if err := screen(source); err != nil {
		return element{}, err
	}
	x.enter(source)
	defer x.leave(source)
	e := element{source: source, namespace: x.resolve(source.Space), attrs: source.Attr}
	foreign := func(a etree.Attr) bool {
		return a.Space != "" && (a.Space == "xmlns" || !x.understood(x.resolve(a.Space)))
	}
	if slices.ContainsFunc(e.attrs, foreign) {
		e.attrs = slices.DeleteFunc(slices.Clone(e.attrs), foreign)
	}
	for inner := range source.ChildElementsSeq() {
		child, err := x.index(inner)
		switch {
		case err != nil:
			return element{}, err
		case !x.understood(child.namespace):
		case strings.EqualFold(inner.Tag, "anyExt"):
			e.adopt(child.children)
		default:
			e.children = append(e.children, child)
		}
	}
	return e, nil
}

// adopt takes over the children of an anyExt.
func (e *element) adopt(children []element) {
	for i := range children {
		children[i].inAnyExt = true
	}
	if e.children == nil {
		e.children = children
		return
	}
	e.children = append(e.children, children...)
}

// understood keeps a vendor's own <v:latitude> from being taken for the standard's.
func (x *indexer) understood(namespace string) bool {
	return namespace == "" || namespace == x.root || namespace == namespaceOwn ||
		strings.HasPrefix(namespace, namespace3GPP)
}

// screen refuses what encoding/xml lets through, and bounds whatever reading looks at once for each descendant.
func screen(source *etree.Element) error {
	if len(source.Tag) > maxName {
		return tooMuch("XML", fmt.Sprintf("an element's name is longer than %d bytes", maxName))
	}
	if slices.ContainsFunc(source.Child, isDirective) {
		return errDTD
	}
	if err := atMost(source.Tag, "attributes", len(source.Attr), maxAttributes); err != nil {
		return err
	}
	for i, attr := range source.Attr {
		if _, declares := declaredPrefix(attr); declares && len(attr.Value) > maxName {
			return tooMuch(source.Tag, fmt.Sprintf("a namespace is longer than %d bytes", maxName))
		}
		if slices.ContainsFunc(source.Attr[:i], func(a etree.Attr) bool { return a.Key == attr.Key && a.Space == attr.Space }) {
			return invalid(source.Tag, "not well-formed: an attribute is repeated")
		}
	}
	return nil
}
