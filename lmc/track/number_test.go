package track

import "testing"

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		mark decimalMark
		text string
		want float64
	}{
		{"", "1,5", 1.5}, {"", "-.5", -0.5}, {"", "0,125", 0.125}, {"", "1.5E+2", 150},
		{"", "1,234.5", 1234.5}, {"", "1.234,5", 1234.5}, {"", "1 234,5", 1234.5}, {"", "1'234", 1234},
		{".", "1.234", 1.234}, {".", "1,234", 1234}, {",", "1.234", 1234}, {",", "1,234", 1.234},
	} {
		if got, err := c.mark.parse(c.text); got != c.want || err != nil {
			t.Errorf("%q with the mark %q: got %v, %v", c.text, c.mark, got, err)
		}
	}
	for _, text := range []string{"", "1,234", "NaN", "Inf", "0x10", "1_000", "1e999", "1,2,3"} {
		if got, err := decimalMark("").parse(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}
