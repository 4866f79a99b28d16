package xmlschema

import (
	"testing"

	"pgregory.net/rapid"
)

func assertParses[T ~string](t tester, parse func(string) (T, error), text string, want T) {
	t.Helper()
	if got, err := parse(text); err != nil || got != want {
		t.Fatalf("%q: got %q, %v; want %q", text, got, err, want)
	}
}

func TestRadioIdentities(t *testing.T) {
	for _, text := range []string{someECGI, "001-01-291", "001-001-0291", " 001-01-0x123 "} {
		assertParses(t, ParseECGI, text, someECGI)
	}
	assertParses(t, ParseNCGI, "001-01-291", someNCGI)
	assertParses(t, ParseTAI, "214-07-4660", "2140070001001000110100")
	assertParses(t, ParsePLMN, "310-260", "310260")
	assertEqual(t, ECGI(someECGI).Readable(), "001-01-291")
	assertEqual(t, ECGI("000").Readable(), "000")
	assertEqual(t,
		[]PLMN{ECGI(someECGI).PLMN(), NCGI(someNCGI).PLMN(), TAI("2140070001001000110100").PLMN(), ECGI("").PLMN()},
		[]PLMN{"001001", "001001", "214007", ""})
}

func TestMalformedRadioIdentities(t *testing.T) {
	for _, text := range []string{"", "000", "214--5", "214-7-5", "21-407-5", "214-07", "214-07-268435456", "214-07-x", someNCGI} {
		if cell, err := ParseECGI(text); err == nil {
			t.Errorf("%q is read as the cell %s", text, cell)
		}
	}
	if plmn, err := ParsePLMN("214-"); err == nil {
		t.Errorf("an MCC alone is read as the network %s", plmn)
	}
}

func TestCellSurvivesItsReadableForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ecgi, ncgi := ECGI(gen{T: t}.radioID(ecgiBits)), NCGI(gen{T: t}.radioID(ncgiBits))
		assertParses(t, ParseECGI, ecgi.Readable(), ecgi)
		assertParses(t, ParseNCGI, ncgi.Readable(), ncgi)
	})
}
