package lms

import (
	"context"
	"errors"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// operator is the server as its HTTP side sees it. Neither the policy nor a sharing list binds an operator.
type operator struct{ *Server }

func (o operator) Settings() web.Settings { return *o.webSettings.Load() }

func (o operator) Ready() error {
	switch {
	case o.admission.Draining():
		return journal.ErrClosed
	case o.store.Failed():
		return errors.New("the store has failed, and the server needs a restart")
	case o.admission.DiskLow():
		return errors.New("the disk is nearly full")
	}
	return o.cluster.Unready()
}

func (o operator) Record(read web.Read) error {
	audit := &journal.Audit{Requester: o.config.Identity, Client: read.Client, Action: read.Action}
	for _, target := range read.Targets {
		audit.Allowed = append(audit.Allowed, xmlschema.URI(target))
	}
	if err := o.rt.Await(&journal.Record{Audit: audit}); err != nil {
		return core.NotCommitted(err)
	}
	return nil
}

func (o operator) History(user sip.Identity, span journal.Span, visit func(*journal.Fix) bool) error {
	o.rt.Locked(func() { user = o.registry.UserNamed(user) })
	since := o.users.RetainedSince()
	return o.store.HistoryBelow(user, journal.PlaceAfter(span.To), span.From, func(fix *journal.Fix) bool {
		return fix.Received.Before(since) || visit(fix)
	})
}

func (o operator) Audit(below journal.Seq, visit func(journal.Seq, view.AuditEntry) bool) error {
	return o.store.AuditBelow(below, func(r *journal.Record) bool { return visit(r.Seq, view.AuditEntry(auditEntry(r))) })
}

func (o operator) Follow(ctx context.Context, filter web.Filter) (web.Stream, error) {
	return o.streams.Follow(ctx, filter.Targets)
}

func (o operator) Subscriptions() []web.Subscription {
	o.rt.Lock()
	defer o.rt.Unlock()
	return o.subscriptions.List(o.claims.NodeOf)
}

func (o operator) Groups() []web.Group {
	o.rt.Lock()
	defer o.rt.Unlock()
	return o.groups.List()
}

func (o operator) Partners() (list []web.Partner) {
	o.rt.Lock()
	defer o.rt.Unlock()
	for p := range o.rules.Load().Partners() {
		shown, sites := web.Partner{Domain: p.Domain, Identity: p.Identity, May: []string{}}, p.Sites()
		shown.Subscriptions, shown.Failing = o.subscriptions.AtPartner(p)
		for _, site := range sites {
			address := web.PartnerAddress{Address: site.To.Address}
			if len(sites) > 1 {
				address.Up = new(!site.Down())
			}
			shown.Addresses, shown.Certificate = append(shown.Addresses, address), site.To.Certificate
		}
		for _, action := range p.May() {
			shown.May = append(shown.May, string(action))
		}
		list = append(list, shown)
	}
	return list
}
