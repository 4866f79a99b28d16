package lms

import (
	"strings"
	"testing"
	"time"
)

// These tests follow the tables of TS 23.280 10.9.2, element by element. All messages are made up.

const anaData = `users: [{identity: "sip:ana@mc.example.org", ids: ["sip:ana@mc.example.org", "sip:ana-data@mc.example.org"]}]` + "\n"

// richSet has every element that the tables list for a location.
func richSet(code int) string {
	return location(cell, `<MbmsSaId type="Normal"><SaId TriggerId="">77</SaId></MbmsSaId>`,
		strings.Replace(point(code), "</CurrentCoordinate>", `<anyExt><altitude type="Normal"><twobytes>35</twobytes></altitude>`+
			`<horizontalaccuracy type="Normal"><onebyteunsignedhalfrange>5</onebyteunsignedhalfrange></horizontalaccuracy>`+
			`</anyExt></CurrentCoordinate>`, 1),
		strings.Replace(measured(second(code)), "</anyExt>",
			`<CL_BearingAndSpeed type="Normal"><BearingAndSpeed>305A003200FFFF</BearingAndSpeed></CL_BearingAndSpeed></anyExt>`, 1))
}

// cellSet is an older set that has one element alone.
func cellSet() string { return location(cell, measured(second(0))) }

func aliased(name, alias string) string { return `id="` + uri(name) + `" alias="` + uri(alias) + `"/>` }

func askedAs(name, alias string) string {
	return `<requester xmlns="urn:x-mcxloc:1" ` + aliased(name, alias)
}

// anasElements is what ana's cab radio says with a fix. She is the driver under only one of her two IDs.
func anasElements(code int) string {
	return richSet(code) + earlier(cellSet()) +
		`<reporter xmlns="urn:x-mcxloc:1" label="cab"><user ` + aliased("ana", "fa-driver") + `<user id="` + uri("ana-data") + `"/></reporter>` +
		`<affiliation xmlns="urn:x-mcxloc:1"><group id="` + uri("grp-choir") + `"/></affiliation>`
}

// hasAnasElements demands those of anasElements that every receiver gets.
func hasAnasElements(t *testing.T, text string, code int) {
	t.Helper()
	has(t, text, about("ana"), `<x:user id="`+uri("ana-data")+`"/>`, richSet(code), cellSet(),
		`<x:affiliation><x:group id="`+uri("grp-choir")+`"/></x:affiliation>`)
}

// withPartner is a server whose one partner is played by the test, and where ana has two IDs.
func withPartner(t *testing.T) (*system, *agent) {
	t.Helper()
	home, partner, _ := withLiteralPartners(t, anaData)
	return home, partner
}

// Tables 10.9.2.2-2, -3 and -4.
func TestElementsOfAReport(t *testing.T) {
	t.Parallel()
	home, partner := withPartner(t)
	home.agent("ana").send(report(anasElements(1)))
	answer := func(asker *agent, requester, gist string) string {
		t.Helper()
		asker.send(locationInfo(`<Request RequestId="q1">` + requester + targets("ana") + `</Request>`))
		text := asker.told(gist).Body
		hasAnasElements(t, text, 1)
		has(t, text, `ReportID="q1"`, "<x:user "+aliased("ana", "fa-driver"))
		return text
	}
	has(t, answer(home.agent("desk"), askedAs("desk", "fa-control"), "ana/cab 1"), "<x:requester "+aliased("desk", "fa-control"))
	lacks(t, answer(home.agent("dispatch"), "", "ana 1"), "requester", "label")
	has(t, answer(partner, askedAs(ops, pilot), "ana/cab 1"), "<x:requester "+aliased(ops, pilot))
	has(t, answer(partner, askedBy(ops), "ana/cab 1"), `<x:requester id="`+ops+`"/>`)

	partner.send(requestFor("ana"))
	lacks(t, partner.Accept("MESSAGE").Body, "requester")
}

// NOTE 1 of table 10.9.2.2-4. The client itself names no alias.
func TestReportToAPartnerNamesTheAliasThatWasAskedFor(t *testing.T) {
	t.Parallel()
	home, partner := withPartner(t)
	home.mcs.set("fa-driver", "ana")
	home.reports("ana")
	partner.send(requestFor("fa-driver"))
	has(t, partner.told("ana 1").Body, "<x:user "+aliased("ana", "fa-driver"))
}

// Tables 10.9.2.3-1, -2 and -3.
func TestElementsOfARequest(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana, desk, mcs := r.radio("ana"), r.agent("desk"), r.agent("mcs")
	desk.send(locationInfo(`<Request RequestId="q1" refresh="true">` + askedAs("desk", "fa-control") + targets("fa-driver") + `</Request>`))
	has(t, ana.answers(at(1)).Body, "<mcpttURI>"+uri("ana")+"</mcpttURI>", `<x:alias id="`+uri("fa-driver")+`"/>`,
		"<x:requester "+aliased("desk", "fa-control"))
	desk.told("ana 1")

	r.agent("ben").send(report(at(2)))
	mcs.send(request("ana", "ben"), wantOutcome)
	mcs.located([]string{"ana 1", "ben 2"})
	mcs.send(requestFor("fa-driver"), wantOutcome)
	mcs.located([]string{"ana 1"})
	for _, asker := range []*agent{desk, mcs} {
		has(t, asker.ask(403, "MESSAGE", requestFor()).Header("Warning"), `"192 `)
	}
}

// Tables 10.9.2.5-1, -2 and -3, and 10.9.2.7-1, -2 and -3.
func TestElementsOfASubscriptionAndItsNotification(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ subscriber, requester, device string }{
		{"dispatch", "", "ana"}, {"desk", askedBy("desk"), "ana/cab"}, {partnerLMS, askedBy(ops), "ana/cab"},
	} {
		t.Run(c.subscriber, func(t *testing.T) {
			t.Parallel()
			home, subscriber := withPartner(t)
			if c.subscriber != partnerLMS {
				subscriber = home.agent(c.subscriber)
			}
			subscriber.dialog().refresh(400, profile("subscription", "", c.requester+targets("ana")))
			subscriber.dialog().refresh(403, profile("subscription", `interval="0"`, c.requester+targets()))
			d := subscriber.subscribe(profile("subscription", `interval="0"`, c.requester+targets("ana", "ben")))
			d.told("ana ok", "ben ok")

			home.agent("ana").send(report("<TriggerId>t</TriggerId>", anasElements(1)))
			text := d.told(c.device + " 1").Body
			hasAnasElements(t, text, 1)
			has(t, text, "<TriggerId>t</TriggerId>")
			switch c.subscriber {
			case "dispatch":
				lacks(t, text, "subscriber=", "fa-driver")
			case "desk":
				has(t, text, `subscriber="`+uri("desk")+`"`, aliased("ana", "fa-driver"))
			default:
				has(t, text, aliased("ana", "fa-driver"))
				lacks(t, text, "subscriber=")
			}
			home.agent("ben").burst(3)
			d.told("ben 1", "ben 2", "ben 3")
		})
	}
}

func TestPartnerIsGivenTheSubscribersInterval(t *testing.T) {
	t.Parallel()
	home, partner := withPartner(t)
	home.agent("desk").subscribe(subscribeTo(45, bo, cy))
	has(t, partner.subscribed().first.Body, `interval="45"`, `<requester id="`+uri("desk")+`"/>`, `<user id="`+bo+`"/>`, `<user id="`+cy+`"/>`)
}

// Tables 10.9.2.5-1 and 10.9.2.8-1, and NOTE 2 of 10.9.3.5: no rule names the server, and ana shares with nobody.
func TestServerSubscribesToAGroupAndCancelsWithoutARule(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, `users: [{identity: "sip:ana@mc.example.org", shares-with: []}]`)
	r.agent("cleo").dialog().refresh(403, subscribeTo(0, "grp-fire"))
	d, canceller := r.watch("mcs", "grp-fire", "dan"), r.agent("mcs")
	r.reports("ana")
	d.told("ana 1")

	canceller.send(cancelOwn("grp-fire"))
	canceller.told(cancelResponse, "grp-fire ok")
	r.reports("ana", "dan")
	d.told("grp-fire refused", "dan 2")
	r.followsNothing(mcs)
}

// Table 10.9.2.8-3.
func TestElementsOfAPartnersCancel(t *testing.T) {
	t.Parallel()
	home, partner := withPartner(t)
	cancel := func(attributes, requester, target string) body {
		return profile("cancel-subscription", `id="c1" `+attributes, requester+targets(target))
	}
	partner.subscribe(profile("subscription", `interval="0"`, askedBy(ops)+targets("ana", "ben", "cleo")))
	partner.told("ana ok", "ben ok", "cleo ok")
	partner.subscribe(subscribeTo(0, "dan", "eli"))
	partner.told("dan ok", "eli ok")

	partner.send(cancel("", askedBy(ops), "ana")) // the subscriber
	partner.hears(cancelResponse, "ana ok", "ana refused")
	partner.send(cancel(`owner="`+ops+`"`, askedBy(cy), "ben")) // another user
	partner.hears(cancelResponse, "ben ok", "ben refused")
	partner.ask(403, "MESSAGE", cancel(`owner="`+ops+`"`, "", "cleo"))
	partner.send(cancel("", "", "dan")) // an MC service server
	partner.hears(cancelResponse, "dan ok", "dan refused")

	home.reports("ana", "ben", "cleo")
	partner.told("cleo 3")
	home.reports("dan", "eli")
	partner.told("eli 2")
}

// Table 10.9.2.13-3.
func TestServerFiltersAHistory(t *testing.T) {
	t.Parallel()
	r, ana, _ := recorded(t, 1, 2, 3, 4, 5, 6, 7, 8)
	mcs := r.agent("mcs")
	mcs.recalls(historyOf("ana", `count="2"`+startAt(2)+endAt(7), "even"), "6 4 complete", ana)
	ana.wasAsked("2..7 count=2 even")
	mcs.recalls(historyOf("ana", startAt(7)), "8 7 complete", ana)
	mcs.recalls(profile("history-request", `id="h1"`, askedBy("desk")+targets("ana")), "8 7 6 5 4 3 2 1 complete", ana)
}

// Tables 10.9.2.14-2 and -3.
func TestElementsOfAHistoryReport(t *testing.T) {
	t.Parallel()
	r, ana, desk := recorded(t)
	desk.send(historyOf("ana", ""))
	ana.send(profile("history-report", `id="`+ana.takes("history-request").ID+`" seq="1" `+lastPart, ana.reporter()+
		report("<TriggerId>live</TriggerId>", richSet(2), earlier(cellSet()), `<history-indicator xmlns="urn:x-mcxloc:1"/>`).text+
		report("<TriggerId>stored</TriggerId>", richSet(1)).text))
	toClient := desk.receives(1, "2 1 complete").text()
	toServer := r.agent("mcs").recalls(historyOf("ana", ""), "2 1 complete", ana).text()
	has(t, toClient, `<requester id="`+uri("desk")+`"/>`)
	lacks(t, toServer, "<requester")
	for _, text := range []string{toClient, toServer} {
		live, stored, _ := strings.Cut(text, "<TriggerId>stored</TriggerId>")
		has(t, live, `<user id="`+uri("ana")+`"/>`, "<TriggerId>live</TriggerId>", richSet(2), cellSet(), "history-indicator")
		has(t, stored, richSet(1))
		lacks(t, stored, "history-indicator")
	}
}

// The note to step 1 of 10.9.3.9.2.2.
func TestStatusMayComeBeforeTheHistory(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"desk", "mcs"} {
		r, ana, _ := recorded(t, 1, 2)
		asker := r.agent(name)
		asker.send(historyStatusOf("ana"))
		ana.sumsUp()
		has(t, asker.takes("history-status").message.Body, `count="2"`)
		asker.told("outcome")
		asker.recalls(historyOf("ana", ""), "2 1 complete", ana)
	}
}

// Tables 10.9.2.17-1 and 10.9.2.18-1, through both servers.
func TestElementsOfATemporaryConfiguration(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	radio, desk := abroad.radio(cy), home.agent("desk")
	radio.send(report(label("cab"), at(1)))
	until := `expires-at="` + stamp(time.Now().Add(time.Hour)) + `"`
	for target, want := range map[string][2]string{
		cy + "/cab": {`<user id="` + cy + `" label="cab"/>`, `<user id="` + cy + `"`},
		pilot:       {`<user id="` + cy + `"`, "<user " + aliased(cy, pilot)},
	} {
		desk.send(profile("temporary-configuration", `id="tc1" `+until,
			askedAs("desk", "fa-control")+targets(target)+configuration("Full", every("t", 5)).text))
		request := radio.adjusts("cab").Body
		has(t, request, "<requester "+aliased("desk", "fa-control"), want[0], every("t", 5), until)
		has(t, desk.parameters(triggersApplied, "expiry applied").Body, "<requester "+aliased("desk", "fa-control"), want[1],
			`label="cab"`, `<parameter name="minimum-interval" status="unchanged"/>`)
		desk.concluded()
	}
}

// Table 10.9.2.18-1.
func TestConfiguredUsersOwnAliasIsPassedOn(t *testing.T) {
	t.Parallel()
	home, abroad := twoSystems(t, everything, "")
	desk := home.agent("desk")
	for alias, radio := range map[string]*agent{"fa-driver": home.radio("ana"), pilot: abroad.radio(cy)} {
		desk.send(temporarily("", every("t", 5), radio.id))
		radio.send(profile("temporary-configuration-response", `id="`+idIn(t, radio.Accept("MESSAGE"))+`"`,
			`<reporter><user `+aliased(radio.id, alias)+`</reporter><parameter name="expiry" status="applied"/>`))
		has(t, desk.parameters("expiry applied").Body, aliased(radio.id, alias))
		desk.concluded()
	}
}

// Table 10.9.2.17-1.
func TestDeviceIsToldByWhichAliasItIsConfigured(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	ana := r.radio("ana")
	r.agent("desk").send(temporarily("", every("t", 5), "fa-driver"))
	has(t, ana.adjusts("").Body, `<user id="`+ana.id+`"`, `<alias id="`+uri("fa-driver")+`"`)
}
