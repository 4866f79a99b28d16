package lms

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var allow = sip.Field{Name: "Allow", Value: "MESSAGE, SUBSCRIBE, NOTIFY, REGISTER, PUBLISH, OPTIONS"}

// call is an authenticated request with its body read.
type call struct {
	*sip.Incoming
	mcsip.Content
	rules    *rules
	sender   *party
	identity sip.Identity      // that the request came from
	service  xmlschema.Service // named by the header; a standard body names its own
	pinned   pins              // the rosters that it needs until it is answered
	warnings sip.Header        // for its 200
	nextFlow func()            // takes the place of the 200 while its document has more flows
}

// handle gives each request to its procedure. A procedure either returns the refusal, or sees that it is answered.
func (s *Server) handle(in *sip.Incoming) {
	if err := s.node.unready(); err != nil { // so that a proxy turns to another node
		in.Refuse(sip.Overloaded(err.Error()))
		return
	}
	var procedure func(*call) error
	switch in.Method {
	case sip.Message:
		procedure = s.message
	case sip.Subscribe:
		procedure = s.subscribe
	case sip.Register:
		procedure = s.register
	case sip.Publish:
		procedure = s.publish
	case sip.Options:
		if s.draining.Load() { // so that a proxy turns to another server
			in.Refuse(errStopping)
			return
		}
		in.Accept(allow, mcsip.Accept(), sip.Field{Name: "Allow-Events", Value: string(mcsip.EventLocation) + ", " + eventSettings})
		return
	default:
		in.Refuse(sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow))
		return
	}
	if err := s.serve(&call{Incoming: in, rules: s.rules.Load(), service: mcsip.ServiceOf(in.Header)}, procedure); err != nil {
		in.Refuse(err)
	}
}

func (s *Server) serve(c *call, procedure func(*call) error) error {
	if c.rules.isThirdParty(c.Incoming) {
		if to, _ := c.To(); s.node != nil {
			return s.onceCurrent(c, []sip.Identity{to}, func() error { return s.proceed(c, s.registerThirdParty) })
		}
		return s.proceed(c, s.registerThirdParty)
	}
	believed, err := c.rules.authenticate(c.Incoming)
	if err != nil {
		return err
	}
	if s.node != nil && s.mustBeCurrent(c, believed) {
		return s.onceCurrent(c, believed, func() error { return s.serveAs(c, believed, procedure) })
	}
	return s.serveAs(c, believed, procedure)
}

func (s *Server) serveAs(c *call, believed []sip.Identity, procedure func(*call) error) error {
	return s.afterLogons(c, believed, func() (err error) {
		s.locked(func() {
			if err = s.identify(c, believed); err == nil {
				err = s.admit(c)
			}
		})
		if err != nil {
			return err
		}
		return s.proceed(c, procedure)
	})
}

func (s *Server) proceed(c *call, procedure func(*call) error) error {
	if c.Method != sip.Message { // which may be an answer, as only its body tells
		if err := s.checkOpen(c); err != nil {
			return err
		}
	}
	return procedure(c)
}

func (c *call) readBody() (err error) {
	c.Content, err = c.read(c.Body)
	return err
}

func (c *call) read(body sip.Body) (mcsip.Content, error) {
	content, err := mcsip.Read(body, c.service)
	if err == nil && c.rules.strict {
		err = content.Strict()
	}
	return content, err
}

func (s *Server) message(c *call) error {
	if err := c.readBody(); err != nil {
		return err
	}
	if err := s.checkOpen(c); err != nil {
		return err
	}
	if s.node != nil && s.isForAnotherNode(c) {
		return s.handOver(c.Incoming, c.identity, func() error { return s.serveFlow(c) })
	}
	return s.serveFlow(c)
}

func (s *Server) serveFlow(c *call) error {
	s.tellOfIgnored(c)
	if _, several := c.Flow.(*xmlschema.Flows); several {
		return s.serveFlows(c, xmlschema.FlowsIn(c.Flow))
	}
	return s.serveOneFlow(c)
}

func (s *Server) serveOneFlow(c *call) error {
	if id, isAnswer := answerID(c.Flow); isAnswer && c.sender.partner != nil {
		return s.takeAnswer(c, id)
	}
	switch flow := c.Flow.(type) {
	case *xmlschema.Report:
		return s.report(c, flow)
	case *xmlschema.Request:
		return s.request(c, flow)
	case *xmlschema.CancelSubscription:
		return s.cancel(c, flow)
	case *xmlschema.ReportingTrigger:
		return s.trigger(c, flow)
	case *xmlschema.Configuration:
		return s.triggerByConfiguration(c, flow)
	case *xmlschema.TriggerOverride:
		return s.override(c, flow)
	case *xmlschema.HistoryRequest:
		return s.requestHistory(c, flow)
	case *xmlschema.HistoryReport:
		return s.takeHistory(c, flow)
	case *xmlschema.HistoryStatusRequest:
		return s.requestHistoryStatus(c, flow)
	case *xmlschema.HistoryStatus:
		return s.takeHistoryStatus(c, flow)
	case *xmlschema.HistoryCancel:
		return s.cancelHistory(c, flow)
	case *xmlschema.HistoryCancelResponse: // the fetch has ended, whatever the client says
		c.Accept()
		return nil
	case *xmlschema.TemporaryConfiguration:
		return s.configureTemporarily(c, flow)
	case *xmlschema.TemporaryConfigurationResponse:
		return s.takeTemporaryResponse(c, flow)
	case nil:
		return sip.Refuse(sip.StatusBadRequest, "the MESSAGE holds no location flow")
	}
	return sip.Refuse(sip.StatusBadRequest, "that document is not sent to a location management server in a MESSAGE")
}
