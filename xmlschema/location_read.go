package xmlschema

import (
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

func readLocation(n node) Location {
	l := Location{
		Time:          orIgnore(n, func() time.Time { return n.ext("locTimestamp").content().time() }),
		TimeOfReceipt: n.child("time-of-receipt").content().flag(),
		Alias:         orIgnore(n, func() URI { return n.ext("FunctionalAlias").content().uri() }),
	}
	n.expectOrder("CurrentServingEcgi", "NeighbouringEcgi", "MbmsSaId", "MbsfnArea", "CurrentCoordinate")
	l.readCoordinate(n)
	l.readCells(n)
	l.readBroadcastAreas(n)
	l.Velocity = orIgnore(n, func() *Velocity {
		return velocityIn(l.clear(n.ext("CL_BearingAndSpeed"), "CL_BearingAndSpeed", "BearingAndSpeed"))
	})
	return l
}

func velocityIn(v value) *Velocity {
	if v.text == "" {
		return nil
	}
	octets, err := hex.DecodeString(v.text)
	if err != nil || len(octets) != len(Velocity{}) {
		v.fail("must be 14 hex digits")
		return nil
	}
	return (*Velocity)(octets)
}

// clear returns an element's value. An encrypted one is kept as it is, and reads as absent.
func (l *Location) clear(n node, name, wrapper string) value {
	if !isEncrypted(n) {
		return n.unwrap(wrapper)
	}
	if encrypted := readEncrypted(n, name); encrypted.XML != "" {
		l.Encrypted = append(l.Encrypted, encrypted)
	}
	return value{node: n}
}

// optionalValue is clear for an element that a report can do without.
func (l *Location) optionalValue(n node, name, wrapper string) value {
	if !n.present() {
		return value{node: n}
	}
	return orIgnore(n, func() value { return l.clear(n, name, wrapper) })
}

// numberIn ignores a number that is out of range, since the position beside it is good.
func numberIn[T ~int16 | ~uint8 | ~uint16](v value, low, high int64) *T {
	if v.text == "" {
		return nil
	}
	return orIgnore(v.node, func() *T { return new(T(v.integer(low, high))) })
}

func (l *Location) readCoordinate(set node) {
	n := set.child("CurrentCoordinate")
	holder := n
	for _, parent := range []node{set, n} {
		if point := parent.findFirst("PointCoordinate", anywhere); point.present() {
			point.remark(point.onPlace(), "coordinates belong directly in CurrentCoordinate")
			holder = point
		}
	}
	if holder.present() {
		l.readPosition(holder)
	}
	if !n.present() {
		n = holder
	}
	if !n.present() { // a CurrentCoordinate needs a position, so without one these stand in the set
		n = set
	}
	measured := func(name, wrapper string) value { return l.optionalValue(n.ext(name), name, wrapper) }
	const code = "onebyteunsignedhalfrange"
	l.Altitude = numberIn[int16](measured("altitude", "twobytes"), math.MinInt16, math.MaxInt16)
	l.HorizontalAccuracy = numberIn[HorizontalAccuracy](measured("horizontalaccuracy", code), 0, maxAccuracyCode)
	l.VerticalAccuracy = numberIn[VerticalAccuracy](measured("verticalaccuracy", code), 0, maxAccuracyCode)
}

// readPosition refuses a report whose coordinates are wrong, unless it tells of an emergency, which must get through.
func (l *Location) readPosition(holder node) {
	holder.expectOrder("longitude", "latitude")
	lon, lat := holder.child("longitude"), holder.child("latitude")
	if !lon.present() && !lat.present() {
		holder.ignore(holder.onContent(), "holds no longitude and latitude, ignored")
		return
	}
	type position struct {
		point     *Point
		encrypted []Encrypted
	}
	read := func() position {
		if isEncrypted(lon) != isEncrypted(lat) {
			holder.fail(halfEncrypted)
		}
		var found Location
		point := pointFrom(holder, found.clear(lon, "longitude", "threebytes"), found.clear(lat, "latitude", "threebytes"))
		return position{point, found.Encrypted}
	}
	var p position
	if holder.reader.emergency {
		p = orIgnore(holder, read)
	} else {
		p = read()
	}
	l.Point, l.Encrypted = p.point, append(l.Encrypted, p.encrypted...)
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
	l.ServingECGI = cellIn[ECGI](l.optionalValue(n.child("CurrentServingEcgi"), "CurrentServingEcgi", "Ecgi"), ecgiBits)
	for neighbour := range n.all("NeighbouringEcgi") {
		if cell := cellIn[ECGI](l.optionalValue(neighbour, "NeighbouringEcgi", "Ecgi"), ecgiBits); cell != "" {
			l.NeighbouringECGIs = append(l.NeighbouringECGIs, cell)
		}
	}
	l.ServingNCGI = cellIn[NCGI](l.optionalValue(n.ext("CurrentServingNcgi"), "CurrentServingNcgi", "Ncgi"), ncgiBits)
	for neighbour := range n.find("CL_NeighbouringNcgi", inAnyExt) {
		if cell := cellIn[NCGI](l.optionalValue(neighbour, "CL_NeighbouringNcgi", "Ncgi"), ncgiBits); cell != "" {
			l.NeighbouringNCGIs = append(l.NeighbouringNCGIs, cell)
		}
	}
	if v := n.ext("InterRatType").content(); slices.Contains(interRATs, InterRAT(v.text)) {
		l.InterRAT = InterRAT(v.text)
	} else if v.text != "" {
		v.node.ignore(v.node.onContent(), "unknown value, ignored")
	}
	l.NeighbouringECGIs = withinLimit(n, l.NeighbouringECGIs, maxRepeats, "neighbouring cells")
	l.NeighbouringNCGIs = withinLimit(n, l.NeighbouringNCGIs, maxRepeats-len(l.NeighbouringECGIs), "neighbouring cells")
}

// cellIn ignores a malformed cell: clients send "000" for one that they do not know, beside good coordinates.
func cellIn[T ~string](v value, bits int) T {
	if v.text != "" && !isRadioID(v.text, bits) {
		v.node.ignore(v.node.onContent(), "not a cell identity, ignored")
		return ""
	}
	return T(v.text)
}

func (l *Location) readBroadcastAreas(n node) {
	addSAI := func(v value) {
		if sai := numberIn[SAI](v, 0, math.MaxUint16); sai != nil {
			l.MBMSSAIs = append(l.MBMSSAIs, *sai)
		}
	}
	for area := range n.all("MbmsSaId") {
		addSAI(l.optionalValue(area, "MbmsSaId", "SaId"))
		if len(l.MBMSSAIs) > 1 {
			n.remark(area.onPlace(), "MbmsSaId is repeated, and all are read")
		}
	}
	for area := range n.all("mbms-sai") {
		addSAI(area.content())
	}
	l.MBMSSAIs = withinLimit(n, l.MBMSSAIs, maxRepeats, "MBMS SAIs")
	l.MBSFNArea = numberIn[MBSFNArea](l.optionalValue(n.child("MbsfnArea"), "MbsfnArea", "MbsfnAreaId"), 0, math.MaxUint8)
	if v := l.optionalValue(n.ext("CL_5GMbsfsaArea"), "CL_5GMbsfsaArea", "NR5GMbsfsaAreaId"); isHex(v.text, mbsAreaDigits) {
		l.MBSArea = MBSArea(v.text)
	} else if v.text != "" {
		v.node.ignore(v.node.onContent(), "the value must be 6 hex digits, ignored")
	}
}
