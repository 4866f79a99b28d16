// Package explain says what a SIP message or a body means, and where it departs from the standards.
package explain

import (
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// Reading is the meaning of one message or body. It holds no access token and no digest response. Its texts are the
// peer's own, so whoever shows them must escape them. Its JSON fields are a promise to users' programs.
type Reading struct {
	Title    string   `json:"title"`             // short enough for an arrow: "NOTIFY 3 reports", "403 Forbidden"
	Summary  string   `json:"summary,omitempty"` // the chief values, on one line
	Flow     string   `json:"flow,omitempty"`
	Clause   string   `json:"clause,omitempty"`
	Encoding Encoding `json:"encoding,omitempty"`

	Method string `json:"method,omitempty"` // in a response, that of the request
	Status int    `json:"status,omitempty"` // 0 in a request
	CallID string `json:"call_id,omitempty"`
	From   string `json:"from,omitempty"`
	To     string `json:"to,omitempty"`

	Identities []string    `json:"identities,omitempty"` // canonical, from the header and the bodies
	Fields     []Field     `json:"fields,omitempty"`
	Locations  []Location  `json:"locations,omitempty"`
	Deviations []Deviation `json:"deviations,omitempty"`
	Notes      []string    `json:"notes,omitempty"`
	Error      string      `json:"error,omitempty"` // the place and cause of what could not be read

	transaction transaction
}

// Encoding says who defined the way in which a flow travels.
type Encoding string

// The encodings.
const (
	Standard Encoding = "standard"
	Profile  Encoding = "profile"  // this project's own
	Extended Encoding = "extended" // the standard's, with foreign elements of this project
)

// Field is a value in human units, or a group of them.
type Field struct {
	Name   string  `json:"name"`
	Value  string  `json:"value,omitempty"`
	Fields []Field `json:"fields,omitempty"`
}

// Location is one position in a message. The names and units are those of the other commands' JSON.
type Location struct {
	User             string    `json:"user,omitempty"` // the sender, if the report names nobody
	Label            string    `json:"label,omitempty"`
	Emergency        bool      `json:"emergency,omitempty"`
	Time             time.Time `json:"time,omitzero"`
	Latitude         float64   `json:"latitude"`                    // degrees
	Longitude        float64   `json:"longitude"`                   // degrees
	Altitude         *int16    `json:"altitude,omitempty"`          // metres
	Accuracy         *float64  `json:"accuracy,omitempty"`          // metres
	VerticalAccuracy *float64  `json:"vertical_accuracy,omitempty"` // metres
	Speed            *float64  `json:"speed,omitempty"`             // metres a second
	Bearing          *float64  `json:"bearing,omitempty"`           // degrees from north
	ECGI             string    `json:"ecgi,omitempty"`
	NCGI             string    `json:"ncgi,omitempty"`
	Alias            string    `json:"alias,omitempty"`
}

// Deviation is a departure from a standard or from the profile.
type Deviation struct {
	Place  string `json:"place"` // a header's name, an element's path or a flow's table
	Reason string `json:"reason"`
}

// Involves reports whether the message names an identity, given in full or as its user part alone.
func (r *Reading) Involves(user string) bool {
	whole, err := sip.ParseIdentity(user)
	if err != nil {
		whole, _ = sip.ParseIdentity("sip:" + user)
	}
	return slices.ContainsFunc(r.Identities, func(id string) bool {
		return id == string(whole) || user != "" && sip.Identity(id).User() == user
	})
}

const maxDeviations = 200

func (r *Reading) deviate(place, reason string) {
	if d := (Deviation{place, reason}); len(r.Deviations) < maxDeviations && !slices.Contains(r.Deviations, d) {
		r.Deviations = append(r.Deviations, d)
	}
}

func (r *Reading) note(text string) {
	if !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

func (r *Reading) fail(text string) {
	if r.Error != "" {
		r.Error += "; "
	}
	r.Error += text
}
