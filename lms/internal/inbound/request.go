// Package inbound holds the request that is being served, and decides whether the server takes it at all.
package inbound

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cespare/xxhash/v2"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Request is an authenticated request with its body read.
type Request struct {
	*sip.Incoming
	mcsip.Content
	Rules    *directory.Rules  // of its arrival
	Party    *directory.Party  // that sent it
	Identity sip.Identity      // that it came from
	Service  xmlschema.Service // named by the header; a standard body names its own

	rt       *core.Runtime
	release  func()     // lets go of what it needs until it is answered
	warnings sip.Header // for its 200
	nextFlow func()     // takes the place of the 200 while its document has more flows
}

// ReadBody fills in the content from the request's own body.
func (req *Request) ReadBody() (err error) {
	req.Content, err = req.Read(req.Body)
	return err
}

// Read reads one body, as strictly as the rules ask.
func (req *Request) Read(body sip.Body) (mcsip.Content, error) {
	content, err := mcsip.Read(body, req.Service)
	if err == nil && req.Rules.Strict {
		err = content.Strict()
	}
	return content, err
}

// WantsOutcome reports whether the sender can take an outcome, which the standard does not have.
func (req *Request) WantsOutcome() bool {
	return req.Profile || req.Accepts(string(xmlschema.MediaTypeProfile))
}

// Requester is [directory.RequesterOf] for a request. A partner may ask for a user of its own domain, who is from then
// on the sender.
func (req *Request) Requester(named xmlschema.User) (xmlschema.User, error) {
	if p := req.Party.Partner; p != nil && named.ID != "" {
		id, err := sip.ParseIdentity(string(named.ID))
		if err != nil || !p.Has(id) {
			return xmlschema.User{}, directory.ErrThirdSystem
		}
		req.Party = p.Party(id)
	}
	return directory.RequesterOf(req.Party, named)
}

// StandardRequester is Requester for a flow of the standard, which may name its requester in the info body.
func (req *Request) StandardRequester(named xmlschema.User) (xmlschema.User, error) {
	return req.Requester(xmlschema.User{ID: cmp.Or(named.ID, req.Info.CallingUser), Alias: cmp.Or(named.Alias, req.Info.Alias)})
}

// CheckReporter refuses a report that speaks for anyone but its sender.
func CheckReporter(sender *directory.Party, report *xmlschema.Report) error {
	if sender.Server {
		return sip.Refuse(sip.StatusForbidden, "an MC service server does not report locations")
	}
	foreign := func(u xmlschema.User) bool { return u.ID != "" && !sender.Owns(u.ID) }
	if foreign(xmlschema.User{ID: report.User}) || slices.ContainsFunc(report.Reporter.Users, foreign) {
		return sip.Refuse(sip.StatusForbidden, "the report claims an MC service ID that is not the sender's")
	}
	return nil
}

// AnswerID returns the request that a document answers, if it is of a kind that does.
func AnswerID(doc xmlschema.Document) (xmlschema.RequestID, bool) {
	switch doc := doc.(type) {
	case *xmlschema.Report:
		return doc.ID, true
	case *xmlschema.Flows:
		return AnswerID(xmlschema.FlowsIn(doc)[0])
	case *xmlschema.Outcome:
		return doc.ID, true
	case *xmlschema.HistoryReport:
		return doc.ID, true
	case *xmlschema.HistoryStatus:
		return doc.ID, true
	case *xmlschema.HistoryCancelResponse:
		return doc.ID, true
	case *xmlschema.CancelSubscriptionResponse:
		return doc.ID, true
	case *xmlschema.TemporaryConfigurationResponse:
		return doc.ID, true
	}
	return "", false
}

// Fingerprint is the same on each node that a proxy tries a request on, where the top Via is not.
func (req *Request) Fingerprint() uint64 {
	var digest xxhash.Digest
	digest.Reset()
	for _, name := range [...]string{"From", "Call-ID", "CSeq"} {
		_, _ = digest.WriteString(req.Header.Get(name)) // it never fails
		_, _ = digest.WriteString("\n")
	}
	_, _ = digest.Write(req.Body.Data)
	return digest.Sum64()>>1 + 1
}

// New returns a request whose sender is not identified yet.
func New(rt *core.Runtime, rules *directory.Rules, in *sip.Incoming) *Request {
	return &Request{Incoming: in, Rules: rules, Service: mcsip.ServiceOf(in.Header), rt: rt}
}

// Part returns the request for one flow of its document. Unless next is nil, accepting the part calls that.
func (req *Request) Part(flow xmlschema.Document, next func()) *Request {
	part := *req
	part.Flow = flow
	if next != nil {
		part.nextFlow = func() {
			req.warnings = part.warnings
			next()
		}
	}
	return &part
}

// Targets joins the places where a standard message can name its targets.
func (req *Request) Targets(targets xmlschema.Targets, service xmlschema.Service) (xmlschema.Targets, error) {
	for _, uri := range req.List {
		targets.Users = append(targets.Users, xmlschema.TargetUser{ID: uri})
	}
	if req.Info.LocateAlias != "" {
		targets.Aliases = append(targets.Aliases, req.Info.LocateAlias)
	}
	// Some peers name the target here, and others the server.
	if uri := req.Info.RequestURI; targets.Len() == 0 && uri != "" {
		if id, _ := sip.ParseIdentity(string(uri)); !req.Rules.IsSelf(id) {
			targets.Users = []xmlschema.TargetUser{{ID: uri}}
		}
	}
	switch {
	case targets.Len() == 0:
		return targets, mcsip.NoTarget.In(service)
	case targets.Len() > core.MaxTargets:
		return targets, sip.Refuse(sip.StatusTooLarge, "a request may name "+strconv.Itoa(core.MaxTargets)+" targets")
	}
	return targets, nil
}
