//go:build unix

package e2e

import (
	"context"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/emiago/sipgo"
	"github.com/emiago/sipgo/sip"

	"github.com/mcxloc/mcxloc/internal/testkit/proctest"
	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

// sipgoClient is a user whose transports, transactions and digest are all sipgo's. It answers every request with 200.
type sipgoClient struct {
	t         *testing.T
	user      string
	server    proctest.Port
	transport string
	contact   proctest.Port
	client    *sipgo.Client

	mu       sync.Mutex
	received []*sip.Request
}

func startSipgo(t *testing.T, server proctest.Port, transport, user string) *sipgoClient {
	t.Helper()
	c := &sipgoClient{t: t, user: user, server: server, transport: transport, contact: proctest.FreePort(t)}
	ua, err := sipgo.NewUA()
	c.must(err)
	t.Cleanup(func() { _ = ua.Close() })
	uas, err := sipgo.NewServer(ua)
	c.must(err)
	uas.OnMessage(c.accept)
	uas.OnNotify(c.accept)

	options := []sipgo.ClientOption{sipgo.WithClientHostname("127.0.0.1")}
	// Over TCP it is reached on the connection that it opens. Over UDP it must send from its contact.
	if transport == "udp" {
		socket, err := net.ListenPacket("udp", c.contact.Addr())
		c.must(err)
		t.Cleanup(func() { _ = socket.Close() })
		go func() { _ = uas.ServeUDP(socket) }()
		siptest.Eventually(t, "sipgo knows its socket", func() bool {
			conn, _ := ua.TransportLayer().GetConnection("udp", c.contact.Addr())
			return conn != nil
		})
		options = append(options, sipgo.WithClientConnectionAddr(c.contact.Addr()))
	}
	c.client, err = sipgo.NewClient(ua, options...)
	c.must(err)
	return c
}

func (c *sipgoClient) must(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *sipgoClient) accept(request *sip.Request, transaction sip.ServerTransaction) {
	// If the answer is lost, the server sends nothing more, and the test fails on that.
	_ = transaction.Respond(sip.NewResponseFromRequest(request, sip.StatusOK, "OK", nil))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.received = append(c.received, request)
}

// await waits for a request whose body holds a text.
func (c *sipgoClient) await(method sip.RequestMethod, text string) {
	c.t.Helper()
	siptest.Eventually(c.t, "sipgo takes a "+method.String()+" with "+text, func() bool {
		c.mu.Lock()
		defer c.mu.Unlock()
		return slices.ContainsFunc(c.received, func(r *sip.Request) bool { return r.Method == method && strings.Contains(string(r.Body()), text) })
	})
}

func (c *sipgoClient) uri(text string) (uri sip.Uri) {
	c.t.Helper()
	c.must(sip.ParseUri(text, &uri))
	return uri
}

// ask sends a request that must be challenged, and then be accepted with the user's password.
func (c *sipgoClient) ask(method sip.RequestMethod, target, to, body string, headers ...sip.Header) {
	c.t.Helper()
	name, _ := nameAndDomain(c.user)
	request := sip.NewRequest(method, c.uri(target))
	from := &sip.FromHeader{Address: c.uri(c.user), Params: sip.NewParams()}
	from.Params.Add("tag", sip.GenerateTagN(8))
	contact := &sip.ContactHeader{Address: c.uri("sip:" + name + "@" + c.contact.Addr() + ";transport=" + c.transport)}
	for _, header := range append(headers, from, &sip.ToHeader{Address: c.uri(to)}, contact) {
		request.AppendHeader(header)
	}
	request.SetBody([]byte(body))
	request.SetTransport(strings.ToUpper(c.transport))
	request.SetDestination(c.server.Addr())

	ctx, cancel := context.WithTimeout(c.t.Context(), siptest.Patience)
	defer cancel()
	challenge, err := c.client.Do(ctx, request)
	c.must(err)
	if challenge.StatusCode != sip.StatusUnauthorized {
		c.t.Fatalf("want a challenge, got\n%s", challenge)
	}
	response, err := c.client.DoDigestAuth(ctx, request, challenge, sipgo.DigestAuth{Username: name, Password: passwordOf(c.user)})
	c.must(err)
	if response.StatusCode != sip.StatusOK {
		c.t.Fatalf("want 200, got\n%s", response)
	}
}

func TestSipgoReportsAndSubscribes(t *testing.T) {
	overEachTransport(t, func(t *testing.T, transport string) {
		lms, expires := startForStacks(t), sip.NewHeader("Expires", "600")
		dispatcher := startSipgo(t, lms.Port, transport, desk)
		dispatcher.ask(sip.SUBSCRIBE, lmsID, lmsID, subscriptionTo(ana),
			expires, sip.NewHeader("Event", "mcx-location"), sip.NewHeader("Content-Type", "application/vnd.mcxloc+xml"))
		dispatcher.await(sip.NOTIFY, `result="ok"`)

		radio := startSipgo(t, lms.Port, transport, ana)
		radio.ask(sip.REGISTER, "sip:"+homeDomain, ana, "", expires)
		radio.await(sip.MESSAGE, "<PeriodicReport")
		radio.ask(sip.MESSAGE, lmsID, lmsID, numberedReport(4711, ""),
			sip.NewHeader("Content-Type", "application/vnd.3gpp.mcptt-location-info+xml"))
		dispatcher.await(sip.NOTIFY, "<threebytes>4711<")
		checkStored(t, lms, fix{ana, 4711})
	})
}
