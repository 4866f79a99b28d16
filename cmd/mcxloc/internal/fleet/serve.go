package fleet

import (
	"context"
	"strings"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	answerers = 128
	// spareRequests may wait beyond one for each client.
	spareRequests = 1_000
)

// requests holds the location requests that await their report. They have workers of their own, so that they neither
// wait behind the load nor take its places.
type requests struct {
	workers sync.WaitGroup
	giveUp  context.CancelFunc

	mu      sync.Mutex
	waiting chan request
	over    bool
}

type request struct {
	of *client
	id xmlschema.RequestID
}

func (f *Fleet) handle(server *requester.Link, in *sip.Incoming) {
	allow := sip.Field{Name: "Allow", Value: "MESSAGE, OPTIONS"}
	var err error
	switch {
	case !server.Carried(in):
		err = sip.Refuse(sip.StatusForbidden, "requests are taken only from the client's server")
	case in.Method == sip.Options:
		in.Accept(allow, f.accept())
	case in.Method == sip.Message:
		err = f.message(in)
	default:
		err = sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow)
	}
	if err != nil {
		in.Refuse(err)
	}
}

func (f *Fleet) accept() sip.Field {
	service := f.config.Service
	return sip.Field{Name: "Accept", Value: "multipart/mixed, " + string(service.LocationMediaType()) + ", " + string(service.InfoMediaType())}
}

// message finds the client by To, since those on one socket share a contact.
func (f *Fleet) message(in *sip.Incoming) error {
	to, _ := in.To() // one that cannot be read names no client
	c := f.named(to)
	if c == nil {
		return sip.Refuse(sip.StatusNotFound, "the fleet has no such client")
	}
	content, err := mcsip.Read(in.Body, f.config.Service)
	if err != nil {
		return err
	}
	if !content.Profile {
		switch flow := content.Flow.(type) {
		case *xmlschema.Configuration:
			c.configure(in.Asserted(), flow)
			f.tally.count(&f.tally.summary.Configurations)
			in.Accept()
			return nil
		case *xmlschema.Request:
			return f.queue(in, request{c, flow.ID})
		}
	}
	return sip.Refuse(sip.StatusUnsupportedMedia, "this client takes only the configurations and requests of TS 24.379", f.accept())
}

// configure takes only where to report and under which trigger. Obeying the rest would let the server set the load.
func (c *client) configure(sender []sip.Identity, configuration *xmlschema.Configuration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(sender) > 0 && sender[0] != c.reportTo {
		c.reportTo = sip.Identity(strings.Clone(string(sender[0]))) // or it would keep the whole message
	}
	for _, trigger := range configuration.Triggers {
		if trigger.Kind == xmlschema.TriggerPeriodic && trigger.ID != "" && trigger.ID != c.trigger {
			c.trigger = xmlschema.TriggerID(strings.Clone(string(trigger.ID)))
		}
	}
}

func (f *Fleet) queue(in *sip.Incoming, r request) error {
	f.requests.mu.Lock()
	defer f.requests.mu.Unlock()
	if f.requests.over {
		return sip.Refuse(sip.StatusUnavailable, "this client has stopped reporting")
	}
	f.tally.count(&f.tally.summary.Requests)
	if len(f.requests.waiting) == cap(f.requests.waiting) {
		return sip.Overloaded("too many location requests are waiting")
	}
	in.Accept() // before the report
	f.requests.waiting <- r
	return nil
}

func (f *Fleet) startAnswering() {
	ctx, giveUp := context.WithCancel(context.Background())
	f.requests.waiting, f.requests.giveUp = make(chan request, len(f.clients)+spareRequests), giveUp
	for range answerers {
		f.requests.workers.Go(func() {
			for r := range f.requests.waiting {
				if ctx.Err() == nil && f.report(ctx, r.of, &xmlschema.Request{ID: r.id}) == nil {
					f.tally.count(&f.tally.summary.Answered)
				}
			}
		})
	}
}

// stopAnswering takes no more requests, and gives those that wait one more timeout.
func (f *Fleet) stopAnswering() {
	f.requests.mu.Lock()
	if !f.requests.over {
		f.requests.over = true
		close(f.requests.waiting)
	}
	f.requests.mu.Unlock()
	defer f.requests.giveUp()
	defer time.AfterFunc(f.config.Timeout, f.requests.giveUp).Stop()
	f.requests.workers.Wait()
}
