package view

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// gpxHistory writes one GPX 1.1 track. A line from one device to another would be a journey that nobody made, so a
// change of device starts a segment.
type gpxHistory struct {
	out  io.Writer
	user xmlschema.URI
	spool
	newer  bool            // a point has been spooled
	device xmlschema.Label // of that point
}

func xmlText[T ~string](text T) string { return html.EscapeString(Plain(string(text))) }

func (g *gpxHistory) add(l Location) error {
	if l.Latitude == nil { // a GPX point must have a position
		return nil
	}
	var point bytes.Buffer
	leaf := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&point, "<%s>%s</%[1]s>", name, xmlText(value))
		}
	}
	fmt.Fprintf(&point, `<trkpt lat="%s" lon="%s">`, decimal(l.Latitude), decimal(l.Longitude))
	leaf("ele", decimal(l.Altitude))
	leaf("time", timestamp(l.Time))
	leaf("desc", join(l.Triggers, " "))
	leaf("src", string(l.Label))
	if l.Emergency {
		leaf("type", "emergency")
	}
	point.WriteString("<extensions>")
	leaf("x:speed", decimal(l.Speed))
	leaf("x:course", decimal(l.Bearing))
	leaf("x:accuracy", decimal(l.Accuracy))
	leaf("x:vacc", decimal(l.VerticalAccuracy))
	leaf("x:alias", string(l.alias()))
	point.WriteString("</extensions></trkpt>\n")
	if g.newer && g.device != l.Label {
		point.WriteString("</trkseg><trkseg>\n")
	}
	g.newer, g.device = true, l.Label
	return g.push(point.Bytes())
}

func (g *gpxHistory) end() error {
	defer g.discard()
	return cmp.Or(write(g.out, `<?xml version="1.0" encoding="UTF-8"?>
<gpx version="1.1" creator="mcxloc" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x-mcxloc:1">
<trk><name>`+xmlText(g.user)+"</name><trkseg>\n"), g.unwind(g.out, ""), write(g.out, "</trkseg></trk>\n</gpx>\n"))
}

func write(out io.Writer, text string) error {
	_, err := io.WriteString(out, text)
	return err
}
