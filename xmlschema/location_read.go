package xmlschema

import (
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
)

func readLocation(n node) Location {
	l := Location{
		Time:          n.ext("locTimestamp").content().time(),
		TimeOfReceipt: n.child("time-of-receipt").content().flag(),
		Alias:         n.ext("FunctionalAlias").content().uri(),
	}
	n.expectOrder("CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "CurrentCoordinate")
	l.readCoordinate(n)
	l.readCells(n)
	l.readBroadcastAreas(n)
	l.readVelocity(n)
	return l
}

func (l *Location) readVelocity(n node) {
	v := l.clear(n.ext("CL_BearingAndSpeed"), "CL_BearingAndSpeed", "BearingAndSpeed")
	if v.text == "" {
		return
	}
	octets, err := hex.DecodeString(v.text)
	if err != nil || len(octets) != len(Velocity{}) {
		v.fail("must be 14 hex digits")
		return
	}
	l.Velocity = (*Velocity)(octets)
}

// clear returns an element's value. An encrypted one is kept as it is, and reads as absent.
func (l *Location) clear(n node, name, wrapper string) value {
	if !isEncrypted(n) {
		return n.unwrap(wrapper)
	}
	l.Encrypted = append(l.Encrypted, readEncrypted(n, name))
	return value{node: n}
}

func (l *Location) readCoordinate(set node) {
	n := set.child("CurrentCoordinate")
	holder := n
	for _, parent := range []node{set, n} {
		if point := parent.findFirst("PointCoordinate", anywhere); point.present() {
			point.deviate("coordinates belong directly in CurrentCoordinate")
			holder = point
		}
	}
	if !n.present() {
		n = holder
	}
	holder.expectOrder("longitude", "latitude")
	lon, lat := holder.child("longitude"), holder.child("latitude")
	if isEncrypted(lon) != isEncrypted(lat) {
		holder.fail(halfEncrypted)
		return
	}
	l.Point = pointFrom(holder, l.clear(lon, "longitude", "threebytes"), l.clear(lat, "latitude", "threebytes"))
	l.Altitude = optional[int16](l.clear(n.ext("altitude"), "altitude", "twobytes"), math.MinInt16, math.MaxInt16)
	accuracy := func(name string) value { return l.clear(n.ext(name), name, "onebyteunsignedhalfrange") }
	l.HorizontalAccuracy = optional[HorizontalAccuracy](accuracy("horizontalaccuracy"), 0, maxAccuracyCode)
	l.VerticalAccuracy = optional[VerticalAccuracy](accuracy("verticalaccuracy"), 0, maxAccuracyCode)
}

// pointFrom returns nil if both values are absent. A decimal point or a minus sign in either means that both are
// degrees, so that the 2 of "48.5, 2" is not taken for a code.
func pointFrom(parent node, lon, lat value) *Point {
	switch {
	case lon.text == "" && lat.text == "":
		return nil
	case lon.text == "":
		parent.fail("longitude is missing")
	case lat.text == "":
		parent.fail("latitude is missing")
	case strings.ContainsAny(lon.text+lat.text, ".-"):
		parent.deviate("coordinates are in degrees, not TS 23.032 codes")
		point, err := PointAt(degreesIn(lat), degreesIn(lon))
		if err != nil {
			parent.fail(err.Error())
		}
		return &point
	default:
		if lon.text == "16777216" {
			lon.node.deviate("the code was rounded up past 24 bits, and is read as 0")
			lon.text = "0"
		}
		return &Point{Latitude(lat.integer(0, maxCoordinateCode)), Longitude(lon.integer(0, maxCoordinateCode))}
	}
	return nil
}

func degreesIn(v value) float64 {
	degrees, err := strconv.ParseFloat(v.text, 64)
	if err != nil {
		v.fail("must be a TS 23.032 code or decimal degrees")
	}
	return degrees
}

func (l *Location) readCells(n node) {
	l.ServingECGI = cellIn[ECGI](l.clear(n.child("CurrentServingEcgi"), "CurrentServingEcgi", "Ecgi"), ecgiBits)
	for neighbour := range n.all("NeighbouringEcgi") {
		if cell := cellIn[ECGI](l.clear(neighbour, "NeighbouringEcgi", "Ecgi"), ecgiBits); cell != "" {
			l.NeighbouringECGIs = append(l.NeighbouringECGIs, cell)
		}
	}
	l.ServingNCGI = cellIn[NCGI](l.clear(n.ext("CurrentServingNcgi"), "CurrentServingNcgi", "Ncgi"), ncgiBits)
	for neighbour := range n.find("CL_NeighbouringNcgi", inAnyExt) {
		if cell := cellIn[NCGI](l.clear(neighbour, "CL_NeighbouringNcgi", "Ncgi"), ncgiBits); cell != "" {
			l.NeighbouringNCGIs = append(l.NeighbouringNCGIs, cell)
		}
	}
	if v := n.ext("InterRatType").content(); slices.Contains(interRATs, InterRAT(v.text)) {
		l.InterRAT = InterRAT(v.text)
	} else if v.text != "" {
		v.node.deviate("unknown value, ignored")
	}
}

// cellIn ignores a malformed cell: clients send "000" for one that they do not know, beside good coordinates.
func cellIn[T ~string](v value, bits int) T {
	if v.text != "" && !isRadioID(v.text, bits) {
		v.node.deviate("not a cell identity, ignored")
		return ""
	}
	return T(v.text)
}

func (l *Location) readBroadcastAreas(n node) {
	addSAI := func(v value) {
		if v.text != "" {
			l.MBMSSAIs = append(l.MBMSSAIs, SAI(v.integer(0, math.MaxUint16)))
		}
	}
	for area := range n.all("MbmsSaId") {
		addSAI(l.clear(area, "MbmsSaId", "SaId"))
	}
	if len(l.MBMSSAIs) > 1 {
		n.deviate("MbmsSaId is repeated, and all are read")
	}
	for area := range n.all("mbms-sai") {
		addSAI(area.content())
	}
	l.MBSFNArea = optional[MBSFNArea](l.clear(n.child("MbsfnArea"), "MbsfnArea", "MbsfnAreaId"), 0, math.MaxUint8)
	l.MBSArea = MBSArea(l.clear(n.ext("CL_5GMbsfsaArea"), "CL_5GMbsfsaArea", "NR5GMbsfsaAreaId").text)
}
