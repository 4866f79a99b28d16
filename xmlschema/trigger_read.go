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
	type slot struct {
		parent *element
		kind   TriggerKind
	}
	filled := map[slot]bool{}
	add := func(n, parent node) (isTrigger bool) {
		kind, ok := triggerKindOf(n.name())
		if !ok {
			return false
		}
		n.element.use, parent.element.use = taken, taken
		triggers = append(triggers, readTrigger(n, kind))
		n.expectQualified(parent)
		expectGroup(n, parent, criteria, kind)
		switch leaf := triggerLeaves[kind]; {
		case !filled[slot{parent.element, kind}]:
			n.expectPlace(leaf.place)
		case !leaf.repeats:
			n.expectPlace(inAnyExt)
		}
		filled[slot{parent.element, kind}] = true
		return true
	}
	hasAreas := false
	for n := range criteria.children() {
		if add(n, criteria) {
			continue
		}
		if isTriggerGroup(n.name(), criteria.service()) {
			n.element.use = taken
		}
		hasAreas = hasAreas || n.name() == areaGroup
		for leaf := range n.children() {
			add(leaf, n)
		}
	}
	if criteria.present() && !hasAreas { // the schema demands it, but earlier versions of mcxloc leave it out
		criteria.remark(tolerated, areaGroup+" is missing, and is needed even if empty")
	}
	if len(triggers) > 1 {
		expectTriggerOrder(criteria)
	}
	return triggers
}

func triggerKindOf(name string) (TriggerKind, bool) {
	if _, exact := triggerLeaves[TriggerKind(name)]; exact {
		return TriggerKind(strings.Clone(name)), true
	}
	for kind := range triggerLeaves {
		if spells(name, string(kind)) {
			return kind, true
		}
	}
	return "", false
}

func isTriggerGroup(name string, service Service) bool {
	return slices.ContainsFunc(triggerGroups, func(g triggerGroup) bool { return g.name != "" && spells(name, g.elementName(service)) })
}

// expectGroup notes whether a trigger has the parent that the schema gives it.
func expectGroup(n, parent, criteria node, kind TriggerKind) {
	for _, group := range triggerGroups {
		if !slices.ContainsFunc(group.leaves, func(leaf triggerLeaf) bool { return leaf.kind == kind }) {
			continue
		}
		if name := cmp.Or(group.elementName(criteria.service()), criteria.name()); parent.name() != name {
			n.remark(n.onPlace(), "belongs in "+name)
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
		t.Zone = Zone(strings.TrimPrefix(n.content().short(), "+")) // which an xs:integer may have
	case kind == TriggerPeriodic:
		t.Period = n.content().seconds()
	case kind == TriggerDistance:
		t.Distance = uint32(n.content().integer(0, math.MaxUint32))
	case kind == TriggerEnterArea, kind == TriggerExitArea:
		t.Area = readTriggerArea(n)
	case kind == TriggerAdaptive:
		t.Adaptive = readAdaptive(n)
	}
	return t
}
