package trigger

import "github.com/mcxloc/mcxloc/xmlschema"

// access is a radio access technology, with or without broadcast. The zero value is "unknown".
type access uint8

const (
	lteUnicast access = iota + 1
	lteMBMS
	nrUnicast
	nrMBS
)

// interRATs holds the changes that TS 23.289 names, by old and new access.
var interRATs = map[[2]access]xmlschema.InterRAT{
	{nrMBS, lteMBMS}:     xmlschema.InterRAT5GMBSToLTEMBMS,
	{nrMBS, lteUnicast}:  xmlschema.InterRAT5GMBSToLTEUnicast,
	{lteMBMS, nrMBS}:     xmlschema.InterRATLTEMBMSTo5GMBS,
	{lteMBMS, nrUnicast}: xmlschema.InterRATLTEMBMSTo5GUnicast,
}

// accessOf takes a device with both kinds of serving cell to be on LTE, the anchor of dual connectivity.
func accessOf(l *xmlschema.Location) access {
	switch {
	case l.ServingECGI != "" && (len(l.MBMSSAIs) > 0 || l.MBSFNArea != nil):
		return lteMBMS
	case l.ServingECGI != "":
		return lteUnicast
	case l.ServingNCGI != "" && l.MBSArea != "":
		return nrMBS
	case l.ServingNCGI != "":
		return nrUnicast
	default:
		return 0
	}
}

func (a access) isNR() bool { return a == nrUnicast || a == nrMBS }

func ratChanged(from, to facts) bool {
	return from.access != 0 && to.access != 0 && from.access.isNR() != to.access.isNR()
}
