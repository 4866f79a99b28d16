package trigger

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/devconf"
	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/lms/internal/exchange"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/target"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// batch is one message to a partner: the same configuration, or none, for some partner triggers of one requester.
type batch struct {
	requester xmlschema.User
	service   xmlschema.Service
	override  bool
	wanted    *devconf.Desired // nil takes the partner triggers back
	triggers  []journal.PartnerTrigger
	swept     []journal.PartnerTrigger // are still wanted, but go with those that are taken back
}

func (b *batch) digest() journal.Digest {
	if b.wanted == nil {
		return 0
	}
	return b.wanted.Digest
}

// documents takes triggers back in the standard's form, because a cancel would also end the requester's subscriptions.
func (b *batch) documents(id xmlschema.RequestID) []xmlschema.Document {
	var targets []journal.Target
	list, listed := &xmlschema.ResourceLists{}, core.Set[sip.Identity]{}
	for _, pt := range b.triggers {
		targets = append(targets, pt.Target)
		if id := pt.Target.ID; !listed[id] {
			list.URIs = append(list.URIs, xmlschema.URI(id))
			listed[id] = true
		}
	}
	exchange, named := xmlschema.Exchange{ID: id, Requester: b.requester}, target.DocumentTargets(targets)
	var configuration *xmlschema.Configuration
	if b.wanted != nil {
		configuration = new(b.wanted.Configuration)
		configuration.Service = b.service
	}
	switch {
	case b.override:
		return []xmlschema.Document{&xmlschema.TriggerOverride{Exchange: exchange, Targets: named, Configuration: configuration}}
	case configuration != nil:
		return []xmlschema.Document{&xmlschema.ReportingTrigger{Exchange: exchange, Targets: named, Configuration: configuration}}
	}
	return []xmlschema.Document{&xmlschema.Info{CallingUser: b.requester.ID}, list, &xmlschema.Configuration{}}
}

// send returns an error only if the batch is to be tried again.
func (s *Partners) send(ctx context.Context, p *directory.Partner, b *batch, under *journal.Ownership) error {
	record := func(e *journal.PartnerTriggered) error {
		return s.rt.Await(&journal.Record{PartnerTriggered: e, Under: under})
	}
	touched := slices.Concat(b.triggers, b.swept)
	// The partner may act on a message whose answer is lost, so from now on there is something to take back.
	var recorded bool
	s.rt.Locked(func() {
		recorded = !slices.ContainsFunc(touched, func(e journal.PartnerTrigger) bool { return s.told[e] != unconfirmed })
	})
	if !recorded {
		if err := record(&journal.PartnerTriggered{PartnerTriggers: touched, Digest: unconfirmed}); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	results, all := map[sip.Identity]xmlschema.Result{}, xmlschema.ResultOK
	f, err := s.exchange.ForwardTo(ctx, p, b.service, b.documents)
	switch {
	case sip.Transient(err), ctx.Err() != nil, mayPass(err):
		return err
	case err != nil:
		all = xmlschema.ResultRefused
	default:
		if f.Concludes() && (b.wanted != nil || b.override) {
			s.awaitOutcome(f, results)
		}
		f.Close()
	}
	told := &journal.PartnerTriggered{PartnerTriggers: b.triggers, Digest: b.digest()}
	for _, pt := range b.triggers {
		told.Results = append(told.Results, cmp.Or(results[pt.Target.ID], all))
	}
	return record(told)
}

// awaitOutcome takes the statuses as given if they do not come soon. The reports of an alias's holders, which come
// first, are asked for apart.
func (s *Partners) awaitOutcome(f *exchange.Forward, results map[sip.Identity]xmlschema.Result) {
	ctx, cancel := s.rt.WithTimeout(s.rt.Context(), exchange.PartnerGrace)
	defer cancel()
	_ = f.Each(ctx, 0, func(answer xmlschema.Document) (bool, error) {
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
