package xmlschema

import (
	"math"
	"time"
)

// HistoryStatusRequest asks what a client has stored (TS 23.280 10.9.2.11).
type HistoryStatusRequest struct {
	Exchange
	Targets Targets
}

func readHistoryStatusRequest(n node) Document {
	return &HistoryStatusRequest{readExchange(n), readTargets(n)}
}

func (h *HistoryStatusRequest) write(w *writer) {
	h.writeRoot(w, "history-status-request", nothing, func() { h.Targets.write(w) })
}

func (h *HistoryStatusRequest) validate() error {
	return first(h.validateRoot("history-status-request"), h.Targets.validateSome("history-status-request"))
}

// HistoryStatus sums up what a client has stored (TS 23.280 10.9.2.12).
type HistoryStatus struct {
	Exchange
	Reporter Reporter
	Count    int
	Oldest   time.Time
	Newest   time.Time
	Events   []TriggerID
}

func readHistoryStatus(n node) Document {
	return &HistoryStatus{
		Exchange: readExchange(n),
		Reporter: readReporter(n),
		Count:    int(n.attr("count").required().integer(0, math.MaxInt32)),
		Oldest:   n.attr("oldest").time(),
		Newest:   n.attr("newest").time(),
		Events:   readEvents(n),
	}
}

func (h *HistoryStatus) write(w *writer) {
	h.writeRoot(w, "history-status", func() {
		w.attr("count", decimal(h.Count))
		w.attr("oldest", timestamp(h.Oldest))
		w.attr("newest", timestamp(h.Newest))
	}, func() {
		h.Reporter.write(w)
		writeIDs(w, "event", h.Events)
	})
}

func (h *HistoryStatus) validate() error {
	const place = "history-status"
	return first(
		h.validateRoot(place),
		h.Reporter.validateNamed(place),
		inCounts(place, "count", h.Count, 0),
		inYears(place, h.Oldest, h.Newest),
		unless(h.Newest.IsZero() || !h.Oldest.After(h.Newest), place, "oldest is after newest"),
		validateIDs(place, h.Events),
	)
}
