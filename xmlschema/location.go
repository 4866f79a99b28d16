package xmlschema

import (
	"slices"
	"time"
)

// Location is one set of location elements, measured at one time (TS 23.280 10.9.2.2 NOTE 2). Any may be absent.
type Location struct {
	Time          time.Time // of measurement; zero if the sender gave none
	TimeOfReceipt bool      // Time is when a server received the set, for want of a usable time of measurement

	Point              *Point
	Altitude           *int16 // metres above the WGS 84 ellipsoid, as in TS 23.032
	HorizontalAccuracy *HorizontalAccuracy
	VerticalAccuracy   *VerticalAccuracy
	Velocity           *Velocity

	ServingECGI       ECGI
	NeighbouringECGIs []ECGI
	ServingNCGI       NCGI
	NeighbouringNCGIs []NCGI
	MBMSSAIs          []SAI
	MBSFNArea         *MBSFNArea
	MBSArea           MBSArea
	InterRAT          InterRAT

	Alias     URI         // the functional alias held at the time
	Encrypted []Encrypted // elements that came encrypted, in place of their fields above
}

type (
	// SAI is an MBMS service area identity.
	SAI uint16
	// MBSFNArea is an MBSFN area identity.
	MBSFNArea uint8
	// MBSArea is a 5G MBS frequency selection area: six hex digits.
	MBSArea string
	// InterRAT is a change of radio access technology (TS 23.289).
	InterRAT string
)

// The changes of radio access technology.
const (
	InterRAT5GMBSToLTEMBMS     InterRAT = "5G-MBS-to-LTE-MBMS"
	InterRAT5GMBSToLTEUnicast  InterRAT = "5G-MBS-to-LTE-unicast"
	InterRATLTEMBMSTo5GMBS     InterRAT = "LTE-MBMS-to-5G-MBS"
	InterRATLTEMBMSTo5GUnicast InterRAT = "LTE-MBMS-to-5G-unicast"
)

var interRATs = []InterRAT{
	InterRAT5GMBSToLTEMBMS, InterRAT5GMBSToLTEUnicast, InterRATLTEMBMSTo5GMBS, InterRATLTEMBMSTo5GUnicast,
}

const mbsAreaDigits = 6

// HasPosition reports whether the set holds coordinates, clear or encrypted.
func (l *Location) HasPosition() bool {
	return l.Point != nil || l.countEncrypted("latitude") > 0
}

// Empty reports whether the set holds no location element at all, as when a receiver has no fix.
func (l *Location) Empty() bool {
	return l.Point == nil && l.Altitude == nil && l.Velocity == nil && l.ServingECGI == "" && l.ServingNCGI == "" &&
		l.MBSFNArea == nil && l.MBSArea == "" &&
		len(l.NeighbouringECGIs)+len(l.NeighbouringNCGIs)+len(l.MBMSSAIs)+len(l.Encrypted) == 0
}

func (l Location) validate() error {
	const place = "CurrentLocation"
	validECGI := func(e ECGI) error { return unless(isRadioID(string(e), ecgiBits), place, "an ECGI is malformed") }
	validNCGI := func(n NCGI) error { return unless(isRadioID(string(n), ncgiBits), place, "an NCGI is malformed") }
	return first(
		unless(l.Point == nil || l.Point.valid(), place, "a coordinate code has more than 24 bits"),
		unless(l.HorizontalAccuracy == nil || *l.HorizontalAccuracy <= maxAccuracyCode, place, "accuracy is above 127"),
		unless(l.VerticalAccuracy == nil || *l.VerticalAccuracy <= maxAccuracyCode, place, "accuracy is above 127"),
		unless(l.ServingECGI == "" || isRadioID(string(l.ServingECGI), ecgiBits), place, "the ECGI is malformed"),
		unless(l.ServingNCGI == "" || isRadioID(string(l.ServingNCGI), ncgiBits), place, "the NCGI is malformed"),
		each(l.NeighbouringECGIs, validECGI),
		each(l.NeighbouringNCGIs, validNCGI),
		unless(l.MBSArea == "" || isHex(string(l.MBSArea), mbsAreaDigits), place, "the MBS area must be 6 hex digits"),
		unless(l.InterRAT == "" || slices.Contains(interRATs, l.InterRAT), place, "unknown InterRatType"),
		inYears(place, l.Time),
		atMost(place, "neighbouring cells", len(l.NeighbouringECGIs)+len(l.NeighbouringNCGIs), maxRepeats),
		atMost(place, "MBMS SAIs", len(l.MBMSSAIs), maxRepeats),
		l.validateEncrypted(),
	)
}

func (p Point) valid() bool {
	return p.Latitude <= maxCoordinateCode && p.Longitude <= maxCoordinateCode
}
