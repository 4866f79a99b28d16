package requester

import (
	"context"
	"fmt"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Temporary changes how some targets report, for a while.
type Temporary struct {
	Targets       xmlschema.Targets
	Configuration *xmlschema.Configuration
	For           time.Duration
	OnResponse    func(*xmlschema.TemporaryConfigurationResponse)
}

// Configure sends a temporary configuration request (TS 23.280 10.9.2.17), and returns those who gave no response, with
// the reason. When the context's deadline passes, the targets that are still open count as timed out.
func (r *Requester) Configure(ctx context.Context, temporary Temporary) ([]xmlschema.Status, error) {
	e := r.exchanges.begin()
	defer r.exchanges.end(e)
	request := &xmlschema.TemporaryConfiguration{
		Exchange: xmlschema.Exchange{ID: e.id, Requester: r.self()}, Targets: temporary.Targets, ExpiresIn: temporary.For,
	}
	if temporary.Configuration != nil {
		request.Configuration = new(*temporary.Configuration)
		request.Configuration.Service = r.Service
	}
	if _, err := r.send(ctx, request); err != nil {
		return nil, fmt.Errorf("temporary configuration: %w", err)
	}
	return e.untilOutcome(ctx, temporary.Targets, func(flow xmlschema.Document) xmlschema.Reporter {
		response, ok := flow.(*xmlschema.TemporaryConfigurationResponse)
		if !ok {
			return xmlschema.Reporter{}
		}
		if temporary.OnResponse != nil {
			temporary.OnResponse(response)
		}
		return response.Reporter
	})
}
