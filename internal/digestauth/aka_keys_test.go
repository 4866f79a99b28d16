package digestauth

import (
	"encoding/hex"
	"strings"
	"testing"
)

// These are of test set 1 in TS 35.208.
const (
	k   = "465b5ce8b199b49faa5f0a2ee238a6bc"
	op  = "cdc202d5123e20f62b6d676ac72cb318"
	opc = "cd63cb71954a9f4e48a5994e37a02baf"
)

func TestKeysAreRead(t *testing.T) {
	for text, sqn := range map[string]uint64{
		"k=" + k + " opc=" + opc: 0,
		"\uFEFF# made up\r\nK = " + strings.ToUpper(k) + "\r\nOP: '0x" + op + "'\r\nsqn=120\r\n": 0x120,
	} {
		keys, err := ParseAKA(text)
		if err != nil || hex.EncodeToString(keys.K[:]) != k || hex.EncodeToString(keys.OPc[:]) != opc || keys.SQN != sqn {
			t.Errorf("%q: got %x, %v", text, keys, err)
		}
	}
}

func TestBadKeysAreNamedAndNotShown(t *testing.T) {
	for text, cause := range map[string]string{
		"":                                     "either opc=HEX or op=HEX",
		"k=" + k + " op=" + op + " opc=" + opc: "either opc=HEX or op=HEX",
		"k=" + k[2:] + " opc=" + opc:           "k must be 32 hex digits",
		"k=" + k + " " + opc:                   "setting 2 is not",
		k + "=" + opc:                          "setting 1 is not",
		"k=" + k + " k=" + k:                   "k is given twice",
		"k\x00=\x00":                           "not UTF-8",
	} {
		_, err := ParseAKA(text)
		if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), k[4:12]) {
			t.Errorf("%q: got %v, want %q", text, err, cause)
		}
	}
}
