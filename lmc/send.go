package lmc

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// errUnwritable is a fault of the message itself, which no retry mends.
var errUnwritable = errors.New("the message cannot be written")

// send sends a flow of the reporting side.
func (c *Client) send(ctx context.Context, flow xmlschema.Document) error {
	c.reporter.mu.Lock()
	to := c.reporter.reportTo
	c.reporter.mu.Unlock()
	if report, ok := flow.(*xmlschema.Report); ok && c.config.Standard {
		flow = standardReport(report)
	}
	request, err := mcsip.MessageIn(c.config.Release, string(to), c.config.Service, xmlschema.LMCToLMS, flow)
	if err != nil {
		return fmt.Errorf("%w: %w", errUnwritable, err)
	}
	response, err := c.server.Send(ctx, request)
	requester.LogWarnings(c.config.Log, response)
	return err
}

// faultOfReport reports whether the failure says nothing of the next report. A 481 is for an answer that came too late.
func faultOfReport(err error) bool {
	refusal, refused := errors.AsType[*sip.Refusal](err)
	return sip.TooLarge(err) || errors.Is(err, errUnwritable) ||
		refused && (refusal.Status == sip.StatusBadRequest || refusal.Status == sip.StatusNoSuchDialog)
}

// worthRetrying reports whether the same message may get through later.
func worthRetrying(err error) bool { return sip.Transient(err) && !faultOfReport(err) }
