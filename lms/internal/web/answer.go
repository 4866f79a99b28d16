package web

import (
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// handler either answers, or returns an error before it has written anything.
type handler func(http.ResponseWriter, *http.Request) error

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := h(w, r)
	if err == nil {
		return
	}
	refusal, ok := errors.AsType[*sip.Refusal](err)
	if !ok {
		refusal = sip.Refuse(sip.StatusServerError, err.Error())
	}
	if wait := refusal.Header.Get("Retry-After"); wait != "" {
		w.Header().Set("Retry-After", wait)
	}
	w.Header().Del("Content-Disposition")
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(int(refusal.Status)) // those in use mean the same in HTTP
	_ = json.NewEncoder(w).Encode(struct {
		Error string `json:"error"`
	}{refusal.Cause})
}

// answer writes JSON, in which "<", ">" and "&" are escaped. A reader that has gone needs no error.
func answer[T any](w http.ResponseWriter, value T) error {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(patient{w}).Encode(value)
	return nil
}

// patient gives each write the whole timeout.
type patient struct{ w http.ResponseWriter }

func (p patient) Write(data []byte) (written int, err error) {
	for chunk := range slices.Chunk(data, 256<<10) {
		_ = http.NewResponseController(p.w).SetWriteDeadline(time.Now().Add(writeTimeout))
		n, err := p.w.Write(chunk)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// orEmpty keeps a list from being written as null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
