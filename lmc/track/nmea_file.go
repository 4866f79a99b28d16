package track

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

func readNMEA(text string) ([]entry, error) {
	epochs, err := readEpochs(strings.TrimRight(text, " \t\n"))
	if err != nil {
		return nil, err
	}
	entries := make([]entry, len(epochs))
	reference := firstTime(epochs)
	for i, e := range epochs {
		entries[i] = entry{e.pointNear(reference), e.line}
		if !e.void && e.timed {
			reference = entries[i].Time
		}
	}
	forgetUnsetClocks(entries)
	return entries, nil
}

func readEpochs(text string) ([]epoch, error) {
	var (
		epochs  []epoch
		current epoch
		number  int
	)
	checked := hasChecksums(text)
	for line := range strings.Lines(text) {
		number++
		for _, s := range sentencesIn(line) {
			if checked && s.checksum == "" && !strings.HasSuffix(line, "\n") {
				continue // the logger was stopped in mid-sentence
			}
			next, err := s.decode()
			if fault := s.verify(); checked && fault != nil {
				err = fault
			}
			if err != nil {
				return nil, &lineError{number, fmt.Errorf("bad %s sentence: %w; mend or delete the line", s.kind, err)}
			}
			next.line = number
			if finished := current.add(next); finished.reports() {
				epochs = append(epochs, finished)
			}
			if len(epochs) >= maxPoints {
				return nil, errTooManyPoints
			}
		}
	}
	if current.reports() {
		epochs = append(epochs, current)
	}
	return epochs, nil
}

// hasChecksums is false for a file that was typed without any.
func hasChecksums(text string) bool {
	for line := range strings.Lines(text) {
		if slices.ContainsFunc(sentencesIn(line), func(s sentence) bool { return s.checksum != "" }) {
			return true
		}
	}
	return false
}

// firstTime returns a time near the start of the log: that of the first dated fix, else the first on any day.
func firstTime(epochs []epoch) time.Time {
	var first time.Time
	for _, e := range epochs {
		switch {
		case e.void || !e.timed:
		case !e.date.IsZero():
			return e.date.Add(e.clock)
		case first.IsZero():
			first = undated.Add(e.clock)
		}
	}
	if first.IsZero() {
		return undated.Add(day / 2)
	}
	return first
}

// forgetUnsetClocks drops the time of a point without a fix unless it fits between the points around it,
// because a receiver that has not yet found satellites counts from an arbitrary time.
func forgetUnsetClocks(entries []entry) {
	const longestSearch = time.Hour
	var later time.Time
	for i := len(entries) - 1; i >= 0; i-- {
		e := &entries[i]
		if e.Position == nil && !later.IsZero() && (e.Time.After(later) || later.Sub(e.Time) > longestSearch) {
			e.Time = time.Time{}
		}
		if !e.Time.IsZero() && (e.Position != nil || !later.IsZero()) {
			later = e.Time
		}
	}
	var earlier time.Time
	for i := range entries {
		e := &entries[i]
		if e.Position == nil && !earlier.IsZero() && (e.Time.Before(earlier) || e.Time.Sub(earlier) > longestSearch) {
			e.Time = time.Time{}
		}
		if !e.Time.IsZero() {
			earlier = e.Time
		}
	}
}
