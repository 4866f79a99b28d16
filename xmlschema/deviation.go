package xmlschema

import (
	"errors"
	"slices"
)

// Deviation is a departure from the schema that Parse could read past. What the schema allows is never one, since a
// strict reader refuses them all. It quotes no value, because deviations reach logs.
type Deviation struct {
	Place  string // the element's path, such as "/location-info/Report"
	Reason string
}

// String returns the place and the reason.
func (d Deviation) String() string { return d.Place + ": " + d.Reason }

const (
	maxDeviations  = 100
	maxOccurrences = 10_000 // of deviations, repeats included, since each costs a path
)

const (
	noNamespace = "no namespace"
	outOfOrder  = "the children are out of order"
)

// verdict says whether a strict reader takes a finding.
type verdict bool

const (
	tolerated verdict = true
	deviant   verdict = false
)

// record adds a finding about the element to one of the reader's lists.
func (n node) record(list *[]Deviation, reason string) {
	n.reader.occurrences++
	if len(*list) == 0 || len(*list) < maxDeviations && n.reader.occurrences <= maxOccurrences {
		addFinding(list, Deviation{n.element.path(), reason})
	}
}

func addFinding(list *[]Deviation, d Deviation) {
	if len(*list) < maxDeviations && !slices.Contains(*list, d) {
		*list = append(*list, d)
	}
}

func (r *reader) findings(v verdict) *[]Deviation {
	if v == tolerated {
		return &r.notes
	}
	return &r.deviations
}

func (n node) remark(v verdict, reason string) { n.record(n.reader.findings(v), reason) }

// deviate names a fault of the element's content or attributes.
func (n node) deviate(reason string) { n.remark(n.onContent(), reason) }

// ignore is remark for something that the sender meant, and that is not read.
func (n node) ignore(v verdict, reason string) {
	n.remark(v, reason)
	n.record(&n.reader.ignored, reason)
}

// orIgnore reads an optional value. A fault in it costs that value alone, and is named. So does a limit, in an
// emergency report.
func orIgnore[T any](n node, read func() T) (value T) {
	r := n.reader
	if r.err != nil {
		return read()
	}
	got := read()
	if r.err == nil {
		return got
	}
	f, isFault := errors.AsType[*fault](r.err)
	pastLimit := errors.Is(r.err, ErrLimit)
	if !isFault || pastLimit && !r.emergency {
		return got
	}
	d := Deviation{f.place, f.reason + ", ignored"}
	addFinding(r.findings(r.errVerdict || verdict(pastLimit)), d)
	addFinding(&r.ignored, d)
	r.err = nil
	return value
}

// expectOrder notes whether the children of these names stand in this order.
func (n node) expectOrder(names ...string) {
	reached := 0
	for child, inExt := range n.children() {
		if inExt {
			continue
		}
		at := slices.Index(names, child.name())
		if at < 0 {
			continue
		}
		if at < reached && child.onPlace() == deviant {
			n.deviate(outOfOrder)
			return
		}
		reached = at
	}
}

func (n node) expectName(name string) {
	if n.name() != name {
		n.remark(n.onPlace(), "should be spelled "+name)
	}
}

func (n node) expectPlace(want placement) {
	if want == direct && n.element.inAnyExt {
		n.remark(tolerated, "belongs outside anyExt")
	} else if want == inAnyExt && !n.element.inAnyExt {
		n.remark(n.onPlace(), "belongs inside anyExt")
	}
}

// expectQualified is for the child of an element that has a prefix, which the child does not inherit.
func (n node) expectQualified(parent node) {
	if n.namespace() == "" && parent.namespace() != "" {
		n.remark(n.onPlace(), noNamespace)
	}
}

// expectType checks the type attribute, which is optional.
func (n node) expectType() {
	if n.isPlainlyNormal() {
		return
	}
	if kind := n.attr("type"); kind.present {
		kind.expectSpelling(normal)
	}
}
