package xmlschema

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// The checks in this file are the parts from which each flow's validate method is made.

func need[T ~string](place, what string, text T) error {
	if text == "" {
		return missing(place, what)
	}
	return nil
}

func among[T ~string](place, what string, word T, allowed ...T) error {
	if !slices.Contains(allowed, word) {
		return invalid(place, what+" "+mustBeOneOf(allowed))
	}
	return nil
}

func atMost(place, what string, count, limit int) error {
	if count > limit {
		return tooMuch(place, fmt.Sprintf("%d %s, and the limit is %d", count, what, limit))
	}
	return nil
}

func inSeconds(place, what string, d time.Duration) error {
	if d < 0 || d > maxSeconds*time.Second {
		return invalid(place, fmt.Sprintf("%s must be from 0 to %d seconds", what, maxSeconds))
	}
	return nil
}

func hasFourDigitYear(t time.Time) bool {
	year := t.UTC().Year()
	return year >= 1 && year <= 9999
}

func inYears(place string, times ...time.Time) error {
	return each(times, func(t time.Time) error {
		return unless(hasFourDigitYear(t), place, "a time is outside the years 1 to 9999")
	})
}

func inCounts(place, what string, count, least int) error {
	if count < least || count > math.MaxInt32 {
		return invalid(place, fmt.Sprintf("%s must be from %d to %d", what, least, math.MaxInt32))
	}
	return nil
}

func unless(ok bool, place, reason string) error {
	if !ok {
		return invalid(place, reason)
	}
	return nil
}

func each[T any](list []T, check func(T) error) error {
	for _, item := range list {
		if err := check(item); err != nil {
			return err
		}
	}
	return nil
}
