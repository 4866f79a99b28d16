package xmlschema

import "slices"

// Deviation is a departure from the schema that Parse could read past. What the schema allows is never one, since a
// strict reader refuses them all. It quotes no value, because deviations reach logs.
type Deviation struct {
	Place  string // the element's path, such as "/location-info/Report"
	Reason string
}

// String returns the place and the reason.
func (d Deviation) String() string { return d.Place + ": " + d.Reason }

const (
	maxDeviations = 100
	maxSightings  = 10_000 // of deviations, repeats included, since each costs a path
)

const (
	noNamespace = "no namespace"
	outOfOrder  = "the children are out of order"
)

func (n node) deviate(reason string) {
	n.reader.sightings++
	if len(n.reader.deviations) >= maxDeviations || n.reader.sightings > maxSightings {
		return
	}
	if d := (Deviation{n.element.path(), reason}); !slices.Contains(n.reader.deviations, d) {
		n.reader.deviations = append(n.reader.deviations, d)
	}
}

// expectOrder notes whether the children of these names stand in this order.
func (n node) expectOrder(names ...string) {
	reached := 0
	for child, inExt := range n.children() {
		at := slices.Index(names, child.name())
		if at < 0 || inExt {
			continue
		}
		if at < reached {
			n.deviate(outOfOrder)
			return
		}
		reached = at
	}
}

func (n node) expectName(name string) {
	if n.name() != name {
		n.deviate("should be spelled " + name)
	}
}

func (n node) expectPlace(want placement) {
	if want == direct && n.element.inAnyExt {
		n.deviate("belongs outside anyExt")
	} else if want == inAnyExt && !n.element.inAnyExt {
		n.deviate("belongs inside anyExt")
	}
}

// expectQualified is for the child of an element that has a prefix, which the child does not inherit.
func (n node) expectQualified(parent node) {
	if n.namespace() == "" && parent.namespace() != "" {
		n.deviate(noNamespace)
	}
}

func (n node) expectType() {
	if kind := n.attr("type"); kind.present {
		kind.expectSpelling(normal)
	} else {
		n.deviate("attribute type is missing")
	}
}
