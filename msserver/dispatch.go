package msserver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

const eventPresence sip.EventPackage = "presence"

var (
	allow       = sip.Field{Name: "Allow", Value: "PUBLISH, SUBSCRIBE, MESSAGE, NOTIFY, OPTIONS"}
	allowEvents = sip.Field{Name: "Allow-Events", Value: string(eventPresence)}
	accept      = sip.Field{Name: "Accept", Value: strings.Join([]string{
		string(xmlschema.MediaTypePresence), string(xmlschema.MediaTypeFilter), "multipart/mixed",
		string(xmlschema.MCPTT.InfoMediaType()), string(xmlschema.MCData.InfoMediaType()), string(xmlschema.MCVideo.InfoMediaType()),
	}, ", ")}

	// errForbidden is one answer for both causes, so that it does not tell which groups and aliases exist.
	errForbidden = sip.Refuse(sip.StatusForbidden, "the subject is unknown, or the sender is not authorised for it")
)

// call is an authenticated request with its body read.
type call struct {
	*sip.Incoming
	mcsip.Content
	senders []sip.Identity // a core may assert two identities
	expiry  sip.Expiry
}

// procedure is the plan of a request's job.
type procedure func(*call) (confirm func(), err error)

// handle gives each request to its procedure.
func (s *Server) handle(in *sip.Incoming) {
	var err error
	switch in.Method {
	case sip.Publish:
		err = s.admit(in, s.publish)
	case sip.Subscribe:
		err = s.admit(in, s.subscribe)
	case sip.Message:
		err = s.message(in)
	case sip.Options:
		in.Accept(allow, accept, allowEvents)
	default:
		err = sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow)
	}
	if err != nil {
		in.Refuse(err)
	}
}

// admit does what needs no state, and queues the rest.
func (s *Server) admit(in *sip.Incoming, serve procedure) (err error) {
	c := &call{Incoming: in}
	if c.senders, err = s.senders(in); err != nil {
		return err
	}
	if event, _, _ := strings.Cut(in.Header.Get("Event"), ";"); !strings.EqualFold(strings.TrimSpace(event), string(eventPresence)) {
		return sip.Refuse(sip.StatusBadEvent, fmt.Sprintf("the event package is %.100q, not %s", event, eventPresence), allowEvents)
	}
	if c.expiry, err = s.expiryFor(in); err != nil {
		return err
	}
	if err := c.readBody(); err != nil {
		return err
	}
	return s.offer(job{plan: func() (func(), error) { return serve(c) }, refuse: in.Refuse})
}

func (c *call) readBody() (err error) {
	if len(c.Body.Data) > maxBody {
		return sip.Refuse(sip.StatusTooLarge, fmt.Sprintf("the body is longer than %d bytes", maxBody))
	}
	c.Content, err = mcsip.Read(c.Body, mcsip.ServiceOf(c.Header))
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusUnsupportedMedia {
		return sip.Refuse(refusal.Status, refusal.Cause, accept) // that one lists the types of location
	}
	return err
}

func (c *call) isFrom(id sip.Identity) bool { return slices.Contains(c.senders, id) }

// subject returns the user, group or alias that the request is about.
func (c *call) subject(entity xmlschema.URI) (sip.Identity, error) {
	return identityIn("the subject", cmp.Or(c.Info.RequestURI, entity, xmlschema.URI(c.URI)))
}

// identityIn makes a document's URI canonical. An absent one stays absent.
func identityIn(place string, uri xmlschema.URI) (sip.Identity, error) {
	if uri == "" {
		return "", nil
	}
	id, err := parseIdentity(string(uri))
	if err != nil {
		return "", badRequest(place + ": " + err.Error())
	}
	return id, nil
}

// parseIdentity also refuses what no document can carry, since one such member would spoil a whole group's.
func parseIdentity(uri string) (sip.Identity, error) {
	id, err := sip.ParseIdentity(uri)
	if len(id) > maxIdentity {
		return "", fmt.Errorf("the identity is longer than %d bytes", maxIdentity)
	}
	return id, err
}

func badRequest(cause string) error { return sip.Refuse(sip.StatusBadRequest, cause) }
