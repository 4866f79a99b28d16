package lmc

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ErrNotStandard is in the error of a call that [Config.Standard] rules out. Nothing has then been sent.
var ErrNotStandard = requester.ErrNotStandard

// logOnForExtension is logOn for a procedure that only the project's profile has.
func (c *Client) logOnForExtension(ctx context.Context, what string) error {
	if c.config.Standard {
		return requester.NotStandard(what)
	}
	return c.logOn(ctx)
}

// logOnToAsk is logOn for a request or a trigger.
func (c *Client) logOnToAsk(ctx context.Context, targets xmlschema.Targets, with *xmlschema.Configuration) error {
	if c.config.Standard {
		if err := requester.CheckStandard(targets, with); err != nil {
			return err
		}
	}
	return c.logOn(ctx)
}

// standardReport leaves out what TS 24.379 annex F.3 has no element for.
func standardReport(r *xmlschema.Report) *xmlschema.Report {
	plain := &xmlschema.Report{Service: r.Service, ID: r.ID, Emergency: r.Emergency, Triggers: r.Triggers, User: r.User, Location: r.Location}
	plain.Location.MBMSSAIs = r.Location.MBMSSAIs[:min(1, len(r.Location.MBMSSAIs))]
	return plain
}

// accept lists the media types that the client takes.
func (c *Client) accept() sip.Field {
	field := mcsip.Accept()
	if c.config.Standard {
		isOwn := func(mediaType string) bool { return mediaType == string(xmlschema.MediaTypeProfile) }
		field.Value = strings.Join(slices.DeleteFunc(sip.Header{field}.List(field.Name), isOwn), ", ")
	}
	return field
}

// withAccept gives a 415 the client's own list.
func (c *Client) withAccept(err error) error {
	if refusal, ok := errors.AsType[*sip.Refusal](err); ok && refusal.Status == sip.StatusUnsupportedMedia {
		return sip.Refuse(refusal.Status, refusal.Cause, c.accept())
	}
	return err
}
