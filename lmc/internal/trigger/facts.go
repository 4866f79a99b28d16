package trigger

import (
	"cmp"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// facts are the values that triggers compare. The zero value of each is "unknown".
type facts struct {
	position *xmlschema.Point
	zones    [layers]zones
	access   access
}

func factsOf(l *xmlschema.Location, radio track.Radio) facts {
	return facts{position: l.Point, zones: zonesOf(l, radio), access: accessOf(l)}
}

// orElse fills what f does not know from other.
func (f facts) orElse(other facts) facts {
	f.position, f.access = cmp.Or(f.position, other.position), cmp.Or(f.access, other.access)
	for i, z := range f.zones {
		if !z.known {
			f.zones[i] = other.zones[i]
		}
	}
	return f
}

// side is where the device is with respect to a zone or an area.
type side uint8

const (
	unknown side = iota
	inside
	outside
)

func sideOf(in bool) side {
	if in {
		return inside
	}
	return outside
}
