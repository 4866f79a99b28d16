package lms

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/internal/testkit/testtoken"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// The SIP identities of two radios, which say nothing of who holds them.
const (
	radioA = "sip:+15550100@ims.example.org"
	radioB = "sip:+15550101@ims.example.org"
)

// core is a made-up S-CSCF, and the identity management server that signs its users' tokens.
type scscf struct {
	*agent
	signer *testtoken.Signer
	file   string
}

// behindCore starts a server that believes the core's tokens. The text "[core]" in more is the core's address.
func behindCore(t testing.TB, tokens, more string) (*rig, *scscf) {
	t.Helper()
	peer, signer := siptest.New(t, "tcp"), testtoken.New(t)
	file := usual + "tokens: {keys: " + signer.KeyFile() + tokens + "}\n" + strings.ReplaceAll(more, "[core]", peer.Address())
	r := serve(t, file)
	return r, &scscf{r.agentOn(peer, "sip:scscf.ims.example.org"), signer, file}
}

func tokenInfo(token, client string) body {
	return info(`<mcptt-access-token type="Normal"><mcpttString>` + token + `</mcpttString></mcptt-access-token>` +
		`<mcptt-client-id type="Normal"><mcpttString>urn:uuid:` + client + `</mcpttString></mcptt-client-id>`)
}

func (c *scscf) tokenOf(name string) body { return tokenInfo(c.signer.For(uri(name)), name) }

// innerRegister is a client's REGISTER as the S-CSCF passes it on.
func innerRegister(identity, instance string, expires int, b body) body {
	text := "REGISTER sip:ims.example.org SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.9:5060;branch=z9hG4bK1\r\n" +
		"From: <" + identity + ">;tag=1\r\nTo: <" + identity + ">\r\nCall-ID: call-" + instance + "\r\nCSeq: 2 REGISTER\r\n" +
		`Contact: <sip:127.0.0.9>;+sip.instance="<urn:uuid:` + instance + `>";expires=` + strconv.Itoa(expires) + "\r\n"
	if b.kind != "" {
		text += "Content-Type: " + b.kind + "\r\n"
	}
	return body{"message/sip", text + "Content-Length: " + strconv.Itoa(len(b.text)) + "\r\n\r\n" + b.text}
}

// tells sends a third-party REGISTER.
func (c *scscf) tells(status int, identity string, expires int, b body, lines ...string) *siptest.Message {
	c.rig.t.Helper()
	return c.ask(status, "REGISTER", b, append([]string{
		"To: <" + identity + ">", "P-Asserted-Identity", "Contact: [contact]", "Expires: " + strconv.Itoa(expires),
	}, lines...)...)
}

// logsOn has a user log on at a radio, and takes the configuration.
func (c *scscf) logsOn(name, identity string) *siptest.Message {
	c.rig.t.Helper()
	c.tells(200, identity, 600000, innerRegister(identity, "radio", 600000, c.tokenOf(name)))
	return c.as(name).configured()
}

// as is the core passing on what an identity sends, and taking what goes there.
func (c *scscf) as(identity string) *agent { return c.rig.agentOn(c.Peer, identity) }

func settings(client string) body {
	return body{"application/poc-settings+xml", `<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="urn:uuid:` +
		client + `"><am-settings><answer-mode>automatic</answer-mode></am-settings></entity></poc-settings>`}
}

func (a *agent) publishes(status int, b body, lines ...string) *siptest.Message {
	a.rig.t.Helper()
	return a.ask(status, "PUBLISH", b, append([]string{"Event: poc-settings", "Expires: 4294967295"}, lines...)...)
}

// reload gives the server baseFile and then the given YAML.
func (r *rig) reload(yaml string) { r.t.Helper(); r.reloadFile(baseFile + yaml) }

func (r *rig) reloadFile(text string) (deferred []string) {
	r.t.Helper()
	config, _, err := LoadConfig(writeFile(r.t, text))
	if err == nil {
		config.Data = r.server.config.Data
		deferred, err = r.server.Reload(config)
	}
	if err != nil {
		r.t.Fatal(err)
	}
	return deferred
}

// audited returns a line for each audit entry of an action.
func (r *rig) audited(action journal.Action) (lines []string) {
	r.t.Helper()
	if err := r.server.store.Records(0, func(record *journal.Record) error {
		if a := record.Audit; a != nil && a.Action == action {
			lines = append(lines, fmt.Sprint(a.Requester, " ", a.Allowed, " ", a.Refused))
		}
		return nil
	}); err != nil {
		r.t.Fatal(err)
	}
	return lines
}
