package track

import (
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// Point is all that a device knows of itself at one moment. What it does not know is nil or empty.
type Point struct {
	Time time.Time // of measurement

	Position         *Position // nil while the receiver has no fix
	Altitude         *float64  // metres above the WGS 84 ellipsoid, or as the source has it if that tells no geoid separation
	Accuracy         *float64  // metres
	VerticalAccuracy *float64  // metres
	Speed            *float64  // metres a second
	Bearing          *float64  // degrees clockwise from north

	Radio     Radio
	Emergency bool // in an emergency call, an imminent peril call or an emergency alert
	Link      Link
	Event     Event // happened at this point
}

// Position is a place in WGS 84 degrees.
type Position struct {
	Latitude  float64
	Longitude float64
}

// Radio is what the modem knows.
type Radio struct {
	ECGI              xmlschema.ECGI
	NeighbouringECGIs []xmlschema.ECGI
	NCGI              xmlschema.NCGI
	NeighbouringNCGIs []xmlschema.NCGI
	TAI               xmlschema.TAI
	TAC5G             TAC5G
	PLMN              xmlschema.PLMN // if empty, that of the serving cell or tracking area
	MBMSSAIs          []xmlschema.SAI
	MBSFNArea         *xmlschema.MBSFNArea
	MBSArea           xmlschema.MBSArea
	Inactive          bool // in the state RRC_INACTIVE
}

// TAC5G is a 5G tracking area code: 4 or 6 hex digits.
type TAC5G string

// Link is the state of the device's link to the MC system.
type Link uint8

// The states of the link.
const (
	LinkUp Link = iota
	LinkDown
	LinkOffNetwork
	LinkIOPS
)

// Event is a signalling event that a configuration can ask to have reported. The zero value is none.
type Event string

// The events that a track can hold.
const (
	EventGroupCall         Event = "group-call"
	EventPrivateCall       Event = "private-call"
	EventAliasActivation   Event = "alias-activation"
	EventAliasDeactivation Event = "alias-deactivation"
)
