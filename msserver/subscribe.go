package msserver

import (
	"slices"
	"unicode/utf8"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// subscribe serves a SUBSCRIBE (TS 23.280 10.1.5.6.1.1, RFC 6665 4.2.1): a new subscription, a fetch, or a request in
// a dialog.
func (s *Server) subscribe(c *call) (func(), error) {
	filter, isFilter := c.Flow.(*xmlschema.Filter)
	switch {
	case c.Flow != nil && !isFilter:
		return nil, badRequest("a SUBSCRIBE holds a filter, and no other flow")
	case !c.acceptsPresence():
		return nil, sip.Refuse(sip.StatusNotAcceptable, "Accept must include "+string(xmlschema.MediaTypePresence))
	case c.DialogID() != "":
		return s.refresh(c, filter)
	}
	agreed, err := c.negotiate(c.senders[0], nil)
	if err != nil {
		return nil, err
	}
	asked, err := s.termsIn(c, filter)
	if err != nil {
		return nil, err
	}
	if agreed.Dialog.Owner, err = s.subscriberAmong(c.senders, asked); err != nil {
		return nil, err
	}
	if err := s.checkNewDialog(agreed.Dialog); err != nil {
		return nil, err
	}
	f := s.addFeed(subscription{Dialog: agreed.Dialog, Terms: asked})
	if agreed.Granted > 0 {
		f.keep()
	}
	return func() {
		agreed.Confirm(c.Incoming)
		f.start(agreed.Dialog, asked)
	}, nil
}

// refresh renews a subscription or ends it. A filter replaces the one before, but the subject stays.
func (s *Server) refresh(c *call, filter *xmlschema.Filter) (func(), error) {
	f := s.feeds[c.DialogID()]
	if f == nil || !f.stored || f.ending.Load() {
		return nil, sip.Refuse(sip.StatusNoSuchDialog, "there is no such subscription")
	}
	sender := c.senders[0]
	if c.isFrom(f.record.Dialog.Owner) {
		sender = f.record.Dialog.Owner
	}
	agreed, err := c.negotiate(sender, &f.record.Dialog)
	if err != nil {
		return nil, err
	}
	asked := f.record.Terms
	if filter != nil && agreed.Granted > 0 {
		if asked, err = asked.narrowedBy(filter); err != nil {
			return nil, err
		}
		if err := s.directory.authorise(sender, asked); err != nil {
			return nil, err
		}
	}
	f.record.Dialog, f.record.Terms = agreed.Dialog, asked
	if agreed.Granted > 0 {
		f.keep()
	} else {
		f.forget()
	}
	return func() {
		agreed.Confirm(c.Incoming)
		f.renew(agreed.Dialog, asked)
	}, nil
}

func (c *call) negotiate(sender sip.Identity, current *sip.Dialog) (sip.Agreement, error) {
	return sip.Terms{Event: eventPresence, Expiry: c.expiry}.Negotiate(c.Incoming, sender, current)
}

func (c *call) acceptsPresence() bool {
	return len(c.Header.List("Accept")) == 0 ||
		slices.ContainsFunc([]string{string(xmlschema.MediaTypePresence), "application/*", "*/*"}, c.Accepts)
}

func (s *Server) checkNewDialog(dialog sip.Dialog) error {
	owner := dialog.Owner
	switch {
	case !utf8.ValidString(string(dialog.ID())): // JSON would store it as another dialog
		return badRequest("Call-ID or a tag is not UTF-8")
	case s.feeds[dialog.ID()] != nil:
		return badRequest("this SUBSCRIBE has already made its dialog")
	case len(s.feeds) >= s.capacity.subscriptions:
		return sip.Overloaded("the server holds as many subscriptions as it can")
	case s.feedsOf[owner] >= s.capacity.perSubscriber && !s.directory.isServer(owner) && owner != s.directory.operator:
		return sip.Throttled("the sender has as many subscriptions as one user may")
	}
	return nil
}
