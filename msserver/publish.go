package msserver

import (
	"crypto/rand"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var errNoSuchTag = sip.Refuse(sip.StatusConditionFailed, "there is no publication with that entity tag")

// publish serves a PUBLISH (RFC 3903 6): a new publication, or its refresh, modification or removal.
func (s *Server) publish(c *call) (func(), error) {
	doc, isPresence := c.Flow.(*xmlschema.Presence)
	if c.Flow != nil && !isPresence {
		return nil, badRequest("a PUBLISH holds a presence document, and no other flow")
	}
	matched, err := s.matchTag(c)
	if err != nil {
		return nil, err
	}
	granted, err := c.expiry.Grant(c.Incoming)
	switch {
	case err != nil:
		return nil, err
	case doc == nil && matched == nil:
		return nil, badRequest("a PUBLISH without SIP-If-Match needs a presence document")
	case doc == nil:
		return s.commitPublication(c, *matched, granted, ""), nil
	}
	subject, err := c.subject(doc.Entity)
	switch {
	case err != nil:
		return nil, err
	case matched != nil && matched.User != subject:
		return nil, errNoSuchTag
	case s.directory.isGroup(subject) || holdsGroupState(doc):
		return s.publishGroupState(c, subject, doc, granted)
	}
	return s.publishForUser(c, subject, doc, matched, granted)
}

// matchTag finds a publication by its tag alone, because a refresh goes to the server's identity and need not name
// the user. Someone else's tag counts as unknown.
func (s *Server) matchTag(c *call) (*publication, error) {
	tags := c.Header.List("SIP-If-Match")
	if len(tags) == 0 {
		return nil, nil
	} else if len(tags) > 1 {
		return nil, badRequest("SIP-If-Match must hold one entity tag")
	}
	named, err := identityIn("the subject", c.Info.RequestURI)
	if err != nil {
		return nil, err
	}
	p := s.draft.byTag[tags[0]]
	if p == nil || !s.now().Before(p.Expires) || !s.speaksFor(c, p.User) || named != "" && named != p.User {
		return nil, errNoSuchTag
	}
	return p, nil
}

func (s *Server) speaksFor(c *call, user sip.Identity) bool {
	return c.isFrom(user) || c.isFrom(s.directory.operator)
}

// publishForUser changes a client's affiliations (TS 24.379 9.2.1.2) or its functional aliases (9A.2.1.2).
func (s *Server) publishForUser(
	c *call, user sip.Identity, doc *xmlschema.Presence, matched *publication, granted time.Duration,
) (func(), error) {
	if !s.speaksFor(c, user) || !s.directory.isUser(user) {
		return nil, errForbidden
	}
	asked, err := wishIn(doc, matched)
	if err != nil {
		return nil, err
	}
	next := publication{Kind: asked.kind, User: user, Client: asked.client}
	if granted == 0 {
		return s.commitPublication(c, next, 0, doc.PublishID), nil
	}
	if err := s.checkRoom(&next); err != nil {
		return nil, err
	}
	var omitted omissions
	next.Entries, omitted = s.grant(user, asked)
	if len(next.Entries) == 0 && len(omitted) > 0 {
		return nil, omitted.refusal()
	}
	return s.commitPublication(c, next, granted, doc.PublishID, omitted.warnings(s.config.Identity)...), nil
}

func (s *Server) checkRoom(p *publication) error {
	switch {
	case s.draft.find(p.owner(), p.Client) != nil:
		return nil
	case len(s.draft.byOwner[p.owner()]) >= maxClients:
		return sip.Refuse(sip.StatusForbidden, fmt.Sprintf("the user has publications of %d other clients", maxClients))
	case len(s.draft.byTag) >= s.capacity.publications:
		return sip.Overloaded("the server holds as many publications as it can")
	}
	return nil
}

// commitPublication gives the publication a new tag and expiry, or removes it if no time is granted.
func (s *Server) commitPublication(c *call, p publication, granted time.Duration, publishID string, warnings ...sip.Field) func() {
	p.Tag, p.Expires = rand.Text(), s.now().Add(granted).UTC()
	s.stage(change{&p, granted == 0, publishID})
	return func() { c.confirmPublish(p.Tag, granted, warnings...) }
}

func (c *call) confirmPublish(tag string, granted time.Duration, warnings ...sip.Field) {
	c.Accept(append(sip.Header{{Name: "SIP-ETag", Value: tag}, {Name: "Expires", Value: seconds(granted)}}, warnings...)...)
}
