package xmlschema

import (
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/beevik/etree"
)

var errDTD = invalid("XML", "a DTD is not allowed")

// readTree turns UTF-8 into elements, and refuses a DTD, a second root and too deep a tree.
func readTree(text []byte, depth int) (node, error) {
	doc := etree.NewDocument()
	doc.ReadSettings.MaxDepth = depth
	// etree's own search for duplicates keeps the last silently, and is quadratic after one very wide element.
	doc.ReadSettings.PreserveDuplicateAttrs = true
	err := doc.ReadFromBytes(text)
	switch {
	case slices.ContainsFunc(doc.Child, isDirective):
		return node{}, errDTD
	case errors.Is(err, etree.ErrMaxDepth):
		return node{}, tooMuch("XML", fmt.Sprintf("elements are nested more than %d deep", depth))
	case err != nil:
		return node{}, invalid("XML", "not well-formed: "+syntaxFault(err))
	}
	roots := doc.ChildElements()
	if len(roots) != 1 {
		return node{}, invalid("XML", fmt.Sprintf("%d root elements where one is needed", len(roots)))
	}
	root, err := index(roots[0])
	return node{root, &reader{}}, err
}

func isDirective(token etree.Token) bool {
	_, is := token.(*etree.Directive)
	return is
}

// quotedInput is the part of a message of encoding/xml that repeats the document, and so perhaps a coordinate.
var quotedInput = regexp.MustCompile(`(?s)(:| &| between ).*`)

func syntaxFault(err error) string {
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Sprintf("line %d: %s", syntax.Line, quotedInput.ReplaceAllString(syntax.Msg, ""))
	}
	if errors.Is(err, etree.ErrXML) {
		return "an element is not closed by its own end tag"
	}
	return "only XML 1.0 is read"
}
