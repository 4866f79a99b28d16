package fleet

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// client has no goroutine and no timer, so that hundreds of thousands cost little.
type client struct {
	number  int    // from 0
	address string // its identity, in angle brackets
	socket  *socket
	cseq    atomic.Uint32

	// These say that the server may hold something to take back. One step of the roll writes them at a time.
	registered, affiliated bool

	mu          sync.Mutex
	reportTo    sip.Identity        // who configured it (TS 24.379 13.3.4.2)
	trigger     xmlschema.TriggerID // that its reports name
	route       string              // the Service-Route
	credentials *credentials        // nil until it is needed
}

func (c *client) identity() sip.Identity { return sip.Identity(c.address[1 : len(c.address)-1]) }

// send sends a request in the client's name, and registers anew if the core asks for that. The timeout covers all of it.
func (f *Fleet) send(ctx context.Context, c *client, to sip.Destination, request sip.Request) (*sip.Response, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, f.config.Timeout, sip.ErrTimeout)
	defer cancel()
	response, err := f.authenticated(ctx, c, to, request)
	if !sip.Restoration(err) || request.Method == sip.Register || f.config.NoRegister {
		return response, err
	}
	if err := f.register(ctx, c, registrationExpiry); err != nil {
		return nil, err
	}
	return f.authenticated(ctx, c, to, request)
}

// authenticated sends a request in the client's name, and answers challenges.
func (f *Fleet) authenticated(ctx context.Context, c *client, to sip.Destination, request sip.Request) (*sip.Response, error) {
	if request.Method != sip.Register && to.Address == c.socket.lms.To.Address {
		c.mu.Lock()
		to.Route = c.route
		c.mu.Unlock()
	}
	header := request.Header
	if request.Method != sip.Register && (f.config.BehindCore || to.Route != "") {
		header = requester.Completed(header, mcsip.ClientHeader(c.identity(), f.config.Service, f.config.SIP.Header))
	}
	if f.config.SIP.PrivateIdentity == "" {
		header = append(slices.Clip(header), sip.Field{Name: "P-Asserted-Identity", Value: c.address})
	}
	from := c.address + ";tag=" + strconv.FormatUint(rand.Uint64(), 36)
	for round := 0; ; round++ {
		request.Header = slices.Concat(header, sip.Header{
			{Name: "From", Value: from},
			{Name: "CSeq", Value: strconv.FormatUint(uint64(c.cseq.Add(1)), 10) + " " + string(request.Method)},
		}, f.authorisation(c, to, request))
		response, err := c.socket.lms.Endpoint.Send(ctx, to, request)
		refusal, refused := errors.AsType[*sip.Refusal](err)
		if !refused || round == maxChallenges || !f.learn(c, to, refusal) {
			return response, err
		}
	}
}

// report sends where the client is: on its own account, or to answer a request.
func (f *Fleet) report(ctx context.Context, c *client, answering *xmlschema.Request) error {
	now := time.Now()
	report := xmlschema.Report{Service: f.config.Service, Emergency: f.config.Emergency, Location: f.config.Motion(c.number, now.Sub(f.born))}
	report.Location.Time = now
	c.mu.Lock()
	to, trigger := c.reportTo, c.trigger
	c.mu.Unlock()
	switch {
	case answering == nil:
		report.Triggers = []xmlschema.TriggerID{trigger}
	case answering.ID == "":
		report.Triggers = []xmlschema.TriggerID{"on-demand"}
	default:
		report.ID = answering.ID
	}
	request, err := mcsip.MessageIn(f.config.Release, string(to), f.config.Service, xmlschema.LMCToLMS, &report)
	if err == nil {
		_, err = f.send(ctx, c, c.socket.lms.To, request)
	}
	return err
}
