package lms

import (
	"regexp"
	"testing"
	"time"
)

func TestStandardClientIsConfiguredReportsAndAnswers(t *testing.T) {
	t.Parallel()
	inEachService(t, func(t *testing.T, c *imsCore) {
		configuration := c.logsOn(anaIMPU, "ana")
		has(t, configuration, `ConfigScope="Full"`, "<GeographicalCoordinate/>", "<PeriodicReport TriggerId=")
		lacks(t, configuration, "urn:x-mcxloc", "<minimumIntervalLength>0<")

		// An older client's report has no service header and no timestamp. A newer one's has both.
		c.from(anaIMPU, 200, fired("periodic", 1))
		c.asks(deskIMPU, 200, request("ana"))
		has(t, c.relays("ana 1"), `ReportID="q1"`)
		newer := []string{"Accept-Contact: " + c.byTag(), "P-Preferred-Service: " + c.icsi()}
		for i, lines := range [][]string{nil, newer} {
			c.asks(deskIMPU, 200, freshRequest("ana"))
			info, flow := c.passes(anaIMPU, "ana", `refresh="true"`)
			has(t, info, c.named(`<mcptt-calling-user-id type="Normal"><mcpttURI>`+uri("desk")+`<`))
			set := []string{at(2), about("ana") + aged(3, -time.Minute)}[i]
			c.from(anaIMPU, 200, answerTo(requestID.FindStringSubmatch(flow)[1], set), lines...)
			has(t, c.relays([]string{"ana 2", "ana 3"}[i]), `ReportID="q1"`)
		}
	})
}

func TestStandardRequesterHearsNothingOfSilentTargets(t *testing.T) {
	t.Parallel()
	inEachService(t, func(_ *testing.T, c *imsCore) {
		c.from(anaIMPU, 200, report(at(1)))
		c.from(benIMPU, 200, report(at(2))) // who does not share with the desk
		c.asks(deskIMPU, 200, request("ben", "sip:nobody@elsewhere.example.net", "ana"))
		c.relays("ana 1")
	})
}

func TestStandardClientLocatesAnAlias(t *testing.T) {
	t.Parallel()
	inEachService(t, func(t *testing.T, c *imsCore) {
		mcs := newOwner(t, "127.0.0.1:0", map[string][]string{"fa-driver": {"ana"}})
		c.rig.stop()
		c.rig.startFile(standardFile + mcs.servers()) // with no proxy, so that the alias's owner is reached
		c.from(anaIMPU, 200, report(at(1)))
		alias := `<anyExt><location-of-functional-alias-URI type="Normal"><mcpttURI>` + uri("fa-driver") +
			`</mcpttURI></location-of-functional-alias-URI></anyExt>`
		c.asks(deskIMPU, 200, multipart(info(alias), locationInfo(`<Request RequestId="q1"/>`)))
		has(t, c.relays("ana 1"), `ReportID="q1"`)
	})
}

func TestStandardClientConfiguresAnother(t *testing.T) {
	t.Parallel()
	filledIn := regexp.MustCompile(`<TravelledDistance TriggerId="([^"]+)">200<`)
	inEachService(t, func(t *testing.T, c *imsCore) {
		c.logsOn(anaIMPU, "ana")
		c.asks(deskIMPU, 200, multipart(list("ana"), configuration("Full", `<TravelledDistance TriggerId="">200</TravelledDistance>`)))
		_, flow := c.passes(anaIMPU, "ana", `ConfigScope="Full"`)
		id := filledIn.FindStringSubmatch(flow)
		if id == nil {
			t.Fatalf("the trigger has no ID in:\n%s", flow)
		}
		c.from(anaIMPU, 200, fired(id[1], 1))
		c.relays("ana 1")

		c.asks(deskIMPU, 200, multipart(list("ana"), configuration("Full", "")))
		_, flow = c.passes(anaIMPU, "ana", `ConfigScope="Full"`)
		lacks(t, flow, ">200<")
	})
}

func TestStandardWarnings(t *testing.T) {
	t.Parallel()
	const (
		unknown      = "141 user unknown to the participating function"
		noTargets    = "nvalid location request target client list"
		noRequest    = " user not authorized to request location information"
		noConfigures = " user not authorized to request location configuration changes"
	)
	warnings := map[string][3]string{
		"mcptt":   {"192 i" + noTargets, "193" + noRequest, "194" + noConfigures},
		"mcdata":  {"244 I" + noTargets, "245" + noRequest, "246" + noConfigures},
		"mcvideo": {"191 I" + noTargets, "192" + noRequest, "193" + noConfigures},
	}
	inEachService(t, func(t *testing.T, c *imsCore) {
		refused := func(impu string, b body, status int, warning string) {
			t.Helper()
			same(t, c.asks(impu, status, b).Headers("Warning"), `399 mc.example.org "`+warning+`"`)
		}
		// Each refusal is for the first check that fails, of sender, targets and right.
		for i, flow := range []body{locationInfo(`<Request RequestId="q1"/>`), configuration("Full", every("t", 5))} {
			refused("sip:+15550199@ims.example.org", flow, 404, unknown)
			refused(anaIMPU, flow, 403, warnings[c.service][0])
			refused(anaIMPU, multipart(list(), flow), 403, warnings[c.service][0])
			refused(anaIMPU, multipart(list("desk"), flow), 403, warnings[c.service][1+i])
		}
	})
}
