package lmc_test

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const profileMedia = "application/vnd.mcxloc+xml"

func everyKilometreAs(id string) string {
	return `<TriggeringCriteria><TravelledDistance TriggerId="` + id + `">1000</TravelledDistance></TriggeringCriteria>`
}

func temporaryRequest(attributes, label, content string) string {
	if content != "" {
		content = locationInfo(`<Configuration>` + content + `</Configuration>`)
	}
	return `<temporary-configuration xmlns="urn:x-mcxloc:1" id="t1" ` + attributes + `>` +
		`<requester id="sip:desk@partner.example.net" alias="sip:fa-aid@partner.example.net"/>` +
		`<targets><user id="sip:ana@mc.example.org" label="` + label + `"/></targets>` + content + `</temporary-configuration>`
}

// temporarily returns the body of the client's response.
func (r *radio) temporarily(attributes, content string) string {
	r.t.Helper()
	r.tell(200, profileMedia, temporaryRequest(attributes, "", content))
	return r.Accept("MESSAGE").Body
}

// reportsAs demands that moving to a place fires this trigger alone.
func (r *radio) reportsAs(n int, id string) {
	r.t.Helper()
	r.play(place(n))
	r.expect(n, `"NonEmergency"><TriggerId>`+id+`</TriggerId><CurrentLocation>`)
}

func TestTemporaryConfigurationAndItsRestoring(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	contains(t, r.temporarily(`expires-in="600"`, everyKilometreAs("aid")),
		`<temporary-configuration-response xmlns="urn:x-mcxloc:1" id="t1">`+
			`<requester id="sip:desk@partner.example.net" alias="sip:fa-aid@partner.example.net"/>`+
			`<reporter><user id="sip:ana@mc.example.org"/></reporter>`+
			`<parameter name="non-emergency-information" status="unchanged"/><parameter name="emergency-information" status="unchanged"/>`+
			`<parameter name="non-emergency-triggers" status="applied"/><parameter name="emergency-triggers" status="unchanged"/>`+
			`<parameter name="minimum-interval" status="unchanged"/><parameter name="not-reporting-handling" status="unchanged"/>`+
			`<parameter name="not-reporting-triggers" status="unchanged"/><parameter name="expiry" status="applied"/>`)
	r.reportsAs(1, "aid")
	r.temporarily("", everyKilometreAs("second"))
	r.reportsAs(2, "second")
	contains(t, r.temporarily(`expires-in="600"`, ""), `name="non-emergency-triggers" status="restored"`)
	r.reportsAs(3, "far")
	r.finish()
}

func TestOrdinaryConfigurationUpdatesTheSavedOne(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	r.temporarily("", everyKilometreAs("aid"))
	r.configure("Full", everyKilometreAs("newer"))
	r.reportsAs(1, "aid")
	r.temporarily("", "")
	r.reportsAs(2, "newer")
	r.finish()
}

func TestTemporaryConfigurationOutlivesARestartAndExpires(t *testing.T) {
	t.Parallel()
	config := lmc.Config{Data: t.TempDir()}
	first := movingRadio(t, config)
	first.temporarily(`expires-in="600"`, everyKilometreAs("aid"))
	first.finish()
	first.dismiss()

	inForce := make(chan xmlschema.TriggerID, 8)
	r := newRadio(t, config, lmc.ReportOptions{OnConfiguration: func(c *xmlschema.Configuration) { inForce <- c.Triggers[0].ID }})
	equal(t, next(t, inForce), "aid")
	r.temporarily(`expires-in="1"`, everyKilometreAs("brief"))
	for id := next(t, inForce); id != "far"; id = next(t, inForce) {
		equal(t, id, "brief")
	}
	r.finish()
	r.dismiss()

	again := newRadio(t, config, lmc.ReportOptions{OnConfiguration: func(c *xmlschema.Configuration) { inForce <- c.Triggers[0].ID }})
	equal(t, next(t, inForce), "far")
	again.finish()
}

func TestTemporaryConfigurationForAnotherDevice(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{Label: "cab"})
	r.tell(404, profileMedia, temporaryRequest("", "hand", everyKilometreAs("aid")))
	r.reportsAs(1, "far")
	r.tell(200, profileMedia, temporaryRequest("", "cab", everyKilometreAs("aid")))
	contains(t, r.Accept("MESSAGE").Body, `<reporter label="cab">`)
	r.reportsAs(2, "aid")
	r.finish()
}
