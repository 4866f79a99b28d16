package xmlschema

import (
	"errors"
	"strings"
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

const halfEncrypted = "longitude and latitude must both be clear or both be encrypted"

func isEncrypted(n node) bool {
	return n.present() && !n.isPlainlyNormal() && strings.EqualFold(n.attr("type").text, "Encrypted")
}

func readEncrypted(n node, name string) Encrypted {
	n.passOver()
	data := n.source().FindElement(".//EncryptedData")
	if data == nil {
		n.fail("type is Encrypted, but EncryptedData is missing")
		return Encrypted{}
	}
	w := &writer{}
	copyElement(w, data, inheritedDeclarations(data))
	if err := first(w.err, atMost(name, "bytes of encrypted data", len(w.out), maxEncrypted)); err != nil {
		n.reader.err = first(n.reader.err, err)
		return Encrypted{}
	}
	return Encrypted{name, string(w.out)}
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
	root, err := readTree([]byte(e.XML), maxEncryptedDepth)
	if errors.Is(err, ErrLimit) {
		return err
	}
	// The text goes into a document as it is, so it may hold nothing that reading passes over.
	alone := err == nil && len(root.element.source.Parent().Child) == 1 &&
		!strings.Contains(e.XML, "<?") && !strings.Contains(e.XML, "<!")
	if !alone || root.name() != "EncryptedData" {
		return invalid(e.Element, "the encrypted value must be one EncryptedData element")
	}
	unbound := unboundPrefixes(root.element.source)
	delete(unbound, "")
	return unless(len(unbound) == 0, e.Element, "the encrypted value uses a prefix that is not declared")
}

func (l *Location) countEncrypted(name string) (count int) {
	for _, e := range l.Encrypted {
		if e.Element == name {
			count++
		}
	}
	return count
}

// validateEncrypted also refuses a second value for an element that has room for one, which a reader would drop.
func (l *Location) validateEncrypted() error {
	const place = "CurrentLocation"
	if len(l.Encrypted) == 0 {
		return nil
	}
	once := func(name string, inClear bool) error {
		count := l.countEncrypted(name)
		return unless(count == 0 || count == 1 && !inClear, place, name+" is given twice")
	}
	return first(
		atMost(place, "encrypted values", len(l.Encrypted), maxRepeats),
		each(l.Encrypted, Encrypted.validate),
		unless(l.countEncrypted("longitude") == l.countEncrypted("latitude"), place, halfEncrypted),
		once("latitude", l.Point != nil),
		once("altitude", l.Altitude != nil),
		once("horizontalaccuracy", l.HorizontalAccuracy != nil),
		once("verticalaccuracy", l.VerticalAccuracy != nil),
		once("CL_BearingAndSpeed", l.Velocity != nil),
		once("CurrentServingEcgi", l.ServingECGI != ""),
		once("CurrentServingNcgi", l.ServingNCGI != ""),
		once("MbsfnArea", l.MBSFNArea != nil),
		once("CL_5GMbsfsaArea", l.MBSArea != ""),
	)
}
