package msserver

import (
	"regexp"
	"strings"
	"testing"
)

func TestGroupDocument(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	operator.publish(200, joins("ana", "urn:uuid:1", "staff"))
	operator.publish(200, activates("ana", "urn:uuid:1", "driver"))
	operator.publish(200, sets("staff", emergency+`<m:additionalData groupCallOngoing="true"/>`))
	text := r.watch("ana", about("staff")).take().Body
	equal(t, regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ`).ReplaceAllString(text, "TIME"),
		`<?xml version="1.0" encoding="UTF-8"?><presence xmlns="urn:ietf:params:xml:ns:pidf" `+
			`xmlns:m="urn:3gpp:ns:mcpttPresInfo:1.0" entity="sip:staff@mc.example.org">`+
			`<tuple id="sip:ana@mc.example.org"><status><m:affiliation client="urn:uuid:1" expires="TIME"/>`+
			`<m:functionalAlias functionalAliasID="sip:driver@mc.example.org"/></status></tuple>`+
			`<tuple id="sip:chief@mc.example.org"><status><m:affiliation client="sip:chief@mc.example.org"/></status></tuple>`+
			`<m:groupStatus ModifiedBy="sip:ana@mc.example.org">emergency</m:groupStatus>`+
			`<m:additionalData groupCallOngoing="true"/></presence>`)
}

func TestOnlyTheAskedTypesAreSent(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	const call, broadcast = ` groupCallOngoing="true"`, ` groupBroadcastAlias="sip:medic@mc.example.org"`
	data := func(attributes string) body { return sets("fire", emergency+"<m:additionalData"+attributes+"/>") }
	steps := []struct {
		include string
		change  body
		want    string
	}{
		{typeAffiliation, joins("ana", "radio", "fire"), "ana[radio]"},
		{typeEmergency, data(""), "emergency:ana"},
		{typeCall, data(call), "call"},
		{typeBroadcast, data(call + broadcast), "broadcast:medic"},
		{typeRegroup, data(call + broadcast + ` groupRegroupAlias="sip:driver@mc.example.org"`), "regroup:driver"},
	}
	var watches []*watch
	for _, step := range steps {
		watches = append(watches, r.watch("lms", about("fire", step.include)))
		watches[len(watches)-1].sees("")
	}
	for i, step := range steps {
		operator.publish(200, step.change)
		watches[i].sees(step.want)
	}
	operator.publish(200, sets("fire", ""))
	operator.publish(200, joins("ana", "radio"))
	for _, w := range watches {
		w.sees("")
	}
}

func TestGroupFollowsItsMembersAliases(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	w := r.watch("lms", about("staff", typeAffiliation))
	w.sees("chief[chief]")
	operator.publish(200, activates("ana", "radio", "medic"))
	operator.publish(200, joins("ana", "phone", "fire"))
	operator.publish(200, joins("ana", "radio", "staff"))
	w.sees("ana[radio medic] chief[chief]")
	operator.publish(200, activates("chief", "desk", "driver"))
	w.sees("ana[radio medic] chief[chief driver]")
	operator.publish(200, activates("ana", "radio", "medic", "driver"))
	operator.publish(200, takesOver("ana", "radio", "driver"))
	w.sees("ana[radio driver] chief[chief]")
}

func TestImplicitAffiliationCannotBeEnded(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	chief := r.party("chief")
	w := r.watch("chief", about("chief"))
	w.sees("chief[staff:affiliated]")
	equal(t, r.fetch(about("chief", oneTuple("desk"))), "desk[staff:affiliated]")
	chief.publish(200, joins("chief", "desk", "all", "staff"))
	w.sees("desk[all:affiliated staff:affiliated]")
	equal(t, r.fetch(about("staff")), "chief[chief desk]")
	chief.publish(200, joins("chief", "desk"), ending)
	w.sees("chief[staff:affiliated]")
	equal(t, r.fetch(about("staff")), "chief[chief]")
}

func TestTupleFilterNarrows(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	member := r.watch("lms", about("fire", typeAffiliation, oneTuple(uri("ana"))))
	holder := r.watch("lms", about("medic", oneTuple(uri("ana"))))
	groups := r.watch("ana", about("ana", oneTuple("radio")))
	aliases := r.watch("ana", aliasesOf("ana", oneTuple("radio")))
	member.sees("")
	holder.sees("ana[]")
	groups.sees("")
	aliases.sees("")
	for _, other := range []body{
		joins("ben", "radio", "fire"), activates("ben", "radio", "medic"), joins("ana", "phone", "all"), activates("ana", "phone", "crew"),
	} {
		operator.publish(200, other)
	}
	operator.publish(200, activates("ana", "radio", "medic"))
	holder.sees("ana[ana]")
	aliases.sees("radio[medic:activated]")
	operator.publish(200, joins("ana", "radio", "fire"))
	member.sees("ana[radio crew medic]")
	groups.sees("radio[fire:affiliated]")
}

func TestPublishIDComesBack(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	w := r.watch("ana", about("ana"))
	w.sees("")
	for _, publishID := range []string{"p1", "p2"} {
		b := joins("ana", "radio", "fire")
		b.text = strings.Replace(b.text, "</tuple>", "</tuple><m:p-id>"+publishID+"</m:p-id>", 1)
		made := ana.publish(200, b)
		w.sees("radio[fire:affiliated] p-id:" + publishID)
		ana.publish(200, none, ifMatch(made))
	}
}

func TestChangesDuringANotifyCoalesce(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	w := r.watch("lms", about("all", typeAffiliation))
	inFlight := w.take()
	for _, user := range []string{"ana", "ben", "cleo"} {
		operator.publish(200, joins(user, "radio", "all"))
	}
	operator.publish(200, joins("ben", "radio"))
	inFlight.Reply(200)
	w.sees("ana[radio] cleo[radio]")
	operator.publish(200, joins("ana", "radio"))
	w.sees("cleo[radio]")
}

func TestStateIsSentAgainAfterAFailure(t *testing.T) {
	t.Parallel()
	w := newRig(t).watch("lms", about("staff", typeAffiliation))
	w.take().Reply(500)
	w.sees("chief[chief]")
}
