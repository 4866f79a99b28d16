package xmlschema

import (
	"math"
	"time"
)

// HistoryRequest is a location information history request (TS 23.280 10.9.2.13). With no filter it asks for all.
type HistoryRequest struct {
	Exchange
	Targets  Targets       // one user
	Count    *int          // the newest so many matches
	Start    time.Time     // measured then or later
	End      time.Time     // measured then or earlier
	Events   []TriggerID   // created by one of these criteria
	Interval time.Duration // the minimum time between consecutive reports
}

func readEvents(n node) []TriggerID {
	return collect(n, "event", func(event node) TriggerID { return TriggerID(readID(event)) })
}

func readHistoryRequest(n node) Document {
	return &HistoryRequest{
		Exchange: readExchange(n),
		Targets:  readTargets(n),
		Count:    optional[int](n.attr("count"), 0, math.MaxInt32),
		Start:    n.attr("start").time(),
		End:      n.attr("end").time(),
		Events:   readEvents(n),
		Interval: n.attr("interval").seconds(),
	}
}

func (h *HistoryRequest) write(w *writer) {
	h.writeRoot(w, "history-request", func() {
		w.attr("count", optionalDecimal(h.Count))
		w.attr("start", timestamp(h.Start))
		w.attr("end", timestamp(h.End))
		w.attr("interval", optionalSeconds(h.Interval))
	}, func() {
		h.Targets.write(w)
		writeIDs(w, "event", h.Events)
	})
}

func (h *HistoryRequest) validate() error {
	const place = "history-request"
	if h.Count != nil {
		if err := inCounts(place, "count", *h.Count, 0); err != nil {
			return err
		}
	}
	return first(
		h.validateRoot(place),
		h.Targets.validateOneUser(place),
		inYears(place, h.Start, h.End),
		unless(h.End.IsZero() || !h.Start.After(h.End), place, "start is after end"),
		validateIDs(place, h.Events),
		inSeconds(place, "interval", h.Interval),
	)
}

// HistoryReport is one message of a location information history report (TS 23.280 10.9.2.14).
type HistoryReport struct {
	Exchange
	Sequence   int  // counts from 1
	Last       bool // ends the transfer
	Incomplete bool // the client could not be asked
	Reporter   Reporter
	Reports    []*Report // newest first
}

func readHistoryReport(n node) Document {
	complete := n.attr("complete")
	return &HistoryReport{
		Exchange:   readExchange(n),
		Sequence:   int(n.attr("seq").required().integer(1, math.MaxInt32)),
		Last:       n.attr("last").boolean(),
		Incomplete: complete.text != "" && !complete.boolean(),
		Reporter:   readReporter(n),
		Reports:    readReports(n),
	}
}

func (h *HistoryReport) write(w *writer) {
	h.writeRoot(w, "history-report", func() {
		w.attr("seq", decimal(h.Sequence))
		w.attr("last", ifTrue(h.Last))
		if h.Incomplete {
			w.attr("complete", "false")
		}
	}, func() {
		h.Reporter.write(w)
		for _, report := range h.Reports {
			report.write(w)
		}
	})
}

func (h *HistoryReport) validate() error {
	const place = "history-report"
	return first(
		h.validateRoot(place),
		inCounts(place, "seq", h.Sequence, 1),
		h.Reporter.validateNamed(place),
		each(h.Reports, func(r *Report) error {
			// The time of receipt cannot stand in for that of a stored set.
			return first(r.validate(), r.namesItsEvent(place), r.isDated(place))
		}),
	)
}

// HistoryCancel stops the transfer whose ID it carries (TS 23.280 10.9.2.15).
type HistoryCancel struct {
	Exchange
	Targets Targets // the reporting user
}

func readHistoryCancel(n node) Document { return &HistoryCancel{readExchange(n), readTargets(n)} }

func (h *HistoryCancel) write(w *writer) {
	h.writeRoot(w, "history-cancel", nothing, func() { h.Targets.write(w) })
}

func (h *HistoryCancel) validate() error {
	return first(h.validateRoot("history-cancel"), h.Targets.validateOneUser("history-cancel"))
}

// HistoryCancelResponse answers a HistoryCancel (TS 23.280 10.9.2.16).
type HistoryCancelResponse struct {
	Exchange
	Status Status // its target is the reporting user
}

func readHistoryCancelResponse(n node) Document {
	return &HistoryCancelResponse{readExchange(n), readStatus(n.child("status"))}
}

func (h *HistoryCancelResponse) write(w *writer) {
	h.writeStatuses(w, "history-cancel-response", []Status{h.Status})
}

func (h *HistoryCancelResponse) validate() error {
	return first(h.validateRoot("history-cancel-response"), h.Status.validate())
}
