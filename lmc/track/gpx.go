package track

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
)

// gpxPoint is a trkpt, rtept or wpt before its values are read, so that a fault in an unused kind does no harm.
type gpxPoint struct {
	line   int
	values map[string]string // attributes and leaf elements, by local name
}

// gpxQuantities lists the elements of GPX and of its common extensions. Of two for one quantity the later wins.
var gpxQuantities = []struct {
	element  string
	quantity quantity
}{
	{"ele", altitude}, {"geoidheight", separation}, {"speed", speed},
	{"heading", bearing}, {"bearing", bearing}, {"course", bearing},
	{"hacc", accuracy}, {"accuracy", accuracy}, {"vacc", verticalAccuracy},
}

func readGPX(text string, options ReadOptions) ([]entry, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	kinds, err := scanGPX(decoder)
	if err != nil {
		line, _ := decoder.InputPos()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = fmt.Errorf("the XML is broken: %s", syntax.Msg)
		}
		return nil, &lineError{line, err}
	}
	for _, kind := range []string{"trkpt", "rtept", "wpt"} {
		if len(kinds[kind]) > 0 {
			return gpxEntries(kinds[kind], options)
		}
	}
	return nil, errors.New("the GPX file has no trkpt, rtept or wpt")
}

func scanGPX(decoder *xml.Decoder) (map[string][]gpxPoint, error) {
	kinds := map[string][]gpxPoint{}
	inGPX, count := false, 0
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return kinds, nil
		}
		if err != nil {
			return nil, err
		}
		start, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		switch name := strings.ToLower(start.Name.Local); {
		case name == "gpx":
			inGPX = true
		case !inGPX:
			return nil, fmt.Errorf("this is XML with the root <%.40s>, not GPX", start.Name.Local)
		case name == "trkpt", name == "rtept", name == "wpt":
			if count++; count > maxPoints {
				return nil, errTooManyPoints
			}
			values, err := scanGPXPoint(decoder, start)
			if err != nil {
				return nil, err
			}
			kinds[name] = append(kinds[name], gpxPoint{line, values})
		}
	}
}

func scanGPXPoint(decoder *xml.Decoder, start xml.StartElement) (map[string]string, error) {
	values := map[string]string{}
	keepFirst := func(name xml.Name, value string) {
		if key := strings.ToLower(name.Local); values[key] == "" {
			values[key] = strings.TrimSpace(value)
		}
	}
	for _, attribute := range start.Attr {
		keepFirst(attribute.Name, attribute.Value)
	}
	var content []byte
	for depth := 1; depth > 0; {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name == start.Name {
				return nil, fmt.Errorf("a %s starts inside another", start.Name.Local)
			}
			depth, content = depth+1, content[:0]
		case xml.CharData:
			content = append(content, token...)
		case xml.EndElement:
			keepFirst(token.Name, string(content))
			depth, content = depth-1, content[:0]
		}
	}
	return values, nil
}

func gpxEntries(points []gpxPoint, options ReadOptions) ([]entry, error) {
	texts := make([]string, len(points))
	for i, point := range points {
		texts[i] = point.values["time"]
	}
	times := newTimestamps(texts, options)
	entries := make([]entry, len(points))
	for i, point := range points {
		entries[i].line = point.line
		if err := point.read(&entries[i].Point, times); err != nil {
			return nil, &lineError{point.line, err}
		}
	}
	return entries, nil
}

func (g gpxPoint) read(p *Point, times *timestamps) (err error) {
	if p.Position, err = parseCoordinates(g.values["lat"], g.values["lon"]); err != nil {
		return err
	}
	if text := g.values["time"]; text != "" {
		if p.Time, err = times.parse(text); err != nil {
			return err
		}
	}
	// GPX has decimal points. A file that breaks this in its coordinates has decimal commas.
	mark := decimalMark(".")
	if markIn(g.values["lat"]) == "," {
		mark = ","
	}
	for _, q := range gpxQuantities {
		if err := q.quantity.read(p, unlessBlank(g.values[q.element]), "", mark); err != nil {
			return err
		}
	}
	if p.Position == nil || strings.EqualFold(g.values["fix"], "none") {
		p.dropFix()
	}
	return nil
}
