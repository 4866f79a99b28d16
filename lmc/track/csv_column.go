package track

import (
	"slices"
	"strings"
)

// field is what a column holds. The fields are read in this order.
type field int

const (
	fieldTime field = iota
	fieldDate
	fieldLatitude
	fieldLongitude
	fieldNorthSouth
	fieldEastWest
	fieldFix
	fieldAltitude
	fieldAccuracy
	fieldVerticalAccuracy
	fieldSpeed
	fieldBearing
	fieldSeparation
	fieldECGI
	fieldNCGI
	fieldNeighbouringECGIs
	fieldNeighbouringNCGIs
	fieldNeighbours
	fieldTAI
	fieldTAC5G
	fieldPLMN
	fieldSAIs
	fieldMBSFNArea
	fieldMBSArea
	fieldRRC
	fieldEmergency
	fieldLink
	fieldEvent
	fieldCount
)

// fieldNames holds each field's squashed column names, the preferred first.
var fieldNames = [fieldCount]string{
	fieldTime: "timestamp datetime time utctime timeutc utc localtime fixtime unixtime unix epoch " +
		"elapsedtime elapsed seconds ts t",
	fieldDate:              "date utcdate localdate",
	fieldLatitude:          "latitude lat",
	fieldLongitude:         "longitude lon lng long",
	fieldNorthSouth:        "ns latdir latref latituderef lathemisphere",
	fieldEastWest:          "ew londir lonref longituderef lonhemisphere",
	fieldFix:               "fix valid",
	fieldAltitude:          "altitude alt elevation ele elev height",
	fieldAccuracy:          "horizontalaccuracy accuracy hacc acc",
	fieldVerticalAccuracy:  "verticalaccuracy altitudeaccuracy vacc",
	fieldSpeed:             "speed velocity groundspeed",
	fieldBearing:           "bearing course heading direction cog",
	fieldSeparation:        "geoidseparation geoidheight geoidsep undulation",
	fieldECGI:              "ecgi servingecgi",
	fieldNCGI:              "ncgi servingncgi",
	fieldNeighbouringECGIs: "neighbouringecgis neighbouringecgi neighbourecgis neighbourecgi ecgineighbours lteneighbours",
	fieldNeighbouringNCGIs: "neighbouringncgis neighbouringncgi neighbourncgis neighbourncgi ncgineighbours nrneighbours",
	fieldNeighbours:        "neighbours neighbour neighbourcells neighbouringcells",
	fieldTAI:               "tai trackingarea",
	fieldTAC5G:             "5gtac tac5g nrtac",
	fieldPLMN:              "plmn plmnid",
	fieldSAIs:              "mbmssais mbmssai sais sai",
	fieldMBSFNArea:         "mbsfnarea mbsfnareaid mbsfn",
	fieldMBSArea:           "mbsarea mbsareaid mbsfsa",
	fieldRRC:               "rrcstate rrc",
	fieldEmergency:         "emergency emergencystate",
	fieldLink:              "link linkstate",
	fieldEvent:             "event",
}

var (
	quantityFields = map[field]quantity{
		fieldAltitude: altitude, fieldAccuracy: accuracy, fieldVerticalAccuracy: verticalAccuracy,
		fieldSpeed: speed, fieldBearing: bearing, fieldSeparation: separation,
	}
	fieldUnits = map[field]units{
		fieldTime: timeUnits, fieldDate: timeUnits, fieldLatitude: angleUnits, fieldLongitude: angleUnits,
		fieldAltitude: lengthUnits, fieldAccuracy: lengthUnits, fieldVerticalAccuracy: lengthUnits,
		fieldSpeed: speedUnits, fieldBearing: angleUnits, fieldSeparation: lengthUnits,
	}
)

// column is a known column of the header row.
type column struct {
	field field
	title string // as written
	name  string // as in fieldNames
	unit  string // squashed
	index int
}

// columnTitled knows a title by its name, and a unit that may follow in brackets or without.
// It keeps an unknown unit in brackets, so that the column is refused rather than ignored.
func columnTitled(title string) (column, bool) {
	outside, bracketed := title, ""
	if i := strings.IndexAny(title, "(["); i > 0 {
		outside, bracketed = title[:i], squash(title[i:])
	}
	squashed := strings.Replace(strings.TrimPrefix(squash(outside), "gps"), "neighbor", "neighbour", 1)
	for f, names := range fieldNames {
		for name := range strings.FieldsSeq(names) {
			unit, ok := strings.CutPrefix(squashed, name)
			if !ok {
				continue
			}
			if _, isUnit := fieldUnits[field(f)][strings.TrimPrefix(unit, "in")]; unit == "" || isUnit {
				return column{field: field(f), title: title, name: name, unit: strings.TrimPrefix(unit, "in") + bracketed}, true
			}
		}
	}
	return column{}, false
}

func (c column) rank() int { return slices.Index(strings.Fields(fieldNames[c.field]), c.name) }

// locates tells whether the column says where the device is.
func (c column) locates() bool {
	return c.field == fieldLatitude || c.field == fieldLongitude || c.field >= fieldECGI && c.field <= fieldMBSArea
}
