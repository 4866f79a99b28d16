package ondemand

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/fixes"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// configurationHeadStart is how long a request waits for the configuration that goes before it.
const configurationHeadStart = time.Second

// poll is a request to a user's devices that awaits their reports.
type poll struct {
	answers  chan fixes.Outgoing
	answered core.Set[answerer]
}

// answerer tells devices apart, even two that bear one label.
type answerer struct {
	device, binding journal.DeviceID
}

// poll runs the on-demand procedure (TS 23.280 10.9.3.2) with every device of a user.
func (s *Service) poll(ctx context.Context, q step, m *target.Member, deliver func(fixes.Outgoing)) xmlschema.Result {
	began := s.rt.Now()
	request := xmlschema.Request{
		Refresh: q.Refresh, Requester: q.Requester, Filter: q.Filter,
		Targets: xmlschema.Targets{Aliases: m.Aliases()},
	}
	p := &poll{make(chan fixes.Outgoing, 2*core.MaxDevices), core.Set[answerer]{}}
	var contacts []registrar.Contact
	var devices int
	s.rt.Locked(func() {
		contacts = s.registry.ContactsOf(m.Party)
		devices = s.users.Known(m.ID()).DeviceCount()
		request.ID = s.polls.Expect(m.ID(), p)
	})
	defer s.rt.Locked(func() { s.polls.Forget(request.ID) })

	// A slow requester must not use up the devices' time, so delivering has goroutines of its own.
	var work sync.WaitGroup
	defer work.Wait()
	ctx, stop := s.rt.WithTimeout(ctx, s.timeout)
	defer stop()
	failures := make(chan error, len(contacts))
	for _, to := range contacts {
		work.Go(func() {
			if err := s.ask(ctx, to, request); err != nil && ctx.Err() == nil && !errors.Is(err, sip.ErrTimeout) {
				failures <- err
			}
		})
	}

	forks := len(contacts) == 1 && contacts[0].Device == fixes.AllDevices
	awaited := len(contacts)
	if forks {
		awaited = max(devices, 1)
	}
	result := xmlschema.ResultUnreachable
	var forkEnd <-chan time.Time
	for ; awaited > 0; awaited-- {
		select {
		case out := <-p.answers:
			if m.Covers(out.Label()) {
				result = xmlschema.ResultOK
				work.Go(func() { deliver(out) })
				if forks && forkEnd == nil {
					forkEnd = s.rt.After(exchange.ForkWait)
				}
			}
		case err := <-failures:
			s.rt.Log.Debug().Str("user", string(m.ID())).Err(err).Msg("a device cannot be asked")
			if forks {
				return result
			}
		case <-forkEnd:
			return result
		case <-ctx.Done():
			if result == xmlschema.ResultOK || q.Filter == nil && s.deliverSince(began, m, deliver) {
				return xmlschema.ResultOK
			}
			return xmlschema.ResultTimeout
		}
	}
	return result
}

// ask sends a device the request.
func (s *Service) ask(ctx context.Context, to registrar.Contact, request xmlschema.Request) error {
	s.devconf.Prepare(ctx, to, min(configurationHeadStart, s.timeout/4))
	request.Service = to.Service
	for retry := (exchange.Retries{}); ; {
		err := s.exchange.Send(ctx, to, exchange.InfoFor(to, request.Requester), &request)
		if !retry.Again(ctx, s.rt, err) {
			return err
		}
	}
}

// deliverSince serves clients that answer without repeating the request's ID.
func (s *Service) deliverSince(began time.Time, m *target.Member, deliver func(fixes.Outgoing)) (delivered bool) {
	for _, out := range s.located(m) {
		if out.Fix.Received.After(began) {
			deliver(out)
			delivered = true
		}
	}
	return delivered
}

// Answer hands a fix to the request that it answers. A device that answers twice does not take another's place.
func (s *Service) Answer(out fixes.Outgoing) {
	p, from := s.polls.For(out.Fix.Report.ID, out.Fix.User), answerer{out.Fix.Device, out.Fix.Binding}
	if p != nil && !p.answered[from] {
		p.answered[from] = core.Offer(p.answers, out) // there is room for as many answers as there can be devices
	}
}
