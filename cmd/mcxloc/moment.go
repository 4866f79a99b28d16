package main

import (
	"fmt"
	"strings"
	"time"
)

// moment is a time on the command line.
type moment struct{ time.Time }

func (m *moment) UnmarshalText(data []byte) error {
	text := string(data)
	if ago, err := time.ParseDuration(text); err == nil && ago >= 0 {
		m.Time = time.Now().Add(-ago)
		return nil
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, strings.ToUpper(strings.Replace(text, " ", "T", 1))); err == nil {
			m.Time = t
			return nil
		}
	}
	return fmt.Errorf("%q is neither a time such as 2026-03-14T08:30:00Z nor a duration back from now such as 10m", text)
}
