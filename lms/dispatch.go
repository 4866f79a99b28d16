package lms

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/inbound"
	"github.com/mcxloc/mcxloc/lms/internal/registrar"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// router gives each request to its procedure.
type router struct{ *state }

var allow = sip.Field{Name: "Allow", Value: "MESSAGE, SUBSCRIBE, NOTIFY, REGISTER, PUBLISH, OPTIONS"}

// handle gives each request to its procedure. A procedure either returns the refusal, or sees that it is answered.
func (s router) handle(in *sip.Incoming) {
	if err := s.cluster.Unready(); err != nil { // so that a proxy turns to another node
		in.Refuse(sip.Overloaded(err.Error()))
		return
	}
	var procedure func(*inbound.Request) error
	switch in.Method {
	case sip.Message:
		procedure = s.message
	case sip.Subscribe:
		procedure = s.subscriptions.Subscribe
	case sip.Register:
		procedure = s.registrar.Register
	case sip.Publish:
		procedure = s.registrar.Publish
	case sip.Options:
		if s.admission.Draining() { // so that a proxy turns to another server
			in.Refuse(inbound.ErrStopping)
			return
		}
		in.Accept(allow, mcsip.Accept(), sip.Field{Name: "Allow-Events", Value: string(mcsip.EventLocation) + ", " + registrar.EventSettings})
		return
	default:
		in.Refuse(sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow))
		return
	}
	if err := s.serve(inbound.New(s.rt, s.rules.Load(), in), procedure); err != nil {
		in.Refuse(err)
	}
}

func (s router) serve(req *inbound.Request, procedure func(*inbound.Request) error) error {
	if req.Rules.IsThirdParty(req.Incoming) {
		if to, _ := req.To(); s.rt.Replicated() {
			return s.cluster.OnceCurrent(req, []sip.Identity{to}, func() error { return s.proceed(req, s.registrar.RegisterThirdParty) })
		}
		return s.proceed(req, s.registrar.RegisterThirdParty)
	}
	believed, err := req.Rules.Authenticate(req.Incoming)
	if err != nil {
		return err
	}
	if s.cluster.MustBeCurrent(req, believed) {
		return s.cluster.OnceCurrent(req, believed, func() error { return s.serveAs(req, believed, procedure) })
	}
	return s.serveAs(req, believed, procedure)
}

func (s router) serveAs(req *inbound.Request, believed []sip.Identity, procedure func(*inbound.Request) error) error {
	return s.registrar.AfterLogons(req, believed, func() (err error) {
		s.rt.Locked(func() {
			if err = s.registry.Identify(req, believed); err == nil {
				err = s.admission.Admit(req)
			}
		})
		if err != nil {
			return err
		}
		return s.proceed(req, procedure)
	})
}

func (s router) proceed(req *inbound.Request, procedure func(*inbound.Request) error) error {
	if req.Method != sip.Message { // which may be an answer, as only its body tells
		if err := s.admission.CheckOpen(req); err != nil {
			return err
		}
	}
	return procedure(req)
}

func (s router) message(req *inbound.Request) error {
	if err := req.ReadBody(); err != nil {
		return err
	}
	if err := s.admission.CheckOpen(req); err != nil {
		return err
	}
	if s.rt.Replicated() && s.isForAnotherNode(req) {
		return s.cluster.HandOver(req.Incoming, req.Identity, func() error { return s.serveFlow(req) })
	}
	return s.serveFlow(req)
}

func (s router) serveFlow(req *inbound.Request) error {
	req.TellOfIgnored()
	if _, several := req.Flow.(*xmlschema.Flows); several {
		return s.serveFlows(req, xmlschema.FlowsIn(req.Flow))
	}
	return s.serveOneFlow(req)
}

func (s router) serveOneFlow(req *inbound.Request) error {
	if id, isAnswer := inbound.AnswerID(req.Flow); isAnswer && req.Party.Partner != nil {
		if triggered, ok := req.Flow.(*xmlschema.Report); ok && id == "" {
			return s.triggers.TakeTriggered(req, triggered)
		}
		return s.exchange.TakeAnswer(req, id)
	}
	switch flow := req.Flow.(type) {
	case *xmlschema.Report:
		return s.reports.Take(req, flow)
	case *xmlschema.Request:
		return s.ondemand.Request(req, flow)
	case *xmlschema.CancelSubscription:
		return s.cancels.Request(req, flow)
	case *xmlschema.ReportingTrigger:
		return s.triggerRequests.Trigger(req, flow)
	case *xmlschema.Configuration:
		return s.triggerRequests.Configuration(req, flow)
	case *xmlschema.TriggerOverride:
		return s.triggerRequests.Override(req, flow)
	case *xmlschema.HistoryRequest:
		return s.history.Request(req, flow)
	case *xmlschema.HistoryReport:
		return s.history.TakeReport(req, flow)
	case *xmlschema.HistoryStatusRequest:
		return s.history.RequestStatus(req, flow)
	case *xmlschema.HistoryStatus:
		return s.history.TakeStatus(req, flow)
	case *xmlschema.HistoryCancel:
		return s.history.Cancel(req, flow)
	case *xmlschema.HistoryCancelResponse: // the fetch has ended, whatever the client says
		req.Accept()
		return nil
	case *xmlschema.TemporaryConfiguration:
		return s.temporary.Request(req, flow)
	case *xmlschema.TemporaryConfigurationResponse:
		return s.temporary.TakeResponse(req, flow)
	case nil:
		return sip.Refuse(sip.StatusBadRequest, "the MESSAGE holds no location flow")
	}
	return sip.Refuse(sip.StatusBadRequest, "that document is not sent to a location management server in a MESSAGE")
}

// serveFlows serves the flows of one document in turn, reports first, and answers 200 once all are accepted. A client's
// reports are committed together, so that none is stored if one is refused.
func (s router) serveFlows(req *inbound.Request, flows []xmlschema.Document) error {
	var reports []*xmlschema.Report
	for _, flow := range flows {
		if report, ok := flow.(*xmlschema.Report); ok && req.Party.Partner == nil {
			reports = append(reports, report)
		}
	}
	var next func()
	if rest := flows[max(len(reports), 1):]; len(rest) > 0 {
		next = func() {
			s.rt.Spawn(func() {
				if err := s.serveFlows(req, rest); err != nil {
					req.Refuse(err)
				}
			})
		}
	}
	part := req.Part(flows[0], next)
	if len(reports) > 0 {
		return s.reports.Take(part, reports...)
	}
	return s.serveOneFlow(part)
}
