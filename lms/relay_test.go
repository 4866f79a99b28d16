package lms

import (
	"testing"
)

func TestWhatEachReceiverSees(t *testing.T) {
	t.Parallel()
	const alias = "sip:fa-driver@mc.example.org"
	aliased := func(code int) string {
		return location(point(code), "<anyExt><FunctionalAlias>"+alias+"</FunctionalAlias></anyExt>")
	}
	r, ana, desk := watched(t)
	mcs := r.agent("mcs")
	mcs.subscribe(subscribeTo(0, "ana"))
	mcs.told("ana ok")
	ana.send(answerTo("private-id", aliased(1), earlier(aliased(2)),
		`<reporter xmlns="urn:x-mcxloc:1" label="cab radio"><user id="sip:ana@mc.example.org" alias="`+alias+`"/></reporter>`,
		`<requester xmlns="urn:x-mcxloc:1" id="sip:chief@mc.example.org"/>`,
		`<affiliation xmlns="urn:x-mcxloc:1"><group id="sip:grp-1@mc.example.org"/></affiliation>`))

	toServer := mcs.told("ana 1").Body
	lacks(t, toServer, "cab radio", alias, "subscriber=")
	mcs.send(request("ana"))
	answer := mcs.told("ana 1").Body
	lacks(t, answer, "cab radio")
	has(t, answer, `alias="`+alias, "<FunctionalAlias>"+alias)
	toClient := desk.told("ana/cab radio 1").Body
	has(t, toClient, `alias="`+alias, "<FunctionalAlias>"+alias)
	lacks(t, toServer+answer+toClient, "private-id", "chief", "grp-1")
}
