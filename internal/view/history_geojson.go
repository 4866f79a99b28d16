package view

import (
	"bytes"
	"cmp"
	"io"
)

// geoJSONHistory writes a collection of points (RFC 7946). A fix without a position has no geometry.
type geoJSONHistory struct {
	out   io.Writer
	spool spool
}

type geometry struct {
	Type        string    `json:"type"`
	Coordinates []float64 `json:"coordinates"`
}

func (g *geoJSONHistory) add(l Location) error {
	feature := struct {
		Type       string    `json:"type"`
		Geometry   *geometry `json:"geometry"`
		Properties Location  `json:"properties"`
	}{Type: "Feature", Properties: l}
	if l.Latitude != nil {
		feature.Geometry = &geometry{"Point", []float64{*l.Longitude, *l.Latitude}}
	}
	text := bytes.NewBufferString("\n")
	if err := writeJSON(text, feature); err != nil {
		return err
	}
	return g.spool.push(bytes.TrimSuffix(text.Bytes(), []byte("\n")))
}

func (g *geoJSONHistory) end() error {
	return cmp.Or(write(g.out, `{"type":"FeatureCollection","features":[`), g.spool.unwind(g.out, ","), write(g.out, "\n]}\n"))
}
