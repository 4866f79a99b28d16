package web

import (
	"cmp"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func (s *Server) status(w http.ResponseWriter, _ *http.Request) error {
	var trouble string
	if err := s.source.Ready(); err != nil {
		trouble = err.Error()
	}
	settings := s.source.Settings()
	return answer(w, struct {
		Identity    sip.Identity `json:"identity"`
		Time        time.Time    `json:"time"`
		Trouble     string       `json:"trouble,omitempty"`
		Tracing     bool         `json:"tracing"`
		Tiles       string       `json:"tiles,omitempty"`
		Attribution string       `json:"attribution,omitempty"`
	}{s.Identity, time.Now().UTC(), trouble, s.Trace.isOn(), settings.Tiles, settings.Attribution})
}

// glance admits a read of a table.
func (s *Server) glance(r *http.Request, q *query, action journal.Action) error {
	if q.err != nil {
		return q.err
	}
	return s.recordOnce(r, action)
}

func (s *Server) subscriptions(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r, "user", "limit")
	user, limit := q.user(), q.number("limit", math.MaxInt32, math.MaxInt32)
	if err := s.glance(r, q, "read-subscriptions"); err != nil {
		return err
	}
	list := slices.DeleteFunc(s.source.Subscriptions(), func(sub Subscription) bool {
		return user != "" && sub.Subscriber != user && !slices.ContainsFunc(sub.Targets, func(t Target) bool { return t.ID == user })
	})
	slices.SortFunc(list, func(a, b Subscription) int {
		return cmp.Or(cmp.Compare(a.Subscriber, b.Subscriber), cmp.Compare(a.CallID, b.CallID))
	})
	return answer(w, struct {
		Total         int            `json:"total"`
		Subscriptions []Subscription `json:"subscriptions"`
	}{len(list), orEmpty(list[:min(len(list), int(limit))])})
}

func (s *Server) groups(w http.ResponseWriter, r *http.Request) error {
	if err := s.glance(r, queryOf(r), "read-groups"); err != nil {
		return err
	}
	list := s.source.Groups()
	slices.SortFunc(list, func(a, b Group) int { return cmp.Compare(a.ID, b.ID) })
	for i := range list {
		slices.Sort(list[i].Members)
		list[i].Members = orEmpty(list[i].Members)
	}
	return answer(w, struct {
		Groups []Group `json:"groups"`
	}{orEmpty(list)})
}

func (s *Server) partners(w http.ResponseWriter, r *http.Request) error {
	if err := s.glance(r, queryOf(r), "read-partners"); err != nil {
		return err
	}
	list := s.source.Partners()
	slices.SortFunc(list, func(a, b Partner) int { return cmp.Compare(a.Domain, b.Domain) })
	return answer(w, struct {
		Partners []Partner `json:"partners"`
	}{orEmpty(list)})
}

// maxAuditScan bounds the work for one page, which may then come short.
const maxAuditScan = 100_000

func (s *Server) audit(w http.ResponseWriter, r *http.Request) error {
	q := queryOf(r, "user", "before", "limit")
	user, before, limit := q.user(), q.number("before", math.MaxInt64, math.MaxInt64), q.number("limit", 100, 1000)
	if err := s.glance(r, q, "read-audit"); err != nil {
		return err
	}
	type entry struct {
		ID journal.Seq `json:"id"`
		view.AuditEntry
	}
	page := struct {
		Entries []entry     `json:"entries"`
		Next    journal.Seq `json:"next,omitempty"`
	}{Entries: []entry{}}
	scanned := 0
	err := s.source.Audit(journal.Seq(before), func(seq journal.Seq, e view.AuditEntry) bool {
		scanned++
		if len(page.Entries) == int(limit) || scanned > maxAuditScan {
			page.Next = seq + 1
			return false
		}
		if name := xmlschema.URI(user); user == "" || e.Requester == user || e.Owner == user || e.Via == name ||
			slices.Contains(e.Allowed, name) || slices.Contains(e.Refused, name) {
			page.Entries = append(page.Entries, entry{seq, e})
		}
		return true
	})
	if err != nil {
		return err
	}
	return answer(w, page)
}
