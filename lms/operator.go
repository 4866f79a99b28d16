package lms

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/lms/internal/web"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// operator is the server as its HTTP side sees it. Neither the policy nor a sharing list binds an operator.
type operator struct{ *Server }

func (o operator) Settings() web.Settings { return o.rules.Load().web }

func (o operator) Ready() error {
	switch {
	case o.draining.Load():
		return journal.ErrClosed
	case o.store.Failed():
		return errors.New("the store has failed, and the server needs a restart")
	case o.diskLow.Load():
		return errors.New("the disk is nearly full")
	}
	return o.node.unready()
}

func (o operator) Record(read web.Read) error {
	audit := &journal.Audit{Requester: o.config.Identity, Client: read.Client, Action: read.Action}
	for _, target := range read.Targets {
		audit.Allowed = append(audit.Allowed, xmlschema.URI(target))
	}
	if err := o.await(&journal.Record{Audit: audit}); err != nil {
		return notCommitted(err)
	}
	return nil
}

func (o operator) History(user sip.Identity, span journal.Span, visit func(*journal.Fix) bool) error {
	o.locked(func() { user = o.userNamed(user) })
	since := o.retainedSince()
	return o.store.HistoryBelow(user, journal.PlaceAfter(span.To), span.From, func(fix *journal.Fix) bool {
		return fix.Received.Before(since) || visit(fix)
	})
}

func (o operator) Audit(below journal.Seq, visit func(journal.Seq, view.AuditEntry) bool) error {
	return o.store.AuditBelow(below, func(r *journal.Record) bool { return visit(r.Seq, view.AuditEntry(auditEntry(r))) })
}

func (o operator) Subscriptions() (list []web.Subscription) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, sub := range o.subscriptions {
		shown := web.Subscription{
			Subscriber: sub.owner(), CallID: sub.Dialog.CallID, Service: sub.Terms.Service, Interval: int(sub.Terms.Interval / time.Second),
			Expires: sub.Dialog.Expires.UTC(), Users: len(sub.audience.members), Queued: len(sub.backlog.items), Targets: []web.Target{},
			Node: string(o.seats[sub.Seat].Node),
		}
		for _, t := range sub.audience.allowed {
			shown.Targets = append(shown.Targets, web.Target{ID: t.ID, Kind: cmp.Or(t.Kind, "user"), Label: t.Label, Result: sub.standingOf(t)})
		}
		list = append(list, shown)
	}
	return list
}

func (o operator) Groups() (list []web.Group) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, r := range o.rosters {
		list = append(list, web.Group{
			ID: r.id, Kind: r.kind, Result: r.result, Confirmed: r.confirmed.UTC(), Members: slices.Collect(maps.Keys(r.members)),
		})
	}
	return list
}

func (o operator) Partners() (list []web.Partner) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, p := range o.directory.partners {
		shown, sites := web.Partner{Domain: p.Domain, Identity: p.Identity, Subscriptions: len(p.legs), May: []string{}}, *p.sites.Load()
		for _, site := range sites {
			address := web.PartnerAddress{Address: site.to.Address}
			if len(sites) > 1 {
				address.Up = new(!site.down.Load())
			}
			shown.Addresses, shown.Certificate = append(shown.Addresses, address), site.to.Certificate
		}
		for _, action := range p.grant.May {
			shown.May = append(shown.May, string(action))
		}
		for l := range p.legs {
			if l.failing {
				shown.Failing++
			}
		}
		list = append(list, shown)
	}
	return list
}
