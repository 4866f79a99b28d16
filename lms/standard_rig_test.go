package lms

import (
	"io"
	"mime"
	mimeparts "mime/multipart"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// Made-up clients that know only TS 24.379 clause 13, behind an IMS core. Their SIP identities are not their MC service IDs.
const (
	standardPSI = "sip:mcptt-pf@mc.example.org"
	anaIMPU     = "sip:+15550100@ims.example.org"
	benIMPU     = "sip:+15550101@ims.example.org"
	deskIMPU    = "sip:+15550102@ims.example.org"

	standardFile = `identity: ` + standardPSI + `
domain: mc.example.org
listen: [tcp://127.0.0.1:0]
trusted: [127.0.0.1]
strict: true
users:
  - {identity: "` + anaIMPU + `", ids: ["sip:ana@mc.example.org"]}
  - {identity: "` + benIMPU + `", ids: ["sip:ben@mc.example.org"], shares-with: ["sip:chief@mc.example.org"]}
  - {identity: "` + deskIMPU + `", ids: ["sip:desk@mc.example.org"]}
policy: [{who: ["sip:desk@mc.example.org"], may: [request, configure], targets: ["sip:*@mc.example.org"]}]
`
)

// imsCore is the one hop that all clients are behind, so it sees all that reaches any of them, in order.
type imsCore struct {
	*siptest.Peer
	t       *testing.T
	rig     *rig
	service string
}

func inEachService(t *testing.T, test func(*testing.T, *imsCore)) {
	for _, service := range []string{"mcptt", "mcdata", "mcvideo"} {
		t.Run(service, func(t *testing.T) {
			t.Parallel()
			c := &imsCore{siptest.New(t, "tcp"), t, &rig{t: t, disk: &disk{MemFS: vfs.NewCrashableMem()}}, service}
			c.rig.startFile(standardFile + "proxy: " + c.Address() + "\n")
			test(t, c)
			c.rig.until("nothing is on its way", func(s *Server) bool {
				return !s.exchange.Busy() && !s.triggers.Busy() && peek(s.devconf, "pushes.byDevice").Len() == 0
			})
			for len(c.Requests()) > 0 {
				t.Errorf("a client was sent more:\n%s", <-c.Requests())
			}
		})
	}
}

func (c *imsCore) icsi() string { return "urn:urn-7:3gpp-service.ims.icsi." + c.service }

func (c *imsCore) byICSI() string {
	return `*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.` + c.service + `";require;explicit`
}

func (c *imsCore) byTag() string { return "*;+g.3gpp." + c.service + ";require;explicit" }

// from sends a client's MESSAGE to the participating function.
func (c *imsCore) from(impu string, status int, b body, lines ...string) *siptest.Message {
	c.t.Helper()
	b = b.in(c.service)
	return c.Ask(c.rig.addr, status, "MESSAGE "+standardPSI+` SIP/2.0
Via: [via]
Max-Forwards: 69
From: <sip:anonymous@anonymous.invalid>;tag=[unique]
To: <`+standardPSI+`>
Call-ID: [unique]
CSeq: 1 MESSAGE
P-Asserted-Identity: <`+impu+`>
Content-Type: `+b.kind+"\n"+strings.Join(lines, "\n"), b.text)
}

// asks sends a request or configuration of an authorised client (13.3.3.2, 13.3.2.2).
func (c *imsCore) asks(impu string, status int, b body) *siptest.Message {
	c.t.Helper()
	return c.from(impu, status, b, "Accept-Contact: "+c.byICSI(), "P-Preferred-Service: "+c.icsi())
}

// logsOn returns the configuration that follows.
func (c *imsCore) logsOn(impu, name string) string {
	c.t.Helper()
	c.Ask(c.rig.addr, 200, `REGISTER sip:mc.example.org SIP/2.0
Via: [via]
Max-Forwards: 69
From: <`+impu+`>;tag=[unique]
To: <`+impu+`>
Call-ID: [unique]
CSeq: 1 REGISTER
P-Asserted-Identity: <`+impu+`>
Contact: <sip:ue@[local];transport=tcp>;+g.3gpp.`+c.service+`
Expires: 600`, "")
	_, flow := c.passes(impu, name, "<Configuration ")
	c.rig.settled(name)
	return flow
}

// takes accepts a MESSAGE, whose header must be that of clause 13.
func (c *imsCore) takes(impu, acceptContact string) *siptest.Message {
	c.t.Helper()
	m := c.Accept("MESSAGE")
	same(c.t, []string{m.Start}, "MESSAGE "+impu+" SIP/2.0")
	same(c.t, m.Headers("Accept-Contact"), acceptContact)
	same(c.t, m.Headers("P-Asserted-Service"), c.icsi())
	same(c.t, m.Headers("P-Asserted-Identity"), "<"+standardPSI+">")
	lacks(c.t, m.String(), profileType)
	return m
}

// passes takes a configuration or a request (13.2.2, 13.2.3.1): an info body that names the user, and then the flow.
func (c *imsCore) passes(impu, name, element string) (info, flow string) {
	c.t.Helper()
	m := c.takes(impu, c.byICSI())
	kind, parameters, _ := mime.ParseMediaType(m.Header("Content-Type"))
	same(c.t, m.Headers("Content-Type"), "multipart/mixed;boundary="+parameters["boundary"])
	types, texts := []string{kind}, []string(nil)
	for parts := mimeparts.NewReader(strings.NewReader(m.Body), parameters["boundary"]); ; {
		part, err := parts.NextPart()
		if err != nil {
			break
		}
		text, _ := io.ReadAll(part)
		types, texts = append(types, part.Header.Get("Content-Type")), append(texts, string(text))
	}
	same(c.t, types, "multipart/mixed", c.named(infoType), c.named(locationType))
	has(c.t, texts[0], c.named(`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0">`), c.named(requestURI(name)))
	has(c.t, texts[1], c.named(`<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"`), element)
	return texts[0], texts[1]
}

// relays takes a report for the desk (13.2.4.1), which must come alone.
func (c *imsCore) relays(want string) string {
	c.t.Helper()
	m := c.takes(deskIMPU, c.byTag())
	same(c.t, m.Headers("Content-Type"), c.named(locationType))
	same(c.t, gist(c.t, m), want)
	has(c.t, m.Body, c.named(`xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"`), c.named("<mcptt-reporting-uri>"))
	return m.Body
}

// named turns a name of MCPTT into that of the service.
func (c *imsCore) named(text string) string { return strings.ReplaceAll(text, "mcptt", c.service) }
