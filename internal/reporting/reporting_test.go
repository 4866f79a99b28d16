package reporting

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/yamlfile"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// written returns the XML for the YAML of a Spec.
func written(t *testing.T, text string) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	var spec Spec
	if err := yamlfile.Read(path, &spec); err != nil {
		return "", err
	}
	configuration, err := spec.Configuration()
	if err != nil {
		return "", err
	}
	data, err := xmlschema.Marshal(configuration)
	return string(data), err
}

func TestConfiguration(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, want string }{
		{"{}", `<Configuration ConfigScope="Full"><TriggeringCriteria><GeographicalAreaChange/></TriggeringCriteria></Configuration>`},
		{"{elements: cell, minimum-interval: 5s}", `<ServingEcgi/><minimumIntervalLength>5</minimumIntervalLength><anyExt><ServingNcgi/></anyExt>`},
		{"triggers: {kind: log-on}", `<ServingEcgi/><NeighbouringEcgi/><MbmsSaId/><MbsfnArea/><GeographicalCoordinate/>`},
		{"triggers: [{kind: periodic, every: 1m}, {kind: periodic, every: 2m}]", `<PeriodicReport TriggerId="periodic-2">120<`},
		{"emergency: {triggers: {kind: distance, metres: 10}}", `<TravelledDistance TriggerId="emergency-distance">10<`},
		{"triggers: {id: home, kind: enter-plmn, value: 214-07}", `TriggerId="home">214007<`},
		{"triggers: {kind: exit-area, polygon: [[45, 90], [0, 1], [1, 0]]}", `<threebytes>4194304</threebytes></longitude>`},
		{"triggers: {kind: adaptive, rule: {min-period: 5s, min-distance: 100}}", `>100</`},
	} {
		if got, err := written(t, c.text); err != nil || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, %v\nwant %s", c.text, got, err, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ text, want string }{
		{"elements: [position]", `unknown element "position"; use one of: cell, `},
		{"triggers: {kind: often}", `unknown kind "often"`},
		{"triggers: {kind: distance}", "needs the key metres"},
		{"triggers: {kind: log-on, every: 5s}", "takes no every"},
		{"triggers: {kind: periodic, every: 1500ms}", "1.5s is not in whole seconds"},
		{"triggers: {kind: adaptive, rule: {min-period: 500ms}}", "whole seconds"},
		{"minimum-interval: 500ms", "whole seconds"},
		{"triggers: {kind: enter-cell, value: north}", "north"},
		{"triggers: {kind: enter-area, polygon: [[48,85, 2,28]]}", "[latitude, longitude]"},
		{"triggers: {kind: enter-area, polygon: [[91, 0], [0, 1], [1, 0]]}", "latitude"},
		{"triggers: {kind: enter-area, polygon: [[0, 1], [1, 0]]}", "corners"},
		{"triggers: {kind: enter-area, arc: {center: [0, 1]}}", "an arc needs metres"},
		{"triggers: [{id: twin, kind: log-on}, {id: twin, kind: configured}]", "twin"},
	} {
		if _, err := written(t, c.text); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestArcIsRoundedOutwards(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ from, span, first, last int }{
		{0, 0, 0, 360}, {90, 44, 90, 134}, {90, 45, 90, 136}, {91, 2, 90, 94}, {91, 1, 90, 92}, {1, 360, 0, 360},
	} {
		trigger := Trigger{Arc: &Arc{Center: []float64{48, 2}, Metres: 500, From: uint16(c.from), Span: uint16(c.span)}}
		area, err := trigger.area()
		if err != nil {
			t.Fatal(err)
		}
		first := 2 * int(area.Arc.OffsetAngle)
		if last := first + 2*(int(area.Arc.IncludedAngle)+1); first != c.first || last != c.last {
			t.Errorf("%+v: got %d to %d", c, first, last)
		}
	}
}

func TestEachKindIsItsOwn(t *testing.T) {
	t.Parallel()
	seen := map[xmlschema.TriggerKind]Kind{}
	for name, k := range kinds {
		if other, taken := seen[k.trigger]; taken {
			t.Errorf("%s and %s are one trigger", name, other)
		}
		seen[k.trigger] = name
	}
}
