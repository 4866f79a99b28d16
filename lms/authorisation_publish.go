package lms

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const eventSettings = "poc-settings"

// publish serves a PUBLISH of service settings, with or without a token (TS 24.379 7.3.3, 7.3.4; RFC 3903).
func (s *Server) publish(c *call) error {
	if event, _, _ := strings.Cut(c.Header.Get("Event"), ";"); !strings.EqualFold(strings.TrimSpace(event), eventSettings) {
		return sip.Refuse(sip.StatusBadEvent, fmt.Sprintf("the event package is %.100q, not %s", event, eventSettings),
			sip.Field{Name: "Allow-Events", Value: eventSettings})
	}
	granted, err := sip.Expiry{Min: s.expiry.Min, Max: forEver}.Grant(c.Incoming)
	if err = cmp.Or(err, c.readBody()); err != nil {
		return err
	}
	if !c.sender.isUser() {
		return sip.Refuse(sip.StatusForbidden, "only a user logs on")
	}
	l := journal.Logon{
		Service: c.service, Client: journal.DeviceID(c.Info.ClientID), Tag: rand.Text(), CallID: c.Header.Get("Call-ID"),
		Origin: c.Origin(), Destination: c.Sender(), Core: len(c.Header.List("Via")) > 1, Expires: time.Now().Add(granted),
	}
	if c.Info != (xmlschema.Info{}) {
		l.Service = c.Info.Service
	}
	if settings, ok := c.Flow.(*xmlschema.Settings); ok {
		l.Client = cmp.Or(l.Client, journal.DeviceID(settings.Client))
	}
	l.Client = journal.DeviceID(strings.ToLower(string(l.Client)))
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.authorise(c, func(a *authorisation) error {
		header := []sip.Field{{Name: "Expires", Value: strconv.FormatInt(int64(granted/time.Second), 10)}, {Name: "SIP-ETag", Value: l.Tag}}
		if refusal := a.publish(l, granted == 0); refusal != nil {
			a.list = a.before
			return a.conclude(func() { c.Refuse(refusal) })
		}
		return a.conclude(func() { c.Accept(header...) })
	})
}

func (a *authorisation) publish(l journal.Logon, ending bool) error {
	var earlier *journal.Logon
	if tag := a.Header.Get("SIP-If-Match"); tag != "" {
		if earlier = a.before.latest(func(old journal.Logon) bool { return old.Tag == tag }); earlier == nil {
			return sip.Refuse(sip.StatusConditionFailed, "no log-on has that entity tag")
		}
		l.Service, l.Client, l.CallID = earlier.Service, earlier.Client, earlier.CallID
	}
	switch {
	case ending && earlier == nil && l.Client == "":
		return sip.Refuse(sip.StatusBadRequest, "a log-off needs SIP-If-Match or a client ID")
	case ending:
		a.list = a.list.without(func(old journal.Logon) bool {
			return old.Service == l.Service && old.Client == l.Client && (old.Proven() || !old.Registered())
		})
		return nil
	case a.judges(a.Info.AccessToken):
		return a.prove(l, a.Info)
	case earlier == nil && len(a.Body.Data) == 0:
		return sip.Refuse(sip.StatusBadRequest, "the PUBLISH has neither a body nor SIP-If-Match")
	case earlier == nil:
		return a.publishSettings(l)
	}
	l.User, l.Subject, l.Token = earlier.User, earlier.Subject, earlier.Token
	if earlier.Borrowed {
		return a.publishSettings(l)
	}
	a.list = a.list.with(l)
	return nil
}

// publishSettings takes settings from someone who is a user already. They prove nothing, so they last no longer than
// the log-on that they rest on.
func (a *authorisation) publishSettings(l journal.Logon) (err error) {
	var user *party
	a.server.locked(func() { user, err = a.server.senderOf([]sip.Identity{a.identity}, l.Service) })
	switch {
	case err != nil && a.Info.AccessToken != "":
		a.server.noisyLog.Warn().Str("identity", string(a.identity)).Msg("a token cannot be checked: the file has no key tokens")
		return mcsip.NotAuthorised.In(l.Service)
	case err != nil:
		return err
	case a.Info.RequestURI != "" && !user.owns(a.Info.RequestURI):
		return mcsip.NotAuthorised.In(l.Service)
	}
	l.User = a.identity
	if proof := a.before.provenFor(l.Service); proof != nil {
		l.User, l.Subject, l.Token, l.Borrowed, l.Expires = proof.User, proof.Subject, proof.Token, true, proof.Expires
	}
	a.list = a.list.with(l)
	return nil
}
