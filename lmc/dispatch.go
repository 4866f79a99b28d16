package lmc

import (
	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

var allow = sip.Field{Name: "Allow", Value: "MESSAGE, NOTIFY, OPTIONS"}

func (c *Client) handle(in *sip.Incoming) {
	var err error
	switch {
	case !c.server.Carried(in):
		err = sip.Refuse(sip.StatusForbidden, "requests are taken only from the client's server")
	case c.reporter.offNetwork():
		err = sip.Refuse(sip.StatusUnavailable, "this client is off the network")
	case in.Method == sip.Options:
		in.Accept(allow, c.accept())
	case in.Method == sip.Message:
		err = c.withAccept(c.message(in))
	default:
		err = sip.Refuse(sip.StatusMethodNotAllowed, "the method "+string(in.Method)+" is not served", allow)
	}
	if err != nil {
		in.Refuse(err)
	}
}

func (c *Client) message(in *sip.Incoming) error {
	content, err := mcsip.Read(in.Body, c.config.Service)
	if err != nil {
		return err
	}
	if content.Profile && c.config.Standard {
		return mcsip.Unsupported("this client keeps to TS 24.379")
	}
	if len(content.Ignored) > 0 {
		c.config.Log.Warn().Strs("ignored", content.IgnoredInShort()).Msg("a part of a message cannot be read")
	}
	return content.EachFlow(func(one mcsip.Content) error { return c.serveFlow(in, one) })
}

// serveFlow serves one flow. Of several in a document, the first to answer does so for all.
func (c *Client) serveFlow(in *sip.Incoming, content mcsip.Content) error {
	switch flow := content.Flow.(type) {
	case *xmlschema.Configuration:
		return c.reporter.configure(in, flow, content.Cautions(c.config.User))
	case *xmlschema.Request:
		return c.reporter.answer(in, flow, content.Info)
	case *xmlschema.HistoryStatusRequest:
		return c.answerStatus(in, flow)
	case *xmlschema.HistoryRequest:
		return c.answerHistory(in, flow)
	case *xmlschema.HistoryCancel:
		return c.cancelHistory(in, flow)
	case *xmlschema.TemporaryConfiguration:
		return c.answerTemporary(in, flow)
	}
	return c.requester.Take(in, content)
}
