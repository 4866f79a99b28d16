package mcsip

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// maxCautions keeps an answer within a datagram.
const maxCautions = 3

// Caution is the Warning of a 200 whose request did not get all that it meant (RFC 3261 20.43).
func Caution(own sip.Identity, cause string) sip.Field {
	return sip.Field{Name: "Warning", Value: fmt.Sprintf("399 %s %.200q", cmp.Or(own.Domain(), "mcxloc"), cause)}
}

// Cautions are the Warnings that name what was ignored.
func (c Content) Cautions(own sip.Identity) (header sip.Header) {
	for _, cause := range c.IgnoredInShort() {
		header = append(header, Caution(own, cause))
	}
	return header
}

// IgnoredInShort names the first few things that were ignored, beginning with coordinates.
func (c Content) IgnoredInShort() []string {
	var coordinates, others []string
	for _, d := range c.Ignored {
		if isOfCoordinate(d) {
			coordinates = append(coordinates, d.String())
		} else {
			others = append(others, d.String())
		}
	}
	all := slices.Concat(coordinates, others)
	return all[:min(len(all), maxCautions)]
}

func isOfCoordinate(d xmlschema.Deviation) bool {
	place := strings.ToLower(d.Place)
	return strings.HasSuffix(place, "coordinate") || strings.Contains(place, "/longitude") || strings.Contains(place, "/latitude")
}

// EachFlow gives each flow of the content to serve, and returns the first error. A flow that fails does not keep the
// others from being served.
func (c Content) EachFlow(serve func(Content) error) (err error) {
	for _, flow := range xmlschema.FlowsIn(c.Flow) {
		c.Flow = flow
		err = cmp.Or(err, serve(c))
	}
	return err
}
