package msserver

import (
	"fmt"
	"sync/atomic"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// feed is a live subscription or fetch, and its [sip.Feed].
type feed struct {
	server *Server
	ending atomic.Bool // its subscriber gets no more state

	// These belong to the queue's goroutine.
	record subscription
	stored bool

	// These are under the server's lock.
	notifier  *sip.Notifier
	terms     terms
	publishID string
}

func (s *Server) addFeed(record subscription) *feed {
	f := &feed{server: s, record: record}
	s.feeds[record.Dialog.ID()] = f
	s.feedsOf[record.Dialog.Owner]++
	return f
}

func (f *feed) remove() {
	s, dialog, watched := f.server, f.record.Dialog, f.record.Terms.topic
	delete(s.feeds, dialog.ID())
	if s.feedsOf[dialog.Owner]--; s.feedsOf[dialog.Owner] == 0 {
		delete(s.feedsOf, dialog.Owner)
	}
	if delete(s.watchers[watched], f); len(s.watchers[watched]) == 0 {
		delete(s.watchers, watched)
	}
}

func (f *feed) keep() {
	f.stored = true
	f.server.stageWrite(f.record, false)
}

func (f *feed) forget() {
	if f.stored {
		f.stored = false
		f.server.stageWrite(f.record, true)
	}
}

// start sends the first NOTIFY.
func (f *feed) start(dialog sip.Dialog, t terms) {
	s := f.server
	if s.watchers[t.topic] == nil {
		s.watchers[t.topic] = map[*feed]bool{}
	}
	s.watchers[t.topic][f] = true
	s.mu.Lock()
	defer s.mu.Unlock()
	f.terms = t
	f.notifier = s.endpoint.Notify(dialog, f, f.record.Reserved, mcsip.HeaderFor(t.Service, xmlschema.LMSToLMC, nil)...)
}

func (f *feed) renew(dialog sip.Dialog, t terms) {
	f.server.mu.Lock()
	defer f.server.mu.Unlock()
	f.terms, f.publishID = t, ""
	f.notifier.Refresh(dialog)
}

// Next returns the full state every time, so changes coalesce and no NOTIFY lacks it. The notifier asks only when it
// is woken or owes a NOTIFY.
func (f *feed) Next() (body sip.Body, more bool) {
	s := f.server
	s.mu.RLock()
	copied, notifier, directory := s.snapshot(f.terms, f.publishID), f.notifier, s.directory
	s.mu.RUnlock()
	// It is asked after the copy, since a reload may have revoked the subscription just before.
	if f.ending.Load() {
		return sip.Body{}, false
	}

	data, err := xmlschema.Marshal(copied.document(directory))
	if len(data) > maxDocument {
		err = fmt.Errorf("the document is longer than %d bytes", maxDocument)
	}
	if err != nil { // the subscriber must not go on trusting what it last got
		s.log.Error().Err(err).Str("subject", string(copied.Subject)).Msg("a subscription ends, because its state cannot be sent")
		f.ending.Store(true)
		notifier.End(sip.ReasonNoResource)
		return sip.Body{}, false
	}
	return sip.Body{Type: string(xmlschema.MediaTypePresence), Data: data}, false
}

// Sent has nothing to note, since no body builds on an earlier one.
func (*feed) Sent() {}

// Reserve stores the limit, so that a NOTIFY after a restart has a higher CSeq.
func (f *feed) Reserve(limit uint32) error {
	return f.server.await(func() {
		if f.record.Reserved = limit; f.stored {
			f.keep()
		}
	}, func() {})
}

// Ended drops the subscription. Should its record stay, it ends again after the next start.
func (f *feed) Ended() {
	f.ending.Store(true)
	_ = f.server.await(f.forget, f.remove)
}
