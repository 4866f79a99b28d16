package requester

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const maxUnreadAnswers = 1024

// answer is a MESSAGE that answers a request of ours. It gets its 200 once it has been used, so that a slow caller
// slows the server down and loses nothing.
type answer struct {
	*sip.Incoming
	flow    xmlschema.Document
	guessed bool // it bears no ID, and was matched by its user
}

// exchange is one request that awaits answers.
type exchange struct {
	id      xmlschema.RequestID
	answers chan answer
	covers  func(*xmlschema.Report) bool // whether a report without an ID may answer it; under the lock of exchanges
	exact   bool                         // its server is known to repeat IDs
}

// exchanges are those that are open.
type exchanges struct {
	mu   sync.Mutex
	open map[xmlschema.RequestID]*exchange
}

var errNotAsked = sip.Refuse(sip.StatusNoSuchDialog, "no answer with that ID is awaited")

func (x *exchanges) begin() *exchange { return x.beginAs(xmlschema.RequestID(rand.Text()[:16])) }

// beginAs returns nil if the ID is in use.
func (x *exchanges) beginAs(id xmlschema.RequestID) *exchange {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.open[id] != nil {
		return nil
	}
	if x.open == nil {
		x.open = map[xmlschema.RequestID]*exchange{}
	}
	x.open[id] = &exchange{id: id, answers: make(chan answer, maxUnreadAnswers)}
	return x.open[id]
}

func (x *exchanges) end(e *exchange) {
	x.mu.Lock()
	delete(x.open, e.id)
	close(e.answers)
	x.mu.Unlock()
	for unread := range e.answers {
		unread.Refuse(errNotAsked)
	}
}

// guessBy says which reports without an ID go to the exchange. Nil is none.
func (x *exchanges) guessBy(e *exchange, covers func(*xmlschema.Report) bool) {
	x.mu.Lock()
	defer x.mu.Unlock()
	e.covers, e.exact = covers, covers == nil
}

// find leaves a report that names its trigger to the receiver of those, if there is one.
func (x *exchanges) find(id xmlschema.RequestID, flow xmlschema.Document) *exchange {
	if report, ok := flow.(*xmlschema.Report); ok && id == "" && (len(report.Triggers) == 0 || x.open[""] == nil) {
		for _, e := range x.open {
			if e.covers != nil && e.covers(report) {
				return e
			}
		}
	}
	return x.open[id]
}

func (x *exchanges) deliver(id xmlschema.RequestID, in *sip.Incoming, flow xmlschema.Document) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	e := x.find(id, flow)
	if e == nil {
		return errNotAsked
	}
	select {
	case e.answers <- answer{in, flow, e.id != id}:
		return nil
	default:
		return sip.Overloaded("too many answers are unread")
	}
}

// until passes on each answer until one is the last. It returns false if the context or the exchange ends first.
func (e *exchange) until(ctx context.Context, isLast func(xmlschema.Document) bool) bool {
	for {
		select {
		case a, open := <-e.answers:
			if !open {
				return false
			}
			if a.guessed && e.exact {
				a.Refuse(errNotAsked)
				continue
			}
			last := isLast(a.flow)
			if a.Accept(); last {
				return true
			}
		case <-ctx.Done():
			return false
		}
	}
}

// untilOutcome gives each answer to take, which says whom it is about, and returns the outcome's statuses.
func (e *exchange) untilOutcome(ctx context.Context, targets xmlschema.Targets, take func(xmlschema.Document) xmlschema.Reporter) ([]xmlschema.Status, error) {
	open := mcsip.NamesIn(targets)
	var outcome *xmlschema.Outcome
	if !e.until(ctx, func(flow xmlschema.Document) (last bool) {
		for _, user := range take(flow).Users {
			open = slices.DeleteFunc(open, func(name xmlschema.URI) bool { return Canonical(name) == Canonical(user.ID) })
		}
		outcome, last = flow.(*xmlschema.Outcome)
		return last
	}) {
		return timedOut(ctx, open)
	}
	return outcome.Statuses, nil
}
