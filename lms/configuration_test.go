package lms

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func reportingEvery(period string) string {
	return usual + "reporting: {elements: [coordinates], triggers: [{id: tick, kind: periodic, every: " + period + "}]}\n"
}

// isLeftAlone shows that no configuration is due, by a request that must come first.
func (a *agent) isLeftAlone() {
	a.rig.t.Helper()
	a.rig.settled(a.id)
	a.rig.agent("desk").send(freshRequest(a.id))
	a.asked()
}

func TestDefaultConfigurationFollowsRegister(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			ana := serve(t, usual).agentOn(siptest.New(t, transport), "ana")
			has(t, ana.register().String(),
				"MESSAGE sip:peer@"+ana.Addr(), "To: <sip:ana@mc.example.org>", "P-Asserted-Identity: <sip:lms@mc.example.org>",
				`Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit`,
				"Content-Type: multipart/mixed;boundary=", "<mcpttURI>sip:ana@mc.example.org</mcpttURI>",
				`<Configuration ConfigScope="Full">`, `<PeriodicReport TriggerId="periodic">30</PeriodicReport>`,
				`<TravelledDistance TriggerId="distance">50</TravelledDistance>`,
				`<PeriodicReport TriggerId="emergency-periodic">5</PeriodicReport>`)
		})
	}
}

func TestConfigurationFromTheFile(t *testing.T) {
	t.Parallel()
	has(t, serve(t, reportingEvery("7s")).agent("ana").register().Body,
		`<Configuration ConfigScope="Full"><NonEmergencyLocationInformation><GeographicalCoordinate/>`+
			`<minimumIntervalLength>1</minimumIntervalLength></NonEmergencyLocationInformation>`+
			`<TriggeringCriteria><PeriodicReport TriggerId="tick">7</PeriodicReport><GeographicalAreaChange/></TriggeringCriteria></Configuration>`)
}

func TestChangedFileIsSentAgain(t *testing.T) {
	t.Parallel()
	r := serve(t, reportingEvery("7s"))
	ana := r.agent("ana")
	ana.register()
	r.restart(reportingEvery("8s"))
	has(t, ana.configured().Body, `"tick">8<`)
	r.restart(usual + "reporting: {}\n")
	has(t, ana.configured().Body, `<Configuration ConfigScope="Full"><TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria></Configuration>`)
	r.crash(usual + "reporting: {}\n")
	ana.isLeftAlone()
}

func TestOnlyARestartedClientIsConfiguredAgain(t *testing.T) {
	t.Parallel()
	ana := serve(t, usual).agent("ana")
	ana.register("Call-ID: one")
	ana.askToRegister(200, "Call-ID: one", "CSeq: 2 REGISTER")
	ana.isLeftAlone()
	ana.register("Call-ID: two")
}

func TestConfigurationGoesBeforeTheFirstRequestOnly(t *testing.T) {
	t.Parallel()
	r := serve(t, usual+"request-timeout: 1m\n")
	ana := r.agent("ana")
	ana.send(report(at(1)))
	desk := r.agent("desk")
	desk.send(freshRequest("ana"))
	ana.told("configuration", "request")
	// A configuration that is answered too slowly goes again.
	siptest.Eventually(t, "a request comes alone", func() bool {
		desk.send(freshRequest("ana"))
		first, _ := ana.take(1)
		if first[0] == "configuration" {
			ana.asked()
		}
		return first[0] == "request"
	})
}

func TestRefusedConfigurationIsNotRepeated(t *testing.T) {
	t.Parallel()
	ana := serve(t, usual).agent("ana")
	ana.askToRegister(200)
	ana.Request("MESSAGE").Reply(415)
	ana.isLeftAlone()
}

func TestLostConfigurationIsRepeated(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	// What the user's former device was told must not hide that the new one was told nothing.
	former, ana := r.agent("ana"), r.agent("ana")
	former.register(instance("aa"))
	former.send(report(at(1)))
	former.askToRegister(200, instance("aa"), "Expires: 0")
	ana.askToRegister(200, instance("bb"))
	ana.Request("MESSAGE").Reply(503)
	siptest.Eventually(t, "a sweep sends it again", func() bool {
		r.server.rt.Locked(r.server.sweep)
		return len(ana.Requests()) > 0
	})
	ana.configured()
}
