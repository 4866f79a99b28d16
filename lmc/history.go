package lmc

import (
	"context"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// HistoryQuery asks where a user has been. With no filter it asks for all. Its fields are:
//
//	User       xmlschema.TargetUser      // a label narrows it to one device
//	Count      int                       // the newest so many matches
//	Start, End time.Time                 // of measurement, both inclusive
//	Events     []xmlschema.TriggerID     // made by one of these criteria
//	Interval   time.Duration             // the minimum time between messages
//	Timeout    time.Duration             // the longest silence, on top of Interval; default: 1 minute
//	OnReports  func([]*xmlschema.Report) // told each message's reports, newest first; the next waits for it
type HistoryQuery = requester.HistoryQuery

// History sends a location information history request (TS 23.280 10.9.2.13). The result is not complete if the server
// could not ask a device. If the context ends first, History cancels the transfer and returns an error.
func (c *Client) History(ctx context.Context, query HistoryQuery) (complete bool, err error) {
	if err := c.logOnForExtension(ctx, "a location history"); err != nil {
		return false, err
	}
	return c.requester.History(ctx, query)
}

// HistoryStatus asks what the targets' devices have stored (TS 23.280 10.9.2.11), and tells each answer as it comes.
// It returns what [Client.Locate] does.
func (c *Client) HistoryStatus(ctx context.Context, targets xmlschema.Targets, onStatus func(*xmlschema.HistoryStatus)) ([]xmlschema.Status, error) {
	if err := c.logOnForExtension(ctx, "a location history"); err != nil {
		return nil, err
	}
	return c.requester.HistoryStatus(ctx, targets, onStatus)
}
