package sip

import (
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
)

// receive takes each message in the order of arrival.
func (e *Endpoint) receive(f flow, m *message) {
	vias := m.header.List("Via")
	var top via
	ok := len(vias) > 0
	if ok {
		top, ok = parseVia(vias[0])
	}
	switch {
	case m.method == "":
		e.receiveResponse(f, m, top)
	case m.method == "ACK": // of a refused INVITE; it is never answered
	case !ok:
		// The only way back is the way that it came.
		e.dropMalformed(f, Refuse(StatusBadRequest, "Via is missing or malformed"))
		in := &Incoming{Header: m.header, endpoint: e, flow: f, replyTo: f, vias: vias}
		in.write(e.refusal(Refuse(StatusBadRequest, "Via is missing or malformed")))
	default:
		e.receiveRequest(newIncoming(e, f, m, vias, top), m)
	}
}

func (e *Endpoint) dropMalformed(f flow, err error) {
	e.counters.malformed.Add(1)
	e.log.Info().Stringer("peer", f.source()).Err(err).Msg("unreadable message")
}

func (e *Endpoint) receiveRequest(in *Incoming, m *message) {
	// These answers follow from the request alone, so they need no record, which a stranger could otherwise fill.
	if refusal := in.readMandatory(m); refusal != nil {
		if refusal.Status != StatusServiceUnavailable {
			e.counters.malformed.Add(1)
		}
		in.Refuse(refusal)
		return
	}
	if refusal := in.checkSupported(); refusal != nil {
		in.Refuse(refusal)
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			e.counters.panics.Add(1)
			e.log.Error().Str("panic", fmt.Sprint(cause)).Bytes("stack", debug.Stack()).Msg("a handler panicked")
			in.Refuse(Refuse(StatusServerError, "internal error"))
		}
	}()
	if e.sheds(in) {
		e.counters.shed.Add(1)
		in.finish(e.busy)
		return
	}
	switch verdict, earlier := e.served.admit(in.key, m.head+len(m.body)); verdict {
	case repeated:
		e.counters.retransmissions.Add(1)
		if earlier != nil {
			in.write(earlier)
		}
		return
	case merged:
		in.Refuse(Refuse(statusLoopDetected, "this request has already come by another way"))
		return
	case shed:
		e.counters.shed.Add(1)
		if e.config.Urgent != nil {
			e.counters.shedUrgent.Add(1)
		}
		in.finish(e.refusal(Overloaded("too many requests are pending")))
		return
	case admitted:
		in.admitted = true
	}
	if c := in.flow.connection; c != nil {
		c.update(func() { c.unanswered++ })
	}
	if in.Method == Notify {
		e.receiveNotify(in)
	} else {
		e.handler(in)
	}
}

// readMandatory reads the headers that every request must have (RFC 3261 8.1.1).
func (in *Incoming) readMandatory(m *message) *Refusal {
	if m.fault != nil {
		return m.fault
	}
	for _, name := range []string{"From", "To", "Call-ID", "CSeq"} {
		if in.Header.Get(name) == "" {
			return Refuse(StatusBadRequest, "the "+name+" header is missing")
		}
	}
	var err error
	if in.from, err = parseParty(in.Header.Get("From")); err != nil {
		return Refuse(StatusBadRequest, "From: "+err.Error())
	}
	if in.to, err = parseParty(in.Header.Get("To")); err != nil {
		return Refuse(StatusBadRequest, "To: "+err.Error())
	}
	if tag, tagged := parameter(in.to.text, "tag"); tagged && tag == "" {
		return Refuse(StatusBadRequest, "the tag in To is empty")
	}
	number, method, ok := in.Header.cseq()
	if !ok || method != in.Method {
		return Refuse(StatusBadRequest, "CSeq must be a number and the request's method")
	}
	in.cseq = number
	return nil
}

// supported are the option tags that a request may require. A priority in any namespace of RFC 4412 is taken, and
// changes nothing: to refuse a position over its label would be worse.
var supported = []string{"path", "resource-priority"}

func (in *Incoming) checkSupported() *Refusal {
	required, encoding := in.Header.List("Require"), token(in.Header.Get("Content-Encoding"))
	required = slices.DeleteFunc(required, func(tag string) bool { return slices.Contains(supported, token(tag)) })
	switch {
	case in.Method == "CANCEL": // it has no effect on any method but INVITE (RFC 3261 9.2)
		return Refuse(StatusNoSuchDialog, "there is nothing to cancel")
	case len(required) > 0:
		return Refuse(StatusBadExtension, "no extension is supported but "+strings.Join(supported, " and "), Field{"Unsupported", strings.Join(required, ", ")})
	case encoding != "" && encoding != "identity":
		return Refuse(StatusUnsupportedMedia, "no Content-Encoding is supported", Field{"Accept-Encoding", "identity"})
	}
	return nil
}
