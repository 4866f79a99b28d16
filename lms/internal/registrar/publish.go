package registrar

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// EventSettings is the event package of a log-on by PUBLISH.
const EventSettings = "poc-settings"

// Publish serves a PUBLISH of service settings, with or without a token (TS 24.379 7.3.3, 7.3.4; RFC 3903).
func (s *Service) Publish(req *inbound.Request) error {
	if event, _, _ := strings.Cut(req.Header.Get("Event"), ";"); !strings.EqualFold(strings.TrimSpace(event), EventSettings) {
		return sip.Refuse(sip.StatusBadEvent, fmt.Sprintf("the event package is %.100q, not %s", event, EventSettings),
			sip.Field{Name: "Allow-Events", Value: EventSettings})
	}
	granted, err := sip.Expiry{Min: s.expiry.Min, Max: core.ForEver}.Grant(req.Incoming)
	if err = cmp.Or(err, req.ReadBody()); err != nil {
		return err
	}
	if !req.Party.IsUser() {
		return sip.Refuse(sip.StatusForbidden, "only a user logs on")
	}
	l := journal.Logon{
		Service: req.Service, Client: journal.DeviceID(req.Info.ClientID), Tag: rand.Text(), CallID: req.Header.Get("Call-ID"),
		Origin: req.Origin(), Destination: req.Sender(), Core: len(req.Header.List("Via")) > 1, Expires: s.rt.Now().Add(granted),
	}
	if req.Info != (xmlschema.Info{}) {
		l.Service = req.Info.Service
	}
	if settings, ok := req.Flow.(*xmlschema.Settings); ok {
		l.Client = cmp.Or(l.Client, journal.DeviceID(settings.Client))
	}
	l.Client = journal.DeviceID(strings.ToLower(string(l.Client)))
	s.rt.Lock()
	defer s.rt.Unlock()
	return s.authorise(req, func(a *authorisation) error {
		header := []sip.Field{{Name: "Expires", Value: strconv.FormatInt(int64(granted/time.Second), 10)}, {Name: "SIP-ETag", Value: l.Tag}}
		if refusal := a.publish(l, granted == 0); refusal != nil {
			a.list = a.before
			return a.conclude(func() { req.Refuse(refusal) })
		}
		return a.conclude(func() { req.Accept(header...) })
	})
}

func (a *authorisation) publish(l journal.Logon, ending bool) error {
	var earlier *journal.Logon
	if tag := a.Header.Get("SIP-If-Match"); tag != "" {
		earlier = a.before.Latest(func(old journal.Logon) bool { return old.Tag == tag })
		if earlier == nil {
			return sip.Refuse(sip.StatusConditionFailed, "no log-on has that entity tag")
		}
		l.Service, l.Client, l.CallID = earlier.Service, earlier.Client, earlier.CallID
	}
	switch {
	case ending && earlier == nil && l.Client == "":
		return sip.Refuse(sip.StatusBadRequest, "a log-off needs SIP-If-Match or a client ID")
	case ending:
		a.list = a.list.Without(func(old journal.Logon) bool {
			return old.Service == l.Service && old.Client == l.Client && (old.Proven() || !old.Registered())
		})
		return nil
	case judges(a.Request, a.Info.AccessToken):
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
	a.list = a.list.With(l)
	return nil
}

// publishSettings takes settings from someone who is a user already. They prove nothing, so they last no longer than
// the log-on that they rest on.
func (a *authorisation) publishSettings(l journal.Logon) (err error) {
	var user *directory.Party
	a.svc.rt.Locked(func() { user, err = a.svc.registry.senderOf([]sip.Identity{a.Identity}, l.Service) })
	switch {
	case err != nil && a.Info.AccessToken != "":
		a.svc.rt.NoisyLog.Warn().Str("identity", string(a.Identity)).Msg("a token cannot be checked: the file has no key tokens")
		return mcsip.NotAuthorised.In(l.Service)
	case err != nil:
		return err
	case a.Info.RequestURI != "" && !user.Owns(a.Info.RequestURI):
		return mcsip.NotAuthorised.In(l.Service)
	}
	l.User = a.Identity
	if proof := a.before.ProvenFor(l.Service); proof != nil {
		l.User, l.Subject, l.Token, l.Borrowed, l.Expires = proof.User, proof.Subject, proof.Token, true, proof.Expires
	}
	a.list = a.list.With(l)
	return nil
}
