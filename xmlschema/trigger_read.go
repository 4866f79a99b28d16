package xmlschema

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// readTriggers knows a trigger by its own name, under whatever parent.
func readTriggers(criteria node) []Trigger {
	var triggers []Trigger
	seen := map[TriggerKind]bool{}
	add := func(n, parent node) {
		kind, ok := triggerKinds[strings.ToLower(n.name())]
		if !ok {
			return
		}
		triggers = append(triggers, readTrigger(n, kind))
		n.expectQualified(parent)
		expectGroup(n, parent, criteria, kind)
		switch leaf := triggerLeaves[kind]; {
		case !seen[kind]:
			n.expectPlace(leaf.place)
		case !leaf.repeats:
			n.expectPlace(inAnyExt)
		}
		seen[kind] = true
	}
	for n := range criteria.children() {
		add(n, criteria)
		for leaf := range n.children() {
			add(leaf, n)
		}
	}
	if len(triggers) > 1 {
		expectTriggerOrder(criteria)
	}
	return triggers
}

// expectGroup notes whether a trigger has the parent that the schema gives it.
func expectGroup(n, parent, criteria node, kind TriggerKind) {
	for _, group := range triggerGroups {
		if !slices.ContainsFunc(group.leaves, func(leaf triggerLeaf) bool { return leaf.kind == kind }) {
			continue
		}
		if name := cmp.Or(group.elementName(criteria.service()), criteria.name()); parent.name() != name {
			n.deviate("belongs in " + name)
		} else if parent != criteria {
			parent.expectPlace(group.place)
		}
	}
}

func expectTriggerOrder(criteria node) {
	var children []string
	for _, group := range triggerGroups {
		var leaves []string
		for _, leaf := range group.leaves {
			leaves = append(leaves, string(leaf.kind))
		}
		name := group.elementName(criteria.service())
		if name == "" {
			children = append(children, leaves...)
			continue
		}
		children = append(children, name)
		for n := range criteria.children() {
			if n.name() == name {
				n.expectOrder(leaves...)
			}
		}
	}
	criteria.expectOrder(children...)
}

func readTrigger(n node, kind TriggerKind) Trigger {
	id := n.attr("TriggerId")
	t := Trigger{ID: TriggerID(id.short()), Kind: kind}
	n.expectName(string(kind))
	if !id.present {
		n.deviate("attribute TriggerId is missing")
	}
	switch {
	case triggerLeaves[kind].zone != nil:
		t.Zone = Zone(n.content().short())
	case kind == TriggerPeriodic:
		t.Period = n.content().seconds()
	case kind == TriggerDistance:
		t.Distance = uint32(n.content().integer(0, math.MaxUint32))
	case kind == TriggerEnterArea, kind == TriggerExitArea:
		t.Area = readArea(n.child("GeographicalArea"))
	case kind == TriggerAdaptive:
		t.Adaptive = readAdaptive(n)
	}
	return t
}
