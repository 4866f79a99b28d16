package exchange

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Replier sends the MESSAGEs that answer one request.
type Replier struct {
	svc      *Service
	sender   *directory.Party
	identity sip.Identity // that the request came from

	paths  []registrar.Contact
	path   atomic.Int32 // the first that has not failed
	window chan struct{}
	ctx    context.Context
	giveUp context.CancelFunc
	warn   sync.Once
}

// RoomToAnswer needs the lock.
func (s *Service) RoomToAnswer(targets int) error {
	if s.answering+targets > core.MaxAnswering {
		return s.rt.Overloaded(core.CountAnswering, "too many requests are being answered")
	}
	return nil
}

// AnswerLater accepts a request, and runs the work that answers it, keeping the targets' memberships until that is done.
// It needs the lock, and reports whether there was room.
func (s *Service) AnswerLater(req *inbound.Request, service xmlschema.Service, named []journal.Target, work func(*Replier)) bool {
	targets := max(s.groups.SizeOf(named), 1)
	if err := s.RoomToAnswer(targets); err != nil {
		req.Refuse(err)
		return false
	}
	if req.WantsOutcome() { // so that the requester knows to wait for it
		req.Accept(sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)})
	} else {
		req.Accept()
	}
	r := &Replier{
		svc: s, sender: req.Party, identity: req.Identity, paths: s.registry.ReturnPaths(req, service), window: make(chan struct{}, core.ReplyWindow),
	}
	s.answering += targets
	pinned := s.groups.Pin(named)
	s.rt.Spawn(func() {
		r.ctx, r.giveUp = context.WithCancel(s.rt.Context())
		defer r.giveUp()
		work(r)
		s.rt.Locked(func() {
			s.answering -= targets
			s.groups.Unpin(pinned)
		})
	})
	return true
}

// errNoAnswer says that there was nothing to send, or nobody to send it to.
var errNoAnswer = errors.New("no answer was sent")

// Send makes the document only when its turn has come, so that it is authorised as it leaves. Nil sends nothing.
// It reports whether the requester took it.
func (r *Replier) Send(document func() xmlschema.Document) (taken bool) {
	return r.SendUnless(func(error) bool { return false }, document) == nil
}

// SendUnless is send for a caller that mends some failures itself. Those are neither retried nor counted.
func (r *Replier) SendUnless(mends func(error) bool, document func() xmlschema.Document) error {
	select {
	case r.window <- struct{}{}:
		defer func() { <-r.window }()
	case <-r.ctx.Done():
		return errNoAnswer
	}
	var retry Retries
	err := r.attempt(document)
	for !mends(err) && retry.Again(r.ctx, r.svc.rt, err) {
		err = r.attempt(document)
	}
	if err == nil || errors.Is(err, errNoAnswer) || mends(err) || r.ctx.Err() != nil {
		return err
	}
	r.svc.rt.Locked(func() { r.svc.rt.Count(core.CountUndelivered) })
	r.warn.Do(func() {
		r.svc.rt.NoisyLog.Warn().Str("requester", string(r.paths[0].Party.ID())).Err(err).Msg("an answer was not delivered")
	})
	if _, answered := errors.AsType[*sip.Refusal](err); !answered && sip.Transient(err) {
		r.giveUp()
	}
	return err
}

// attempt tries each way to the requester once.
func (r *Replier) attempt(document func() xmlschema.Document) (err error) {
	doc := document()
	if doc == nil {
		return errNoAnswer
	}
	var present bool
	r.svc.rt.Locked(func() { present = r.svc.registry.IsStillAt(r.sender, r.identity) })
	if !present {
		r.giveUp()
		return errNoAnswer
	}
	for i := r.path.Load(); int(i) < len(r.paths); i++ {
		if err = r.svc.Send(r.ctx, r.paths[i], doc); err == nil {
			r.path.Store(i)
			break
		}
	}
	return err
}

// Context ends when the requester cannot be reached, so that no more work is done for it.
func (r *Replier) Context() context.Context { return r.ctx }

// Busy reports whether a request is being answered.
func (s *Service) Busy() bool { return s.answering > 0 }
