package exchange

import (
	"context"
	"crypto/rand"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Awaited is the table of the server's own requests whose answers come as requests, by the ID that those repeat. T is
// what takes the answers. The zero value is ready, and the lock guards it.
type Awaited[T any] struct {
	byID map[xmlschema.RequestID]awaited[T]
}

type awaited[T any] struct {
	from  sip.Identity
	taker T
}

// Expect returns the ID for a new request to a user or a partner.
func (a *Awaited[T]) Expect(from sip.Identity, taker T) xmlschema.RequestID {
	if a.byID == nil {
		a.byID = map[xmlschema.RequestID]awaited[T]{}
	}
	id := xmlschema.RequestID(rand.Text()[:16])
	a.byID[id] = awaited[T]{from, taker}
	return id
}

// For returns what takes an answer, or the zero value. Nobody can answer for another, even knowing the ID.
func (a *Awaited[T]) For(id xmlschema.RequestID, from sip.Identity) (taker T) {
	if entry := a.byID[id]; entry.from == from {
		taker = entry.taker
	}
	return taker
}

// Has reports whether anyone's answer with an ID is awaited.
func (a *Awaited[T]) Has(id xmlschema.RequestID) bool { return a.byID[id].from != "" }

// Forget ends the wait.
func (a *Awaited[T]) Forget(id xmlschema.RequestID) { delete(a.byID, id) }

// ForkWait is how long further devices have after the first has answered, where a proxy hides how many there are.
const ForkWait = 2 * time.Second

// AwaitAnswers tells the answers of some devices behind one contact, until the context ends or the rest are forkWait
// late.
func AwaitAnswers[T any](ctx context.Context, clock core.Clock, answers <-chan T, devices int, tell func(T)) xmlschema.Result {
	var telling sync.WaitGroup // a slow requester must not use up the devices' time
	defer telling.Wait()
	result := xmlschema.ResultTimeout
	var forkEnd <-chan time.Time
	for ; devices > 0; devices-- {
		select {
		case answer := <-answers:
			telling.Go(func() { tell(answer) })
			result = xmlschema.ResultOK
			forkEnd = clock.After(ForkWait)
		case <-forkEnd:
			return result
		case <-ctx.Done():
			return result
		}
	}
	return result
}
