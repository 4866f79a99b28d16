package lms

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// replyWindow is how many answers to one request may be in flight, so that a large group does not flood its asker.
const replyWindow = 16

// replier sends the MESSAGEs that answer one request.
type replier struct {
	server   *Server
	sender   *party
	identity sip.Identity // that the request came from

	paths  []contact
	path   atomic.Int32 // the first that has not failed
	window chan struct{}

	// ctx ends when the requester cannot be reached, so that no more work is done for it.
	ctx    context.Context
	giveUp context.CancelFunc
	warn   sync.Once
}

func (c *call) wantsOutcome() bool {
	return c.Profile || c.Accepts(string(xmlschema.MediaTypeProfile))
}

// roomToAnswer needs the lock.
func (s *Server) roomToAnswer(targets int) error {
	if s.inUse.answering+targets > maxAnswering {
		return s.overloaded(countAnswering, "too many requests are being answered")
	}
	return nil
}

// answerLater accepts a request, and runs the work that answers it, keeping the targets' rosters until that is done.
// It needs the lock, and reports whether there was room.
func (s *Server) answerLater(c *call, service xmlschema.Service, named []journal.Target, work func(*replier)) bool {
	targets := max(s.sizeOf(named), 1)
	if err := s.roomToAnswer(targets); err != nil {
		c.Refuse(err)
		return false
	}
	if c.wantsOutcome() { // so that the requester knows to wait for it
		c.Accept(sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)})
	} else {
		c.Accept()
	}
	r := &replier{
		server: s, sender: c.sender, identity: c.identity, paths: s.returnPaths(c, service), window: make(chan struct{}, replyWindow),
	}
	s.inUse.answering += targets
	pinned := s.pin(named)
	s.spawn(func() {
		r.ctx, r.giveUp = context.WithCancel(s.ctx)
		defer r.giveUp()
		work(r)
		s.locked(func() {
			s.inUse.answering -= targets
			s.unpin(pinned)
		})
	})
	return true
}

// errNoAnswer says that there was nothing to send, or nobody to send it to.
var errNoAnswer = errors.New("no answer was sent")

// send makes the document only when its turn has come, so that it is authorised as it leaves. Nil sends nothing.
// It reports whether the requester took it.
func (r *replier) send(document func() xmlschema.Document) (taken bool) {
	return r.sendUnless(func(error) bool { return false }, document) == nil
}

// sendUnless is send for a caller that mends some failures itself. Those are neither retried nor counted.
func (r *replier) sendUnless(mends func(error) bool, document func() xmlschema.Document) error {
	select {
	case r.window <- struct{}{}:
		defer func() { <-r.window }()
	case <-r.ctx.Done():
		return errNoAnswer
	}
	var retry retries
	err := r.attempt(document)
	for !mends(err) && retry.again(r.ctx, err) {
		err = r.attempt(document)
	}
	if err == nil || errors.Is(err, errNoAnswer) || mends(err) || r.ctx.Err() != nil {
		return err
	}
	r.server.locked(func() { r.server.count(countUndelivered) })
	r.warn.Do(func() {
		r.server.noisyLog.Warn().Str("requester", string(r.paths[0].party.id())).Err(err).Msg("an answer was not delivered")
	})
	if _, answered := errors.AsType[*sip.Refusal](err); !answered && sip.Transient(err) {
		r.giveUp()
	}
	return err
}

// attempt tries each way to the requester once.
func (r *replier) attempt(document func() xmlschema.Document) (err error) {
	doc := document()
	if doc == nil {
		return errNoAnswer
	}
	var present bool
	r.server.locked(func() { present = r.server.isStillAt(r.sender, r.identity) })
	if !present {
		r.giveUp()
		return errNoAnswer
	}
	for i := r.path.Load(); int(i) < len(r.paths); i++ {
		if err = r.server.send(r.ctx, r.paths[i], doc); err == nil {
			r.path.Store(i)
			break
		}
	}
	return err
}
