package lmc_test

import (
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestNewRefusesWhatCannotWork(t *testing.T) {
	t.Parallel()
	address, err := sip.ParseAddress(siptest.New(t, "udp").Address())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		config lmc.Config
		want   string
	}{
		{lmc.Config{Server: address}, "needs a user and a server"},
		{lmc.Config{User: ana}, "needs a user and a server"},
		{lmc.Config{User: "tel:+15550100", Server: address}, "the server's identity must be given"},
		{lmc.Config{User: ana, Server: address, Label: "a\x1bb"}, "label"},
		{lmc.Config{User: ana, Server: address, Label: xmlschema.Label(strings.Repeat("x", 513))}, "label"},
	} {
		_, err := lmc.New(t.Context(), c.config)
		failsWith(t, err, c.want)
	}
}

func TestOnlyTheServersHostIsObeyed(t *testing.T) {
	t.Parallel()
	for _, transport := range []string{"udp", "tcp"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			r := movingRadio(t, lmc.Config{})
			stranger := siptest.NewAt(t, transport, "127.0.0.2:0")
			for _, flow := range []string{`<Request RequestId="q1"/>`, `<Configuration/>`} {
				refusal := stranger.Ask(r.contact, 403, head("MESSAGE", locationType), locationInfo(flow))
				contains(t, refusal.Header("Warning"), "only from the client's server")
			}
			r.play(place(1))
			r.expect(1, "<TriggerId>far</TriggerId>")
			r.finish()
		})
	}
}

func TestBadRequestsGetTheirAnswers(t *testing.T) {
	t.Parallel()
	r := movingRadio(t, lmc.Config{})
	contains(t, r.Ask(r.contact, 200, head("OPTIONS", "text/plain"), "").Header("Accept"), locationType)
	contains(t, r.Ask(r.contact, 405, head("PUBLISH", "text/plain"), "").Header("Allow"), "MESSAGE")
	r.tell(415, "text/plain", "hello")
	r.tell(400, locationType, "<location-info")
	r.tell(415, profileType, `<cancel-subscription xmlns="urn:x-mcxloc:1" id="c1"><targets><user id="`+ben+`"/></targets></cancel-subscription>`)
	r.tell(481, locationType, relayed("never-asked", ben, 1, ""))
	r.play(place(1))
	r.expect(1)
	r.finish()
}
