package dns

import "testing"

func TestCutNAPTRRecordsAreNotUsed(t *testing.T) {
	const record = "\x00\x01\x00\x02\x01s\x07SIP+D2T\x00\x02mc\x04test\x00"
	pointer, usable := parseNAPTR([]byte(record))
	if !usable || pointer != (Pointer{1, 2, "SIP+D2T", "mc.test."}) {
		t.Errorf("the whole record reads as %v, %t", pointer, usable)
	}
	for end := range len(record) {
		if pointer, usable := parseNAPTR([]byte(record[:end])); usable {
			t.Errorf("%d bytes read as %v", end, pointer)
		}
	}
}
