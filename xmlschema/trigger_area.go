package xmlschema

import "math"

// Area is the geographical area of a trigger: a polygon or an arc.
type Area struct {
	Polygon []Point // 3 to 15 corners
	Arc     *Arc
	// The border widths are metres. They are relayed, and not evaluated.
	InnerBorderWidth *uint8
	OuterBorderWidth *uint8
}

// Arc is a sector of a circle, in the codes of the wire. Peers disagree on their units, so prefer a polygon.
type Arc struct {
	Center        Point
	Radius        uint32 // taken as metres
	OffsetAngle   uint8  // the sector starts 2N degrees clockwise from north
	IncludedAngle uint8  // and spans 2(N+1) degrees, so 179 is the whole circle
}

const (
	minCorners     = 3
	maxCorners     = 15
	maxBorderWidth = 127
)

// readTriggerArea also takes a shape that stands directly in its trigger, as it does in a user profile.
func readTriggerArea(trigger node) *Area {
	area := trigger.child("GeographicalArea")
	if !area.present() && (trigger.child("PolygonArea").present() || trigger.child("EllipsoidArcArea").present()) {
		trigger.deviate("the shape belongs in GeographicalArea")
		area = trigger
	}
	return readArea(area)
}

func readArea(n node) *Area {
	if !n.present() {
		return nil
	}
	area := &Area{
		Polygon:          collect(n.child("PolygonArea"), "Corner", readAreaPoint),
		InnerBorderWidth: optional[uint8](n.ext("InnerBorderWidth").content(), 0, maxBorderWidth),
		OuterBorderWidth: optional[uint8](n.ext("OuterBorderWidth").content(), 0, maxBorderWidth),
	}
	if arc := n.child("EllipsoidArcArea"); arc.present() {
		for _, name := range []string{"Center", "Radius", "OffsetAngle", "IncludedAngle"} {
			if !arc.child(name).present() {
				arc.fail(name + " is missing")
				return area
			}
		}
		area.Arc = &Arc{
			Center:        readAreaPoint(arc.child("Center")),
			Radius:        uint32(arc.child("Radius").content().integer(0, math.MaxUint32)),
			OffsetAngle:   uint8(arc.child("OffsetAngle").content().integer(0, math.MaxUint8)),
			IncludedAngle: uint8(arc.child("IncludedAngle").content().integer(0, math.MaxUint8)),
		}
	}
	return area
}

func readAreaPoint(n node) Point {
	n.expectOrder("longitude", "latitude")
	point := pointFrom(n, n.child("longitude").unwrap("threebytes"), n.child("latitude").unwrap("threebytes"))
	if point == nil {
		n.fail("an area needs a longitude and a latitude that are not encrypted")
		return Point{}
	}
	return *point
}

func (a *Area) write(w *writer) {
	w.element("GeographicalArea", func() {
		w.unlessEmpty("PolygonArea", func() {
			for _, corner := range a.Polygon {
				w.element("Corner", func() { corner.write(w) })
			}
		})
		if a.Arc != nil {
			w.element("EllipsoidArcArea", func() {
				w.element("Center", func() { a.Arc.Center.write(w) })
				w.leaf("Radius", decimal(a.Arc.Radius))
				w.leaf("OffsetAngle", decimal(a.Arc.OffsetAngle))
				w.leaf("IncludedAngle", decimal(a.Arc.IncludedAngle))
			})
		}
		if w.release == Release17 {
			return
		}
		w.anyExt(func() {
			w.leaf("InnerBorderWidth", optionalDecimal(a.InnerBorderWidth))
			w.leaf("OuterBorderWidth", optionalDecimal(a.OuterBorderWidth))
		})
	})
}

func (a *Area) validate(place string) error {
	if a == nil {
		return missing(place, "GeographicalArea")
	}
	validPoint := func(p Point) error { return unless(p.valid(), place, "a coordinate code has more than 24 bits") }
	validWidth := func(width *uint8) error {
		return unless(width == nil || *width <= maxBorderWidth, place, "a border width is above 127")
	}
	if err := first(validWidth(a.InnerBorderWidth), validWidth(a.OuterBorderWidth)); err != nil {
		return err
	}
	if a.Arc != nil {
		return first(unless(len(a.Polygon) == 0, place, "an area is a polygon or an arc, not both"), validPoint(a.Arc.Center))
	}
	corners := len(a.Polygon)
	return first(
		unless(corners >= minCorners && corners <= maxCorners, place, "a polygon has 3 to 15 corners"),
		each(a.Polygon, validPoint),
	)
}
