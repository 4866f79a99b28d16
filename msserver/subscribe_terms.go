package msserver

import (
	"cmp"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// aliasStatusRequest is the request-type that asks for a user's aliases (TS 24.379 9A.2.1.3).
const aliasStatusRequest = "functional-alias-status-determination"

var errNoDataTypes = badRequest("a server must give the list of group dynamic data types in a filter")

// termsIn tells the procedures apart, which all use one event package. The filter may be nil.
func (s *Server) termsIn(c *call, filter *xmlschema.Filter) (terms, error) {
	subject, err := c.subject("")
	if err != nil {
		return terms{}, err
	}
	filter = cmp.Or(filter, &xmlschema.Filter{})
	t := terms{Service: cmp.Or(c.Info.Service, filter.Service, mcsip.ServiceOf(c.Header))}
	switch t.Subject = subject; {
	case s.directory.isGroup(subject):
		t.View = groupData
	case s.directory.isAlias(subject):
		t.View = aliasHolders
	case !c.isFrom(subject) && suitsGroupOrAlias(filter):
		// An unknown group or alias looks like a user, whose empty document would pass for "nobody is in it".
		return terms{}, errForbidden
	case c.Info.RequestType == aliasStatusRequest:
		t.View = userAliases
	default:
		t.View = userAffiliations
	}
	return t.narrowedBy(filter)
}

func suitsGroupOrAlias(filter *xmlschema.Filter) bool {
	_, err := sip.ParseIdentity(string(filter.Tuple))
	return filter.Data != 0 || err == nil
}

func (t terms) narrowedBy(filter *xmlschema.Filter) (terms, error) {
	if t.View == userAffiliations || t.View == userAliases {
		t.Tuple = string(filter.Tuple)
		return t, nil
	}
	if t.View == groupData {
		t.Data = filter.Data
	}
	user, err := identityIn("the filter's tuple", filter.Tuple)
	if t.Tuple = string(user); user == t.Subject { // 9A.2.2.2.8 asks for all holders so
		t.Tuple = ""
	}
	return t, err
}

// subscriberAmong returns the first of a sender's identities that may subscribe.
func (s *Server) subscriberAmong(senders []sip.Identity, t terms) (sip.Identity, error) {
	var refusal error
	for _, sender := range senders {
		err := s.directory.authorise(sender, t)
		if err == nil {
			return sender, nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return "", refusal
}

// authorise is asked at each SUBSCRIBE that sets terms, and again after a restart.
func (d *directory) authorise(subscriber sip.Identity, t terms) error {
	switch {
	case !d.has(t.topic):
		return errForbidden
	case subscriber == d.operator:
		return nil
	case d.isServer(subscriber) && t.View == groupData && t.Data == 0: // the note in TS 23.280 table 10.1.5.6.1-1
		return errNoDataTypes
	case d.isServer(subscriber), d.lab, d.concerns(subscriber, t.topic):
		return nil
	}
	return errForbidden
}

func (d *directory) has(t topic) bool {
	switch t.View {
	case groupData:
		return d.isGroup(t.Subject)
	case aliasHolders:
		return d.isAlias(t.Subject)
	}
	return d.isUser(t.Subject)
}

func (d *directory) concerns(user sip.Identity, t topic) bool {
	switch t.View {
	case groupData:
		return d.mayUse(user, ref{ofGroups, t.Subject})
	case aliasHolders:
		return d.mayUse(user, ref{ofAliases, t.Subject})
	}
	return user == t.Subject
}
