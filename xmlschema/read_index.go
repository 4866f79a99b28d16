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
	tag       string
	namespace string
	inAnyExt  bool
	use       use
	parent    *element     // set when reading comes to the element
	attrs     []etree.Attr // without those of a vendor
	children  []element    // without those of a vendor, and with the children of anyExt in its place

	source *etree.Element // nil if it was scanned, and the next two are then set
	text   string
	trail  *trail
}

func (e *element) path() string {
	if e.source == nil {
		return e.trail.String()
	}
	return e.source.GetPath()
}

// indexer walks a tree with the namespace declarations that are in scope.
type indexer struct {
	scope
	root string // the root's namespace
}

func index(root *etree.Element) (*element, error) {
	x := indexer{scope: scope{}, root: root.NamespaceURI()}
	top, err := x.add(nil, root, false)
	if err != nil {
		return nil, err
	}
	return &top[0], nil
}

// add appends an element to its siblings: or nothing for a vendor's, or its children for an anyExt.
func (x *indexer) add(siblings []element, source *etree.Element, inAnyExt bool) ([]element, error) {
	if err := screen(source); err != nil {
		return nil, err
	}
	x.enter(source)
	defer x.leave(source)
	namespace := x.resolve(source.Space)
	if !understood(namespace, x.root) {
		_, err := x.addChildren(nil, source, false) // only to screen them
		return siblings, err
	}
	if isRoot := source.Parent().Parent() == nil; !isRoot && strings.EqualFold(source.Tag, "anyExt") {
		return x.addChildren(siblings, source, true)
	}
	children, err := x.addChildren(nil, source, false)
	return append(siblings, element{
		tag: source.Tag, namespace: namespace, inAnyExt: inAnyExt, attrs: x.understoodAttrs(source), children: children, source: source,
	}), err
}

func (x *indexer) addChildren(list []element, source *etree.Element, inAnyExt bool) (_ []element, err error) {
	count := 0
	for range source.ChildElementsSeq() {
		count++
	}
	list = slices.Grow(list, count)
	for child := range source.ChildElementsSeq() {
		if list, err = x.add(list, child, inAnyExt); err != nil {
			return nil, err
		}
	}
	return list, nil
}

func (x *indexer) understoodAttrs(source *etree.Element) []etree.Attr {
	foreign := func(a etree.Attr) bool {
		return a.Space != "" && (a.Space == "xmlns" || !understood(x.resolve(a.Space), x.root))
	}
	if !slices.ContainsFunc(source.Attr, foreign) {
		return source.Attr
	}
	return slices.DeleteFunc(slices.Clone(source.Attr), foreign)
}

// understood keeps a vendor's own <v:latitude> from being taken for the standard's.
func understood(namespace, root string) bool {
	return namespace == "" || namespace == root || namespace == namespaceOwn || namespace == namespaceMCSSettings ||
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
