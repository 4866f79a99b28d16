package lms

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// shipment is one message to a partner: the same configuration, or none, for some exports of one requester.
type shipment struct {
	requester xmlschema.User
	service   xmlschema.Service
	override  bool
	wanted    *desired // nil takes the exports back
	exports   []journal.Export
	swept     []journal.Export // are still wanted, but go with those that are taken back
}

func (sh *shipment) digest() journal.Digest {
	if sh.wanted == nil {
		return 0
	}
	return sh.wanted.digest
}

// documents takes triggers back in the standard's form, because a cancel would also end the requester's subscriptions.
func (sh *shipment) documents(id xmlschema.RequestID) []xmlschema.Document {
	var targets []journal.Target
	list, listed := &xmlschema.ResourceLists{}, set[sip.Identity]{}
	for _, export := range sh.exports {
		targets = append(targets, export.Target)
		if id := export.Target.ID; !listed[id] {
			list.URIs, listed[id] = append(list.URIs, xmlschema.URI(id)), true
		}
	}
	exchange, named := xmlschema.Exchange{ID: id, Requester: sh.requester}, documentTargets(targets)
	var configuration *xmlschema.Configuration
	if sh.wanted != nil {
		configuration = new(sh.wanted.configuration)
		configuration.Service = sh.service
	}
	switch {
	case sh.override:
		return []xmlschema.Document{&xmlschema.TriggerOverride{Exchange: exchange, Targets: named, Configuration: configuration}}
	case configuration != nil:
		return []xmlschema.Document{&xmlschema.ReportingTrigger{Exchange: exchange, Targets: named, Configuration: configuration}}
	}
	return []xmlschema.Document{&xmlschema.Info{CallingUser: sh.requester.ID}, list, &xmlschema.Configuration{}}
}

// ship returns an error only if the shipment is to be tried again.
func (s *Server) ship(ctx context.Context, p *partner, sh *shipment, under *journal.Tenure) error {
	record := func(e *journal.Exported) error { return s.await(&journal.Record{Exported: e, Under: under}) }
	touched := slices.Concat(sh.exports, sh.swept)
	// The partner may act on a message whose answer is lost, so from now on there is something to take back.
	var recorded bool
	s.locked(func() {
		recorded = !slices.ContainsFunc(touched, func(e journal.Export) bool { return s.exported[e] != unconfirmed })
	})
	if !recorded {
		if err := record(&journal.Exported{Exports: touched, Digest: unconfirmed}); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	results, all := map[sip.Identity]xmlschema.Result{}, xmlschema.ResultOK
	f, err := s.forwardTo(ctx, p, sh.service, sh.documents)
	switch {
	case sip.Transient(err), ctx.Err() != nil, mayPass(err):
		return err
	case err != nil:
		all = xmlschema.ResultRefused
	default:
		if f.concludes && (sh.wanted != nil || sh.override) {
			s.awaitOutcome(f, results)
		}
		f.close()
	}
	told := &journal.Exported{Exports: sh.exports, Digest: sh.digest()}
	for _, export := range sh.exports {
		told.Results = append(told.Results, cmp.Or(results[export.Target.ID], all))
	}
	return record(told)
}

// awaitOutcome takes the statuses as given if they do not come soon. The reports of an alias's holders, which come
// first, are asked for apart.
func (s *Server) awaitOutcome(f *forward, results map[sip.Identity]xmlschema.Result) {
	ctx, cancel := context.WithTimeout(s.ctx, partnerGrace)
	defer cancel()
	_ = f.each(ctx, 0, func(answer xmlschema.Document) (bool, error) {
		outcome, ok := answer.(*xmlschema.Outcome)
		if ok {
			for _, status := range outcome.Statuses {
				id, _ := sip.ParseIdentity(string(status.Target))
				results[id] = status.Result
			}
		}
		return ok, nil
	})
}

// mayPass is for the 404 of a proxy whose server is restarting, or of a partner that does not know this system yet.
func mayPass(err error) bool {
	refusal, answered := errors.AsType[*sip.Refusal](err)
	return answered && refusal.Status == sip.StatusNotFound
}
