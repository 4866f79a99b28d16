package trigger

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/lmc/track"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// layer is one way in which the radio network divides the land into zones.
type layer uint8

const (
	cellLayer layer = iota // LTE and NR together, so that a move from one to the other leaves the old cell
	trackingLayer
	tracking5GLayer
	plmnLayer
	mbmsLayer
	mbsfnLayer
	mbsLayer
	layers
)

// zoneLayers gives the layer that each kind of radio trigger watches.
var zoneLayers = map[xmlschema.TriggerKind]layer{
	xmlschema.TriggerAnyCell:             cellLayer,
	xmlschema.TriggerEnterCell:           cellLayer,
	xmlschema.TriggerExitCell:            cellLayer,
	xmlschema.TriggerEnterNRCell:         cellLayer,
	xmlschema.TriggerExitNRCell:          cellLayer,
	xmlschema.TriggerAnyTrackingArea:     trackingLayer,
	xmlschema.TriggerEnterTrackingArea:   trackingLayer,
	xmlschema.TriggerExitTrackingArea:    trackingLayer,
	xmlschema.TriggerAny5GTrackingArea:   tracking5GLayer,
	xmlschema.TriggerEnter5GTrackingArea: tracking5GLayer,
	xmlschema.TriggerExit5GTrackingArea:  tracking5GLayer,
	xmlschema.TriggerAnyPLMN:             plmnLayer,
	xmlschema.TriggerEnterPLMN:           plmnLayer,
	xmlschema.TriggerExitPLMN:            plmnLayer,
	xmlschema.TriggerAnyMBMSArea:         mbmsLayer,
	xmlschema.TriggerEnterMBMSArea:       mbmsLayer,
	xmlschema.TriggerExitMBMSArea:        mbmsLayer,
	xmlschema.TriggerAnyMBSFNArea:        mbsfnLayer,
	xmlschema.TriggerEnterMBSFNArea:      mbsfnLayer,
	xmlschema.TriggerExitMBSFNArea:       mbsfnLayer,
	xmlschema.TriggerAnyMBSArea:          mbsLayer,
	xmlschema.TriggerEnterMBSArea:        mbsLayer,
	xmlschema.TriggerExitMBSArea:         mbsLayer,
}

// zones are those of one layer that the device is in. It can be known that there are none.
type zones struct {
	known bool
	ids   []string // canonical and sorted
}

func zonesOf(l *xmlschema.Location, radio track.Radio) [layers]zones {
	var all [layers]zones
	add := func(to layer, id string) {
		if id != "" {
			all[to] = zones{true, append(all[to].ids, to.canonical(id))}
		}
	}
	add(cellLayer, string(l.ServingECGI))
	add(cellLayer, string(l.ServingNCGI))
	add(trackingLayer, string(radio.TAI))
	add(tracking5GLayer, string(radio.TAC5G))
	add(plmnLayer, string(cmp.Or(radio.PLMN, l.ServingECGI.PLMN(), l.ServingNCGI.PLMN(), radio.TAI.PLMN())))
	add(mbsLayer, string(l.MBSArea))
	for _, sai := range radio.MBMSSAIs {
		add(mbmsLayer, strconv.Itoa(int(sai)))
	}
	if l.MBSFNArea != nil {
		add(mbsfnLayer, strconv.Itoa(int(*l.MBSFNArea)))
	}

	// A tracking area of one technology alone means that the device has left that of the other.
	tracked := all[trackingLayer].known || all[tracking5GLayer].known
	all[trackingLayer].known, all[tracking5GLayer].known = tracked, tracked
	// A cell that names no broadcast area lies in none.
	for _, broadcast := range []layer{mbmsLayer, mbsfnLayer, mbsLayer} {
		all[broadcast].known = all[broadcast].known || all[cellLayer].known
	}
	for i := range all {
		slices.Sort(all[i].ids)
		all[i].ids = slices.Compact(all[i].ids)
	}
	return all
}

// canonical makes all spellings of a number equal. The identities that start with a PLMN have only one.
func (l layer) canonical(id string) string {
	if l == cellLayer || l == trackingLayer || l == plmnLayer {
		return id
	}
	return strings.ToLower(strings.TrimLeft(id, "0"))
}

func (l layer) side(f facts, zone xmlschema.Zone) side {
	if !f.zones[l].known {
		return unknown
	}
	return sideOf(slices.Contains(f.zones[l].ids, l.canonical(string(zone))))
}

func (l layer) changed(from, to facts) bool {
	a, b := from.zones[l], to.zones[l]
	return a.known && b.known && !slices.Equal(a.ids, b.ids)
}
