package xmlschema

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// Encrypted is a location element with type="Encrypted". The key is the endpoints' affair, so it is only relayed.
type Encrypted struct {
	Element string // the name of the location element, such as "latitude"
	XML     string // its EncryptedData child, with the namespace declarations that it needs
}

var encryptable = []string{
	"CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "longitude", "latitude", "altitude",
	"horizontalaccuracy", "verticalaccuracy", "CurrentServingNcgi", "CL_NeighbouringNcgi", "CL_5GMbsfsaArea",
	"CL_BearingAndSpeed",
}

func isEncrypted(n node) bool { return strings.EqualFold(n.attr("type").text, "Encrypted") }

func readEncrypted(n node, name string) Encrypted {
	data := n.element.FindElement(".//EncryptedData")
	if data == nil {
		n.fail("type is Encrypted, but EncryptedData is missing")
		return Encrypted{}
	}
	text, err := etree.NewDocumentWithRoot(selfContained(data)).WriteToString()
	if err != nil {
		n.fail("EncryptedData cannot be copied: " + err.Error())
	}
	return Encrypted{name, text}
}

// selfContained copies an element along with the declarations that it inherits for the prefixes that it uses.
func selfContained(element *etree.Element) *etree.Element {
	var used []string
	for _, e := range append(element.FindElements(".//*"), element) {
		used = append(used, e.Space)
		for _, attr := range e.Attr {
			if attr.Space != "" {
				used = append(used, attr.Space)
			}
		}
	}
	whole := element.Copy()
	for outer := element.Parent(); outer != nil; outer = outer.Parent() {
		for _, attr := range outer.Attr {
			needed := attr.Space == "xmlns" && slices.Contains(used, attr.Key) ||
				attr.FullKey() == "xmlns" && slices.Contains(used, "")
			declared := slices.ContainsFunc(whole.Attr, func(a etree.Attr) bool { return a.FullKey() == attr.FullKey() })
			if needed && !declared {
				whole.CreateAttr(attr.FullKey(), attr.Value)
			}
		}
	}
	return whole
}

func (e Encrypted) write(w *writer) {
	w.element(e.Element, func() {
		w.attr("type", "Encrypted")
		w.finishTag()
		w.out = append(w.out, e.XML...)
	})
}

func (e Encrypted) validate() error {
	err := first(
		among("Encrypted", "the element", e.Element, encryptable...),
		atMost(e.Element, "bytes of encrypted data", len(e.XML), maxEncrypted),
	)
	if err != nil {
		return err
	}
	root, err := readTree([]byte(e.XML))
	return unless(err == nil && root.name() == "EncryptedData" && !strings.Contains(e.XML, "<?"),
		e.Element, "the encrypted value must be one EncryptedData element")
}
