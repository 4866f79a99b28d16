package lms

import (
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// awaits reports whether a MESSAGE goes on with something that one node has under way, and whether that is this one.
func (s router) awaits(req *inbound.Request) (goesOn, here bool) {
	id, _ := inbound.AnswerID(req.Flow)
	if _, isReport := req.Flow.(*xmlschema.Report); isReport && req.Party.Partner == nil { // the journal takes it to all
		return false, false
	}
	s.rt.Lock()
	defer s.rt.Unlock()
	if id != "" && req.Party.Partner != nil {
		return true, s.exchange.Awaits(id)
	}
	switch flow := req.Flow.(type) {
	case *xmlschema.HistoryReport, *xmlschema.HistoryStatus:
		return id != "", s.history.Awaits(req)
	case *xmlschema.TemporaryConfigurationResponse:
		return true, s.temporary.Awaits(id)
	case *xmlschema.HistoryCancel:
		_, err := req.Requester(flow.Requester)
		return err == nil, s.history.Awaits(req)
	}
	return false, false
}

func (s router) isForAnotherNode(req *inbound.Request) bool {
	goesOn, here := s.awaits(req)
	return goesOn && !here
}

// strayNotify offers the other nodes a NOTIFY that is in none of this one's dialogs.
func (s router) strayNotify(in *sip.Incoming) {
	unknown := func() error { return sip.Refuse(sip.StatusNoSuchDialog, "there is no such subscription") }
	if err := s.cluster.HandOver(in, "", unknown); err != nil {
		in.Refuse(err)
	}
}

func (s router) takes(in *sip.Incoming, sender sip.Identity) bool {
	req := inbound.New(s.rt, s.rules.Load(), in)
	var err error
	s.rt.Locked(func() { err = s.registry.Identify(req, []sip.Identity{sender}) })
	if err != nil || req.ReadBody() != nil {
		return false
	}
	if _, here := s.awaits(req); !here {
		return false
	}
	if err := s.serveFlow(req); err != nil {
		in.Refuse(err)
	}
	return true
}
