package sip

import "time"

// Expiry is the range of durations that a server grants to a subscription, registration or publication.
type Expiry struct {
	Min time.Duration
	Max time.Duration // also granted to a request that names none
}

// Grant reads the request's Expires. It returns 0 for a request that ends something, and a 423 for too short a time.
func (x Expiry) Grant(in *Incoming) (time.Duration, error) { return x.grant(in.Header.Get("Expires")) }

func (x Expiry) grant(text string) (time.Duration, error) {
	if text == "" {
		return x.Max, nil
	}
	asked, ok := parseSeconds(text)
	if !ok {
		return 0, Refuse(StatusBadRequest, "Expires must be a number of seconds")
	}
	if asked != 0 && asked < x.Min {
		least := formatSeconds(x.Min)
		return 0, Refuse(StatusIntervalTooBrief, "Expires must be 0 or at least "+least, Field{"Min-Expires", least})
	}
	return min(asked, x.Max), nil
}

// refreshAfter leaves time for a refresh to be retried before the expiry.
func refreshAfter(granted time.Duration) time.Duration {
	return max(granted/2, granted-5*time.Minute, firstBackoff)
}
