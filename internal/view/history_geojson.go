package view

import (
	"bytes"
	"cmp"
	"io"
)

// geoJSONHistory writes a collection of points (RFC 7946).
type geoJSONHistory struct {
	out io.Writer
	spool
}

type geometry struct {
	Type        string    `json:"type"`
	Coordinates []float64 `json:"coordinates"`
}

// Feature is a location in GeoJSON.
type Feature struct {
	Type       string    `json:"type"`
	Geometry   *geometry `json:"geometry"`
	Properties Location  `json:"properties"`
}

// Feature has no geometry for a fix without a position.
func (l Location) Feature() Feature {
	feature := Feature{Type: "Feature", Properties: l}
	if l.Latitude != nil {
		feature.Geometry = &geometry{"Point", []float64{*l.Longitude, *l.Latitude}}
	}
	return feature
}

func (g *geoJSONHistory) add(l Location) error {
	text := bytes.NewBufferString("\n")
	if err := WriteJSON(text, l.Feature()); err != nil {
		return err
	}
	return g.push(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
}

func (g *geoJSONHistory) end() error {
	return cmp.Or(write(g.out, `{"type":"FeatureCollection","features":[`), g.unwind(g.out, ","), write(g.out, "\n]}\n"))
}
