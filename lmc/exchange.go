package lmc

import (
	"crypto/rand"
	"sync"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const maxUnreadAnswers = 1024

// answer is a MESSAGE that answers a request of ours. It gets its 200 once it has been used, so that a slow caller
// slows the server down and loses nothing.
type answer struct {
	*sip.Incoming
	flow xmlschema.Document
}

// exchanges are the requests that await answers.
type exchanges struct {
	mu   sync.Mutex
	open map[xmlschema.RequestID]chan answer
}

var errNotAsked = sip.Refuse(sip.StatusNoSuchDialog, "this client awaits no answer with that ID")

// begin returns a new ID, the channel for its answers, and the function that ends the exchange.
func (x *exchanges) begin() (xmlschema.RequestID, <-chan answer, func()) {
	id, answers := xmlschema.RequestID(rand.Text()[:16]), make(chan answer, maxUnreadAnswers)
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.open == nil {
		x.open = map[xmlschema.RequestID]chan answer{}
	}
	x.open[id] = answers
	return id, answers, func() {
		x.mu.Lock()
		delete(x.open, id)
		x.mu.Unlock()
		for len(answers) > 0 {
			(<-answers).Refuse(errNotAsked)
		}
	}
}

func (x *exchanges) deliver(id xmlschema.RequestID, in *sip.Incoming, flow xmlschema.Document) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	answers, ok := x.open[id]
	if !ok {
		return errNotAsked
	}
	select {
	case answers <- answer{in, flow}:
		return nil
	default:
		return sip.Overloaded("too many answers are unread")
	}
}
