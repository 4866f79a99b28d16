package track

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// takeUnitsRow moves the units from a row below the header, if there is one, to the columns.
func (t *table) takeUnitsRow() error {
	if len(t.rows) == 0 || !t.isUnitsRow(t.rows[0]) {
		return nil
	}
	r := t.rows[0]
	t.rows = t.rows[1:]
	for f := fieldTime; f <= fieldBearing; f++ {
		c, unit := t.columns[f], squash(t.cell(r, f))
		factor, ok := fieldUnits[f][unit]
		if _, measured := quantityFields[f]; unit == "" || !ok && !measured {
			continue
		}
		if !ok || c.unit != "" && fieldUnits[f][c.unit] != factor {
			return &lineError{r.line, fmt.Errorf("the unit %.40q does not suit the column %q", t.cell(r, f), c.title)}
		}
		c.unit = unit
		t.columns[f] = c
	}
	return nil
}

func (t table) isUnitsRow(r row) bool {
	found := false
	for f := range t.columns {
		text := t.cell(r, f)
		if strings.ContainsAny(text, "0123456789") {
			return false
		}
		if _, ok := fieldUnits[f][squash(text)]; ok && text != "" {
			found = true
		}
	}
	return found
}

// checkSpeedUnit refuses to read a speed column without a unit as m/s when the positions show it to be in another.
func (t table) checkSpeedUnit(entries []entry) error {
	const leastLegs, tolerance = 3, 0.1
	c, ok := t.columns[fieldSpeed]
	if !ok || c.unit != "" {
		return nil
	}
	var ratios []float64
	for i := 1; i < len(entries); i++ {
		from, to := entries[i-1].Point, entries[i].Point
		if to.Time.Before(from.Time) {
			from, to = to, from
		}
		if moved, _ := motionBetween(from, to); moved != nil && to.Speed != nil && *moved > 1 && *to.Speed > 0 {
			ratios = append(ratios, *moved / *to.Speed)
		}
	}
	if len(ratios) < leastLegs {
		return nil
	}
	slices.Sort(ratios)
	for _, unit := range []float64{kilometrePerHour, milePerHour, knot} {
		if median := ratios[len(ratios)/2]; math.Abs(median/unit-1) < tolerance {
			return fmt.Errorf("read as m/s, the column %q is %.1f times the speed between the positions; "+
				"add its unit to the title: (km/h), (mph), (knots) or (m/s)", c.title, 1/median)
		}
	}
	return nil
}
