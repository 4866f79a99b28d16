package journal

import (
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/mcxloc/mcxloc/xmlschema"
)

const coordinateBits = 24

func optional[T ~uint8](e *encoder, f field, n *T) {
	if n != nil {
		e.always(f, uint64(*n))
	}
}

func (e *encoder) location(l *xmlschema.Location) {
	e.time(1, l.Time)
	e.flag(2, l.TimeOfReceipt)
	if l.Point != nil {
		e.always(3, uint64(l.Point.Latitude)<<coordinateBits|uint64(l.Point.Longitude))
	}
	if l.Altitude != nil {
		e.always(4, protowire.EncodeZigZag(int64(*l.Altitude)))
	}
	optional(e, 5, l.HorizontalAccuracy)
	optional(e, 6, l.VerticalAccuracy)
	if l.Velocity != nil {
		e.text(7, string(l.Velocity[:]))
	}
	e.text(8, string(l.ServingECGI))
	texts(e, 9, l.NeighbouringECGIs)
	e.text(10, string(l.ServingNCGI))
	texts(e, 11, l.NeighbouringNCGIs)
	for _, sai := range l.MBMSSAIs {
		e.always(12, uint64(sai))
	}
	optional(e, 13, l.MBSFNArea)
	e.text(14, string(l.MBSArea))
	e.text(15, string(l.InterRAT))
	e.text(16, string(l.Alias))
	for _, encrypted := range l.Encrypted {
		e.pair(17, encrypted.Element, encrypted.XML)
	}
}

func (d *decoder) location() (l xmlschema.Location) {
	for d.next() {
		switch d.field {
		case 1:
			l.Time = d.time()
		case 2:
			l.TimeOfReceipt = true
		case 3:
			l.Point = &xmlschema.Point{
				Latitude:  xmlschema.Latitude(d.number >> coordinateBits),
				Longitude: xmlschema.Longitude(d.number & (1<<coordinateBits - 1)),
			}
		case 4:
			l.Altitude = new(int16(protowire.DecodeZigZag(d.number)))
		case 5:
			l.HorizontalAccuracy = new(xmlschema.HorizontalAccuracy(d.number))
		case 6:
			l.VerticalAccuracy = new(xmlschema.VerticalAccuracy(d.number))
		case 7:
			l.Velocity = &xmlschema.Velocity{}
			copy(l.Velocity[:], d.bytes)
		case 8:
			l.ServingECGI = xmlschema.ECGI(d.bytes)
		case 9:
			l.NeighbouringECGIs = append(l.NeighbouringECGIs, xmlschema.ECGI(d.bytes))
		case 10:
			l.ServingNCGI = xmlschema.NCGI(d.bytes)
		case 11:
			l.NeighbouringNCGIs = append(l.NeighbouringNCGIs, xmlschema.NCGI(d.bytes))
		case 12:
			l.MBMSSAIs = append(l.MBMSSAIs, xmlschema.SAI(d.number))
		case 13:
			l.MBSFNArea = new(xmlschema.MBSFNArea(d.number))
		case 14:
			l.MBSArea = xmlschema.MBSArea(d.bytes)
		case 15:
			l.InterRAT = xmlschema.InterRAT(d.bytes)
		case 16:
			l.Alias = xmlschema.URI(d.bytes)
		case 17:
			element, text := d.pair()
			l.Encrypted = append(l.Encrypted, xmlschema.Encrypted{Element: element, XML: text})
		}
	}
	return l
}
