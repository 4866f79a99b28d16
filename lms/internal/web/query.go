package web

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// query reads parameters, and keeps the first fault.
type query struct {
	values url.Values
	err    error
}

// queryOf refuses a parameter that is not known, since a mistyped filter would otherwise show everyone.
func queryOf(r *http.Request, known ...string) *query {
	// A "+" stays one, as in a telephone number or a time zone. No parameter takes a space.
	values, err := url.ParseQuery(strings.ReplaceAll(r.URL.RawQuery, "+", "%2B"))
	q := &query{values: values}
	if err != nil {
		q.fail("the query", err.Error())
	}
	for name := range values {
		if !slices.Contains(known, name) {
			q.fail(fmt.Sprintf("%.50q", name), "unknown parameter; the parameters here are: "+cmp.Or(strings.Join(known, ", "), "none"))
		}
	}
	return q
}

func (q *query) fail(name, cause string) {
	if q.err == nil {
		q.err = sip.Refuse(sip.StatusBadRequest, name+": "+cause)
	}
}

func (q *query) text(name string) string {
	if len(q.values[name]) > 1 {
		q.fail(name, "it is given twice")
	}
	return q.values.Get(name)
}

func (q *query) identities(name string) (ids []sip.Identity) {
	for _, text := range q.values[name] {
		id, err := sip.ParseIdentity(text)
		if err != nil {
			q.fail(name, err.Error())
		}
		ids = append(ids, id)
	}
	return ids
}

// user returns "" if the parameter is absent.
func (q *query) user() sip.Identity {
	q.text("user")
	return append(q.identities("user"), "")[0]
}

func (q *query) number(name string, absent, most uint64) uint64 {
	text := q.text(name)
	if !q.values.Has(name) {
		return absent
	}
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n > most {
		q.fail(name, fmt.Sprintf("%.50q is not a whole number from 0 to %d", text, most))
	}
	return n
}

func (q *query) time(name string, absent time.Time) time.Time {
	text := q.text(name)
	if !q.values.Has(name) {
		return absent
	}
	t, err := time.Parse(time.RFC3339, text)
	if err != nil {
		q.fail(name, fmt.Sprintf("%.50q is not a time such as 2026-03-01T09:30:00Z", text))
	}
	return t
}
