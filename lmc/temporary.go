package lmc

import (
	"context"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/lmc/internal/store"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Temporary changes how some targets report, for a while. Its fields are:
//
//	Targets       xmlschema.Targets
//	Configuration *xmlschema.Configuration // the parameters to replace; nil restores the original at once
//	For           time.Duration            // default: until it is restored, or for as long as the target's server allows
//	OnResponse    func(*xmlschema.TemporaryConfigurationResponse) // told each device's status of every parameter
type Temporary = requester.Temporary

// Configure sends a temporary configuration request (TS 23.280 10.9.2.17), and returns the targets that gave no
// response, with the reason.
func (c *Client) Configure(ctx context.Context, temporary Temporary) ([]xmlschema.Status, error) {
	if err := c.logOnForExtension(ctx, "a temporary configuration"); err != nil {
		return nil, err
	}
	return c.requester.Configure(ctx, temporary)
}

// answerTemporary serves a temporary configuration request (10.9.3.10.5 steps 7 and 8), and responds once it is stored.
func (c *Client) answerTemporary(in *sip.Incoming, request *xmlschema.TemporaryConfiguration) error {
	meant := func(u xmlschema.TargetUser) bool { return u.Label == "" || u.Label == c.config.Label }
	if len(request.Targets.Users) > 0 && !slices.ContainsFunc(request.Targets.Users, meant) {
		return sip.Refuse(sip.StatusNotFound, "this device has another UE label")
	}
	parameters, stored, err := c.reporter.configureTemporarily(request)
	if err != nil {
		return err
	}
	c.transfers.mu.Lock()
	defer c.transfers.mu.Unlock()
	return c.answerLater(in, func() error {
		<-stored
		response := &xmlschema.TemporaryConfigurationResponse{Exchange: request.Exchange, Reporter: c.named(), Parameters: parameters}
		response.Reporter.Users[0].Alias = c.held.newest()
		if response.Requester.ID == "" {
			response.Requester.ID = xmlschema.URI(c.config.ServerIdentity)
		}
		return c.send(c.ctx, response)
	})
}

// configureTemporarily never touches the original, however many requests come.
func (r *reporter) configureTemporarily(request *xmlschema.TemporaryConfiguration) ([]xmlschema.Parameter, <-chan struct{}, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.running {
		return nil, nil, sip.Refuse(sip.StatusUnavailable, "this client has no position source")
	}
	var before *xmlschema.Configuration
	if r.temporary != nil {
		before = &r.temporary.Configuration
	}
	var next *store.Temporary
	if !request.Restores() {
		next = &store.Temporary{Configuration: *request.Configuration, Expires: reporting.Expiry(request, time.Now())}
	}
	r.setTemporary(next)
	r.enforce()
	return reporting.Statuses(before, request), r.saveConfiguration(), nil
}

// setTemporary times the expiry by the wall clock, whatever the speed of a replay. One that has passed sets nothing.
func (r *reporter) setTemporary(t *store.Temporary) {
	if r.expiry != nil {
		r.expiry.Stop()
	}
	if r.temporary = t; t == nil || t.Expires.IsZero() {
		return
	}
	if !t.Expires.After(time.Now()) {
		r.temporary = nil
		return
	}
	// The store needs no change, since what it holds has expired as well.
	r.expiry = time.AfterFunc(time.Until(t.Expires), func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.temporary == t {
			r.temporary = nil
			r.enforce()
		}
	})
}
