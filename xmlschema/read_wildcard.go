package xmlschema

import (
	"slices"
	"strings"
)

// The 3GPP schemas have lax wildcards: anyExt takes any element, and most types take elements of other namespaces. What
// stands there is checked only if the schema declares an element of that name globally.

// standsAlone lists the elements that are read and have a global declaration.
var standsAlone = strings.Fields(`location-info LocationFilter EmergencyTriggeringCriteria
	locTimestamp FunctionalAlias InterRatType altitude horizontalaccuracy verticalaccuracy
	CurrentServingNcgi CL_NeighbouringNcgi CL_5GMbsfsaArea CL_BearingAndSpeed Ncgi NR5GMbsfsaAreaId
	ServingNcgi NeighbouringNcgi NR5GMbsfsaArea R_BearingAndSpeed InnerBorderWidth OuterBorderWidth
	EnterSpecificNRCell ExitSpecificNRCell EnterSpecificMbmsSa ExitSpecificMbmsSa
	AnyMbsfnAreaChange EnterSpecificMbsfnArea ExitSpecificMbsfnArea FunctionalAliasActivation FunctionalAliasDeactivation
	RatTypeChange NR5GTrackingAreaChange AddaptiveTrigger
	NR5GMbsfsaAreaChange Any5GMbsfsaAreaChange EnterSpecific5GMbsfsaArea ExitSpecific5GMbsfsaArea
	request-type functional-alias-URI location-of-functional-alias-URI`)

// onPlace is the verdict on an element's name, place and number.
func (n node) onPlace() verdict {
	parent := n.element.parent
	if parent == nil {
		return deviant
	}
	return verdict(n.element.inAnyExt || n.isForeign()) || node{parent, n.reader}.onContent()
}

// onContent is the verdict on what an element holds.
func (n node) onContent() verdict {
	declared := n.namespace() == namespaceOwn || n.namespace() != "" && !n.isForeign() && slices.Contains(standsAlone, n.name())
	return n.onPlace() && verdict(!declared)
}

// isForeign reports whether a 3GPP element holds this one as an element of another 3GPP namespace.
func (n node) isForeign() bool {
	parent := n.element.parent
	return parent != nil && parent.namespace != n.namespace() &&
		strings.HasPrefix(parent.namespace, namespace3GPP) && strings.HasPrefix(n.namespace(), namespace3GPP)
}

// use is what reading has made of an element.
type use uint8

const (
	unknown use = iota
	taken
	passedOver // with all that it holds
)

// passOver keeps an element that is not read from counting as unknown.
func (n node) passOver() { n.element.use = passedOver }

// nameUnknown names each element below this one that reading has not asked for. Those of the project's namespace may
// come from a later version, and are left alone.
func (n node) nameUnknown() {
	for child := range n.children() {
		switch {
		case child.element.use == taken && len(child.element.children) > 0:
			child.nameUnknown()
		case child.element.use == unknown && child.namespace() != namespaceOwn:
			n.reader.unknown = true
			child.ignore(child.onPlace(), "unknown element, ignored")
		}
	}
}

// firstUnknown returns an element below this one that was not asked for and that the schema does not allow.
func (n node) firstUnknown() node {
	for child := range n.children() {
		if child.element.use == unknown && child.namespace() != namespaceOwn && child.onPlace() == deviant {
			return child
		}
		if child.element.use != taken {
			continue
		}
		if below := child.firstUnknown(); below.present() {
			return below
		}
	}
	return node{reader: n.reader}
}

// forgetUse prepares the elements for a second reading.
func (e *element) forgetUse() {
	e.use = unknown
	for i := range e.children {
		e.children[i].forgetUse()
	}
}
