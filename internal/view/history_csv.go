package view

import (
	"io"
	"strconv"
	"strings"
)

// csvHeader has the titles that the track reader knows, and then some that it ignores.
const csvHeader = "time,lat,lon,alt,accuracy,vertical accuracy,speed (m/s),bearing,ecgi,ncgi,neighbour ecgis,neighbour ncgis," +
	"mbms sais,mbsfn area,mbs area,emergency,user,label,alias,triggers,history indicator\n"

type csvHistory struct {
	out    io.Writer
	headed bool
}

func (c *csvHistory) add(l Location) error {
	if err := c.end(); err != nil {
		return err
	}
	var sais []string
	for _, sai := range l.MBMSSAIs {
		sais = append(sais, strconv.Itoa(int(sai)))
	}
	_, err := io.WriteString(c.out, strings.Join([]string{
		timestamp(l.Time), decimal(l.Latitude), decimal(l.Longitude), decimal(l.Altitude), decimal(l.Accuracy),
		decimal(l.VerticalAccuracy), decimal(l.Speed), decimal(l.Bearing), l.ECGI, l.NCGI, join(l.NeighbourECGIs, " "),
		join(l.NeighbourNCGIs, " "), join(sais, " "), decimal(l.MBSFNArea), string(l.MBSArea), strconv.FormatBool(l.Emergency),
		textCell(l.User), textCell(l.Label), textCell(l.alias()), textCell(join(l.Triggers, " ")), strconv.FormatBool(l.HistoryIndicator),
	}, ",")+"\n")
	return err
}

func (c *csvHistory) end() (err error) {
	if !c.headed {
		c.headed = true
		_, err = io.WriteString(c.out, csvHeader)
	}
	return err
}

func (*csvHistory) discard() {}

// textCell keeps a spreadsheet from taking a peer's text for a formula, also one that splits cells at semicolons.
func textCell[T ~string](value T) string {
	if value == "" {
		return ""
	}
	parts := strings.Split(Plain(string(value)), ";")
	for i, part := range parts {
		if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return `"` + strings.ReplaceAll(strings.Join(parts, ";"), `"`, `""`) + `"`
}
