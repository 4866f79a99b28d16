package explain

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

func (r *reader) reports(f *fields, reports []*xmlschema.Report, user string) {
	for i, report := range reports {
		f.group("report "+strconv.Itoa(i+1), report.Service.String(), r.report(report, user))
	}
}

// report also records the positions. The user is for a report that names none.
func (r *reader) report(d *xmlschema.Report, user string) (f fields) {
	f.add("type", when(d.Emergency, "emergency")+when(!d.Emergency, "non-emergency"))
	f.add("answers request", string(d.ID))
	f.add("triggers", joined(d.Triggers))
	f.add("user", r.identity(d.User))
	r.reporter(&f, d.Reporter)
	f.add("requester", r.user(d.Requester))
	r.uris(&f, "affiliated to", d.Affiliation)
	f.add("history", when(d.History, "yes: not where the user is now"))
	f = append(f, r.location(d.Location)...)
	for _, set := range d.Earlier {
		f.group("further set", "", r.location(set))
	}
	if len(d.Reporter.Users) > 0 {
		user = string(d.Reporter.Users[0].ID)
	}
	who := Location{User: canonical(cmp.Or(string(d.User), user)), Label: string(d.Reporter.Label), Emergency: d.Emergency}
	for _, set := range append([]xmlschema.Location{d.Location}, d.Earlier...) {
		if set.Point != nil {
			r.Locations = append(r.Locations, who.at(set))
		}
	}
	return f
}

func (r *reader) location(l xmlschema.Location) (f fields) {
	switch {
	case !l.Time.IsZero():
		f.add("time", moment(l.Time)+when(l.TimeOfReceipt, " (of receipt, not of measurement)"))
	case !l.Empty():
		f.add("time", "none: a server takes the time of receipt")
	}
	if l.Point != nil {
		f.add("latitude", fmt.Sprintf("%.6f° (code %d)", l.Point.Latitude.Degrees(), l.Point.Latitude))
		f.add("longitude", fmt.Sprintf("%.6f° (code %d)", l.Point.Longitude.Degrees(), l.Point.Longitude))
		if *l.Point == (xmlschema.Point{}) {
			r.note("a position of exactly 0, 0 is what a receiver with no fix often sends")
		}
	} else if !l.HasPosition() {
		f.add("position", "none")
	}
	if l.Altitude != nil {
		f.add("altitude", fmt.Sprintf("%d m", *l.Altitude))
	}
	if k := l.HorizontalAccuracy; k != nil {
		f.add("accuracy", fmt.Sprintf("%.1f m (code %d)", k.Metres(), *k))
	}
	if k := l.VerticalAccuracy; k != nil {
		f.add("vertical accuracy", fmt.Sprintf("%.1f m (code %d)", k.Metres(), *k))
	}
	if v := l.Velocity; v != nil {
		f.add("velocity", fmt.Sprintf("%.0f km/h, bearing %.0f° (code %X)", v.Speed()*3.6, v.Bearing(), v[:]))
	}
	radioFields(&f, l)
	f.add("alias", r.identity(l.Alias))
	for _, encrypted := range l.Encrypted {
		f.add(encrypted.Element, "encrypted")
	}
	return f
}

func radioFields(f *fields, l xmlschema.Location) {
	f.add("serving ECGI", radioID(string(l.ServingECGI)))
	for _, cell := range l.NeighbouringECGIs {
		f.add("neighbouring ECGI", radioID(string(cell)))
	}
	f.add("serving NCGI", radioID(string(l.ServingNCGI)))
	for _, cell := range l.NeighbouringNCGIs {
		f.add("neighbouring NCGI", radioID(string(cell)))
	}
	for _, sai := range l.MBMSSAIs {
		f.add("MBMS SAI", strconv.Itoa(int(sai)))
	}
	if l.MBSFNArea != nil {
		f.add("MBSFN area", strconv.Itoa(int(*l.MBSFNArea)))
	}
	f.add("5G MBS area", string(l.MBSArea))
	f.add("change of RAT", string(l.InterRAT))
}

// radioID gives a PLMN, a tracking area or a cell as MCC-MNC-number, with the code beside it.
func radioID(code string) string {
	const plmn = 6
	if len(code) < plmn {
		return code
	}
	text := code[:3] + "-" + strings.TrimPrefix(code[3:plmn], "0")
	if number, err := strconv.ParseUint(code[plmn:], 2, 64); err == nil {
		text += "-" + strconv.FormatUint(number, 10)
	}
	return text + " (code " + code + ")"
}

func (l Location) at(set xmlschema.Location) Location {
	// Six decimals are a tenth of the coding's step, so the code can be had back from them.
	l.Latitude, l.Longitude = rounded(set.Point.Latitude.Degrees(), 1e6), rounded(set.Point.Longitude.Degrees(), 1e6)
	l.Time, l.Altitude, l.Alias = set.Time.UTC(), set.Altitude, string(set.Alias)
	l.ECGI, l.NCGI = set.ServingECGI.Readable(), set.ServingNCGI.Readable()
	if set.HorizontalAccuracy != nil {
		l.Accuracy = new(rounded(set.HorizontalAccuracy.Metres(), 10))
	}
	if set.VerticalAccuracy != nil {
		l.VerticalAccuracy = new(rounded(set.VerticalAccuracy.Metres(), 10))
	}
	if set.Velocity != nil {
		l.Speed, l.Bearing = new(rounded(set.Velocity.Speed(), 100)), new(set.Velocity.Bearing())
	}
	return l
}

func rounded(value, scale float64) float64 { return math.Round(value*scale) / scale }
