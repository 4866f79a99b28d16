package lms

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var allow = sip.Field{Name: "Allow", Value: "MESSAGE, SUBSCRIBE, NOTIFY, REGISTER, OPTIONS"}

// call is an authenticated request with its body read.
type call struct {
	*sip.Incoming
	mcsip.Content
	sender  *party
	service xmlschema.Service // named by the header; a standard body names its own
	pinned  pins              // the rosters that it needs until it is answered
}

// handle gives each request to its procedure. A procedure either returns the refusal, or sees that it is answered.
func (s *Server) handle(in *sip.Incoming) {
	var procedure func(*call) error
	switch in.Method {
	case sip.Message:
		procedure = s.message
	case sip.Subscribe:
		procedure = s.subscribe
	case sip.Register:
		procedure = s.register
	case sip.Options:
		in.Accept(allow, mcsip.Accept(), sip.Field{Name: "Allow-Events", Value: string(mcsip.EventLocation)})
		return
	default:
		in.Refuse(sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow))
		return
	}
	sender, err := s.identify(in)
	if err == nil {
		err = procedure(&call{Incoming: in, sender: sender, service: mcsip.ServiceOf(in.Header)})
	}
	if err != nil {
		in.Refuse(err)
	}
}

func (c *call) readBody() (err error) {
	c.Content, err = mcsip.Read(c.Body, c.service)
	return err
}

func (s *Server) message(c *call) error {
	if err := c.readBody(); err != nil {
		return err
	}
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
