// Package requester asks a location management server for locations, the same way for a client and for an MC service
// server.
package requester

import (
	"context"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Requester is one party's use of one LMS. Its methods may be called from several goroutines.
type Requester struct {
	Link           *Link
	ServerIdentity sip.Identity
	Service        xmlschema.Service
	Hop            xmlschema.Hop
	Release        xmlschema.Release
	// Standard keeps to TS 24.379. The caller has used [CheckStandard], and calls only Locate, Trigger and Triggered.
	Standard bool
	// Patient has Watch go on trying when its subscription cannot be made at first. Default: it gives up after 2 s.
	Patient bool
	// Own are the party's identities.
	Own []sip.Identity
	// Self gives the requester that flows name. Default: none.
	Self func() xmlschema.User
	Log  zerolog.Logger

	exchanges exchanges
}

// StartPatience is how long a first request is retried, for a server that was started at the same moment.
const StartPatience = 2 * time.Second

var acceptProfile = sip.Field{Name: "Accept", Value: string(xmlschema.MediaTypeProfile)}

// Take hands a MESSAGE from the LMS to the call that awaits it, which then answers it. Its errors are refusals.
func (r *Requester) Take(in *sip.Incoming, content mcsip.Content) error {
	switch flow := content.Flow.(type) {
	case *xmlschema.Report:
		// Some servers name the reporter in an info body, where others would name the requester.
		caller := content.Info.CallingUser
		if isAnonymous(flow) && !slices.Contains(r.Own, sip.Identity(Canonical(caller))) {
			flow.User = caller
		}
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.Outcome:
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.CancelSubscriptionResponse:
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.HistoryStatus:
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.TemporaryConfigurationResponse:
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.HistoryReport:
		return r.exchanges.deliver(flow.ID, in, flow)
	case *xmlschema.HistoryCancelResponse:
		return r.exchanges.deliver(flow.ID, in, flow)
	}
	return mcsip.Unsupported("that flow is not served here")
}

func (r *Requester) self() xmlschema.User {
	if r.Self == nil || r.Standard {
		return xmlschema.User{}
	}
	return r.Self()
}

// send sends a flow, which is the last of the documents.
func (r *Requester) send(ctx context.Context, docs ...xmlschema.Document) (*sip.Response, error) {
	request, err := mcsip.MessageIn(r.Release, string(r.ServerIdentity), r.Service, r.Hop, docs...)
	if err != nil {
		return nil, err
	}
	if !r.Standard {
		request.Header = append(request.Header, acceptProfile)
	}
	response, err := r.Link.Send(ctx, request)
	LogWarnings(r.Log, response)
	return response, err
}

// LogWarnings logs what a server says of a request that it has accepted, but not as it was meant. The response may be nil.
func LogWarnings(log zerolog.Logger, response *sip.Response) {
	if response != nil && response.Header.Get("Warning") != "" {
		log.Warn().Strs("warnings", response.Header.List("Warning")).Msg("the server has accepted a request with a warning")
	}
}
