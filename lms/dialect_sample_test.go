package lms

import (
	"os"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

const (
	sampleAlice = "sip:alice@mcx.test"
	sampleBob   = "sip:bob@mcx.test"
)

func sampleText(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("../testdata/samples/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// sampleServer believes From, since the samples assert no identity.
func sampleServer(t *testing.T) *rig {
	t.Helper()
	r := &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}}
	r.startFile("identity: sip:mcptt@mcx.test\ndomain: mcx.test\nlisten: [udp://127.0.0.1:0, tcp://127.0.0.1:0]\nlab: true\nreporting: {}\n")
	return r
}

// replay sends a sample: a bare body in a MESSAGE, and a whole message with only its address changed.
func (a *agent) replay(t *testing.T, name string) {
	t.Helper()
	if text := sampleText(t, name); strings.HasSuffix(name, ".xml") {
		a.send(body{locationType, text})
	} else {
		a.Write(a.rig.addr, strings.ReplaceAll(text, "127.0.0.1:5070", a.Addr()))
		a.Response(200)
	}
}

func codes(latitude, longitude string) string {
	return strings.NewReplacer("4553932", latitude, "106931", longitude).Replace(parisLongitude + parisLatitude)
}

func TestSampleReports(t *testing.T) {
	t.Parallel()
	bilbao := codes("4032404", "16640435") // 43.263, -2.935
	for name, c := range map[string]struct {
		user    string
		reading []string
	}{
		"report-lone-body.sip":    {sampleAlice, []string{bilbao, "time-of-receipt", ecgi}},
		"report-flat-dialect.xml": {sampleAlice, []string{bilbao, "time-of-receipt", ecgi}},
		"report-nested-ext.xml": {sampleBob, []string{
			codes("4473924", "93206"), "<twobytes>-12<", "<FunctionalAlias>sip:driver@mcx.test<", // 48, 2
			"</CurrentCoordinate><anyExt><locTimestamp>2026-09-25T10:00:00Z<",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := sampleServer(t)
			r.agentOn(siptest.New(t, "udp"), c.user).replay(t, name)
			desk := r.agent("sip:desk@mcx.test")
			desk.send(request(c.user))
			has(t, desk.Accept("MESSAGE").Body, append(c.reading, about(c.user))...)
		})
	}
}

func TestSampleRequestAndItsAnswerWithoutAFix(t *testing.T) {
	t.Parallel()
	r := sampleServer(t)
	alice, bob := r.agentOn(siptest.New(t, "udp"), sampleAlice), r.radio(sampleBob)
	bob.send(report(at(1)))
	alice.replay(t, "request-with-filter.sip")
	id, m := bob.asked()
	has(t, m.Body, `refresh="true"`, "<AreaIdentifier>t4</AreaIdentifier><AreaIn>true</AreaIn>")
	bob.send(body{locationType, sampleText(t, "report-no-fix.xml")}.edited(`"r1"`, `"`+id+`"`))
	has(t, alice.told(sampleBob+" -").Body, `ReportID="r1"`)

	alice.send(request(sampleBob))
	alice.told(sampleBob + " 1")
}

func TestSampleConfigurations(t *testing.T) {
	t.Parallel()
	reading := func(element, interval string, period int) string {
		return "<NonEmergencyLocationInformation><" + element + "/><minimumIntervalLength>" + interval + "</minimumIntervalLength>" +
			"</NonEmergencyLocationInformation><TriggeringCriteria>" + every("periodic", period) + "<GeographicalAreaChange/></TriggeringCriteria>"
	}
	r := sampleServer(t)
	alice, bob := r.radio(sampleAlice), r.radio(sampleBob)
	desk := r.agent("sip:desk@mcx.test")
	desk.send(multipart(list(sampleBob), body{locationType, sampleText(t, "configuration-old-spelling.xml")}))
	has(t, bob.configured().Body, reading("GeographicalCoordinate", "5", 10))
	_, parts, _ := strings.Cut(sampleText(t, "configuration-misplaced-interval.sip"), "\r\n\r\n")
	desk.send(body{`multipart/mixed;boundary="locparts"`, parts})
	has(t, alice.configured().Body, reading("ServingEcgi", "30", 30))
}

func TestSampleInfo(t *testing.T) {
	t.Parallel()
	r := sampleServer(t)
	info, called, caller := body{infoType, sampleText(t, "info-bare-values.xml")}, r.agent("tel:1001"), r.agent("tel:1002")
	called.send(multipart(info, report(at(1))))
	ask := multipart(info, locationInfo(`<Request RequestId="q1"/>`))
	called.ask(403, "MESSAGE", ask)
	caller.send(ask)
	caller.told("tel:1001 1 emergency")
}
