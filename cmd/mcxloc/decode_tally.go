package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/internal/explain"
)

const (
	maxFindings   = 200
	maxUnanswered = 10
)

// tally sums a file up by who did what wrong.
type tally struct {
	messages, deviating, unreadable, refusals int

	timed      bool // so the file is a record of traffic, where a missing answer means something
	firstError string
	findings   []finding
	unlisted   int
}

type finding struct {
	sender, text string
	first, times int
}

func (t *tally) add(e entry) {
	t.messages++
	t.timed = t.timed || !e.origin.Time.IsZero()
	if e.Error != "" {
		if t.unreadable++; t.unreadable == 1 {
			t.firstError = fmt.Sprintf("#%d cannot be read: %s", e.number, e.Error)
		}
		t.find(e, "ERROR      "+e.Error)
	}
	if len(e.Deviations) > 0 {
		t.deviating++
	}
	for _, d := range e.Deviations {
		t.find(e, "DEVIATION  "+d.Place+": "+d.Reason)
	}
	if e.refuses() {
		t.refusals++
		t.find(e, "refused    "+spaced(e.earlier.Title, e.Title, e.Summary))
	}
}

func (t *tally) find(e entry, text string) {
	sender := e.sender()
	switch at := slices.IndexFunc(t.findings, func(f finding) bool { return f.sender == sender && f.text == text }); {
	case at >= 0:
		t.findings[at].times++
	case len(t.findings) < maxFindings:
		t.findings = append(t.findings, finding{sender, text, e.number, 1})
	default:
		t.unlisted++
	}
}

func (t *tally) text(unanswered []explain.Request, afterLines bool) string {
	var p page
	if afterLines {
		p.line("")
	}
	p.line(fmt.Sprintf("%s: %d with deviations, %d unreadable, %s",
		counted(t.messages, "message"), t.deviating, t.unreadable, counted(t.refusals, "refusal")))
	slices.SortStableFunc(t.findings, func(a, b finding) int { return strings.Compare(a.sender, b.sender) })
	for i, f := range t.findings {
		if i == 0 || f.sender != t.findings[i-1].sender {
			p.line("From " + f.sender)
		}
		where := fmt.Sprintf("#%d", f.first)
		if f.times > 1 {
			where += fmt.Sprintf(" and %d more", f.times-1)
		}
		p.line(fmt.Sprintf("  %s  (%s)", f.text, where))
	}
	if t.unlisted > 0 {
		p.line(fmt.Sprintf("%d more are not listed: narrow it down with --user or --call-id", t.unlisted))
	}
	if t.timed && len(unanswered) > 0 {
		p.line("No final answer to " + counted(len(unanswered), "request"))
		for _, request := range unanswered[:min(len(unanswered), maxUnanswered)] {
			p.line(fmt.Sprintf("  #%d  %s", request.Number, request.Title))
		}
	}
	return p.String()
}

// verdict fails when the filters leave nothing, so that a misspelled name cannot pass --strict.
func (t *tally) verdict(found int, strict bool) error {
	switch {
	case t.messages == 0:
		return fmt.Errorf("the filters leave nothing of %s", counted(found, "message"))
	case t.unreadable > 1:
		return fmt.Errorf("%s; nor can %d more", t.firstError, t.unreadable-1)
	case t.unreadable == 1:
		return errors.New(t.firstError)
	case strict && t.deviating > 0:
		return fmt.Errorf("--strict: deviations in %d of %s", t.deviating, counted(t.messages, "message"))
	}
	return nil
}
