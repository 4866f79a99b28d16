package lms

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const (
	// configurationHeadStart is how long a request waits for the configuration that goes before it.
	configurationHeadStart = time.Second
	// forkWait is how long further devices have after the first has answered, where a proxy hides how many there are.
	forkWait = 2 * time.Second
)

// poll is a request to a user's devices that awaits their reports.
type poll struct {
	user     sip.Identity
	answers  chan sighting
	answered set[answerer]
}

// answerer tells devices apart, even two that bear one label.
type answerer struct {
	device, binding journal.DeviceID
}

// poll runs the on-demand procedure (TS 23.280 10.9.3.2) with every device of a user.
func (s *Server) poll(ctx context.Context, q inquiry, m *member, deliver func(sighting)) xmlschema.Result {
	began := time.Now()
	request := xmlschema.Request{
		ID: newRequestID(), Refresh: q.Refresh, Requester: q.Requester, Filter: q.Filter,
		Targets: xmlschema.Targets{Aliases: m.aliases()},
	}
	p := &poll{m.id(), make(chan sighting, 2*maxDevices), set[answerer]{}}
	var contacts []contact
	var devices int
	s.locked(func() {
		contacts, devices = s.contactsOf(m.party), s.known(m.id()).deviceCount()
		s.polls[request.ID] = p
	})
	defer s.locked(func() { delete(s.polls, request.ID) })

	// A slow requester must not use up the devices' time, so delivering has goroutines of its own.
	var work sync.WaitGroup
	defer work.Wait()
	ctx, stop := context.WithTimeout(ctx, s.config.RequestTimeout)
	defer stop()
	failures := make(chan error, len(contacts))
	for _, to := range contacts {
		work.Go(func() {
			if err := s.ask(ctx, to, request); err != nil && ctx.Err() == nil && !errors.Is(err, sip.ErrTimeout) {
				failures <- err
			}
		})
	}

	forks := len(contacts) == 1 && contacts[0].device == allDevices
	awaited := len(contacts)
	if forks {
		awaited = max(devices, 1)
	}
	result := xmlschema.ResultUnreachable
	var forkEnd <-chan time.Time
	for ; awaited > 0; awaited-- {
		select {
		case g := <-p.answers:
			if m.covers(g.label()) {
				result = xmlschema.ResultOK
				work.Go(func() { deliver(g) })
				if forks && forkEnd == nil {
					forkEnd = time.After(forkWait)
				}
			}
		case err := <-failures:
			s.log.Debug().Str("user", string(m.id())).Err(err).Msg("a device cannot be asked")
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

// awaitAnswers tells the answers of some devices behind one contact, until the context ends or the rest are forkWait late.
func awaitAnswers[T any](ctx context.Context, answers <-chan T, devices int, tell func(T)) xmlschema.Result {
	var telling sync.WaitGroup // a slow requester must not use up the devices' time
	defer telling.Wait()
	result := xmlschema.ResultTimeout
	var forkEnd <-chan time.Time
	for ; devices > 0; devices-- {
		select {
		case answer := <-answers:
			telling.Go(func() { tell(answer) })
			result, forkEnd = xmlschema.ResultOK, time.After(forkWait)
		case <-forkEnd:
			return result
		case <-ctx.Done():
			return result
		}
	}
	return result
}

// ask sends a device the request. Some clients answer none before they have had a configuration.
func (s *Server) ask(ctx context.Context, to contact, request xmlschema.Request) error {
	var configured bool
	s.locked(func() { configured = s.isConfigured(to) })
	if !configured {
		brief, cancel := context.WithTimeout(ctx, min(configurationHeadStart, s.config.RequestTimeout/4))
		sent, err := s.sendConfiguration(brief, to)
		cancel()
		s.locked(func() {
			if isPassing(err) || sent != s.desiredAt(deviceKey{to.party.id(), to.device}).digest {
				s.configure(to.party)
			}
		})
	}
	request.Service = to.service
	for retry := (retries{}); ; {
		err := s.send(ctx, to, infoFor(to, request.Requester), &request)
		if !retry.again(ctx, err) {
			return err
		}
	}
}

// deliverSince serves clients that answer without repeating the request's ID.
func (s *Server) deliverSince(began time.Time, m *member, deliver func(sighting)) (delivered bool) {
	for _, g := range s.located(m) {
		if g.fix.Received.After(began) {
			deliver(g)
			delivered = true
		}
	}
	return delivered
}

// answerPoll hands a fix to the request that it answers. Another user cannot answer it, even knowing its ID, and a
// device that answers twice does not take another's place.
func (s *Server) answerPoll(g sighting) {
	fix := g.fix
	from := answerer{fix.Device, fix.Binding}
	if p := s.polls[fix.Report.ID]; p != nil && p.user == fix.User && !p.answered[from] {
		select {
		case p.answers <- g:
			p.answered[from] = true
		default: // more answers than there can be devices
		}
	}
}
