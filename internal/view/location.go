// Package view prints what the commands find: a table for people, or one JSON object a line for programs.
package view

import (
	"math"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Location is a report in human units. Its JSON fields are a promise to users' programs.
type Location struct {
	Type        string                `json:"type"`
	User        xmlschema.URI         `json:"user"`
	Label       xmlschema.Label       `json:"label,omitempty"`
	IDs         []identity            `json:"ids,omitempty"`
	Groups      []xmlschema.URI       `json:"groups,omitempty"`
	Affiliation []xmlschema.URI       `json:"affiliation,omitempty"`
	Service     xmlschema.Service     `json:"service"`
	Emergency   bool                  `json:"emergency"`
	Late        bool                  `json:"late,omitempty"`
	Triggers    []xmlschema.TriggerID `json:"triggers,omitempty"`
	Request     xmlschema.RequestID   `json:"request,omitempty"`
	set
	Further []set `json:"further,omitempty"`

	HistoryIndicator bool `json:"history_indicator,omitempty"` // in a history, in place of Late

	Device    string    `json:"device,omitempty"` // the server's name for it
	Received  time.Time `json:"received,omitzero"`
	Claimed   time.Time `json:"claimed_time,omitzero"`
	Recovered bool      `json:"recovered,omitempty"`
}

type identity struct {
	ID    xmlschema.URI `json:"id"`
	Alias xmlschema.URI `json:"alias,omitempty"`
}

type set struct {
	Time             time.Time            `json:"time,omitzero"`
	TimeOfReceipt    bool                 `json:"time_of_receipt,omitempty"`
	Latitude         *float64             `json:"latitude,omitempty"`
	Longitude        *float64             `json:"longitude,omitempty"`
	Altitude         *int16               `json:"altitude,omitempty"`
	Accuracy         *float64             `json:"accuracy,omitempty"`
	VerticalAccuracy *float64             `json:"vertical_accuracy,omitempty"`
	Speed            *float64             `json:"speed,omitempty"`
	Bearing          *float64             `json:"bearing,omitempty"`
	ECGI             string               `json:"ecgi,omitempty"`
	NCGI             string               `json:"ncgi,omitempty"`
	NeighbourECGIs   []string             `json:"neighbour_ecgis,omitempty"`
	NeighbourNCGIs   []string             `json:"neighbour_ncgis,omitempty"`
	MBMSSAIs         []xmlschema.SAI      `json:"mbms_sais,omitempty"`
	MBSFNArea        *xmlschema.MBSFNArea `json:"mbsfn_area,omitempty"`
	MBSArea          xmlschema.MBSArea    `json:"mbs_area,omitempty"`
	InterRAT         xmlschema.InterRAT   `json:"inter_rat,omitempty"`
	Alias            xmlschema.URI        `json:"alias,omitempty"`
	Encrypted        []string             `json:"encrypted,omitempty"`
}

// LocationOf converts a report. The user is for a report that does not name its own.
func LocationOf(report *xmlschema.Report, user xmlschema.URI) Location {
	l := Location{
		Type: "location", User: user, Label: report.Reporter.Label, Service: report.Service, Emergency: report.Emergency,
		Late: report.History, Triggers: report.Triggers, Request: report.ID, set: setOf(report.Location),
		Groups: report.Reporter.Groups, Affiliation: report.Affiliation,
	}
	if report.User != "" {
		l.User = report.User
	}
	for _, id := range report.Reporter.Users {
		l.IDs = append(l.IDs, identity(id))
	}
	for _, further := range report.Earlier {
		l.Further = append(l.Further, setOf(further))
	}
	return l
}

func setOf(l xmlschema.Location) set {
	s := set{
		Time: l.Time.UTC(), TimeOfReceipt: l.TimeOfReceipt, Altitude: l.Altitude,
		ECGI: l.ServingECGI.Readable(), NCGI: l.ServingNCGI.Readable(),
		MBMSSAIs: l.MBMSSAIs, MBSFNArea: l.MBSFNArea, MBSArea: l.MBSArea, InterRAT: l.InterRAT, Alias: l.Alias,
	}
	if l.Point != nil {
		// Six decimals are a tenth of the coding's step, so the code can be had back from them.
		s.Latitude, s.Longitude = rounded(l.Point.Latitude.Degrees(), 1e6), rounded(l.Point.Longitude.Degrees(), 1e6)
	}
	if l.HorizontalAccuracy != nil {
		s.Accuracy = rounded(l.HorizontalAccuracy.Metres(), 10)
	}
	if l.VerticalAccuracy != nil {
		s.VerticalAccuracy = rounded(l.VerticalAccuracy.Metres(), 10)
	}
	if l.Velocity != nil {
		s.Speed, s.Bearing = rounded(l.Velocity.Speed(), 100), new(l.Velocity.Bearing())
	}
	for _, cell := range l.NeighbouringECGIs {
		s.NeighbourECGIs = append(s.NeighbourECGIs, cell.Readable())
	}
	for _, cell := range l.NeighbouringNCGIs {
		s.NeighbourNCGIs = append(s.NeighbourNCGIs, cell.Readable())
	}
	for _, encrypted := range l.Encrypted {
		s.Encrypted = append(s.Encrypted, encrypted.Element)
	}
	return s
}

func rounded(value, scale float64) *float64 { return new(math.Round(value*scale) / scale) }
