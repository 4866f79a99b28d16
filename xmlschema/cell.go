package xmlschema

import (
	"fmt"
	"strconv"
	"strings"
)

// The radio identities hold their wire form: three digits of MCC, three of MNC, then one character for each bit.
type (
	// PLMN is a network's MCC and MNC.
	PLMN string
	// TAI is an LTE tracking area: a PLMN and 16 bits.
	TAI string
	// ECGI is an LTE cell: a PLMN and 28 bits.
	ECGI string
	// NCGI is an NR cell: a PLMN and 36 bits.
	NCGI string
)

const (
	plmnDigits = 6
	taiBits    = 16
	ecgiBits   = 28
	ncgiBits   = 36
)

// ParsePLMN reads the wire form, or MCC-MNC such as "214-07". A two-digit MNC is padded on the left.
func ParsePLMN(text string) (PLMN, error) { return parseRadioID[PLMN](text, 0, "214-07") }

// ParseTAI reads the wire form, or MCC-MNC-code such as "214-07-4660". The code is decimal, or hex after 0x.
func ParseTAI(text string) (TAI, error) { return parseRadioID[TAI](text, taiBits, "214-07-4660") }

// ParseECGI reads the wire form, or MCC-MNC-cell such as "214-07-1715004". The cell is decimal, or hex after 0x.
func ParseECGI(text string) (ECGI, error) {
	return parseRadioID[ECGI](text, ecgiBits, "214-07-1715004")
}

// ParseNCGI reads the wire form, or MCC-MNC-cell such as "214-07-1715004". The cell is decimal, or hex after 0x.
func ParseNCGI(text string) (NCGI, error) {
	return parseRadioID[NCGI](text, ncgiBits, "214-07-1715004")
}

// PLMN returns the network of the tracking area, or "" if there is none.
func (t TAI) PLMN() PLMN { return plmnOf(string(t)) }

// PLMN returns the network of the cell, or "" if there is none.
func (e ECGI) PLMN() PLMN { return plmnOf(string(e)) }

// PLMN returns the network of the cell, or "" if there is none.
func (n NCGI) PLMN() PLMN { return plmnOf(string(n)) }

// Readable returns the cell as MCC-MNC-cell in decimal, which ParseECGI reads.
func (e ECGI) Readable() string { return readableRadioID(string(e), ecgiBits) }

// Readable returns the cell as MCC-MNC-cell in decimal, which ParseNCGI reads.
func (n NCGI) Readable() string { return readableRadioID(string(n), ncgiBits) }

func plmnOf(id string) PLMN {
	if len(id) < plmnDigits {
		return ""
	}
	return PLMN(id[:plmnDigits])
}

func onlyOf(text, alphabet string) bool { return strings.Trim(text, alphabet) == "" }

func isRadioID(text string, bits int) bool {
	return len(text) == plmnDigits+bits && onlyOf(text[:plmnDigits], "0123456789") && onlyOf(text[plmnDigits:], "01")
}

func isHex(text string, digits int) bool {
	return len(text) == digits && onlyOf(text, "0123456789abcdefABCDEF")
}

func parseRadioID[T ~string](text string, bits int, example string) (T, error) {
	id := strings.TrimSpace(text)
	parts := strings.Split(id, "-")
	if len(parts) == strings.Count(example, "-")+1 && len(parts[0]) == 3 && (len(parts[1]) == 2 || len(parts[1]) == 3) {
		id = parts[0] + fmt.Sprintf("%03s", parts[1])
		if bits > 0 {
			id += binaryDigits(parts[2], bits)
		}
	}
	if !isRadioID(id, bits) {
		if bits == 0 {
			return "", fmt.Errorf("%q is not a network such as %s", text, example)
		}
		return "", fmt.Errorf("%q is not an MCC, an MNC and a %d-bit number, such as %s", text, bits, example)
	}
	return T(id), nil
}

// binaryDigits returns "" for text that is not a number of that many bits.
func binaryDigits(number string, bits int) string {
	base := 10
	if hex, ok := strings.CutPrefix(strings.ToLower(number), "0x"); ok {
		number, base = hex, 16
	}
	n, err := strconv.ParseUint(number, base, bits)
	if err != nil {
		return ""
	}
	return fmt.Sprintf("%0*b", bits, n)
}

func readableRadioID(id string, bits int) string {
	if !isRadioID(id, bits) {
		return id
	}
	cell, _ := strconv.ParseUint(id[plmnDigits:], 2, bits)
	return fmt.Sprintf("%s-%s-%d", id[:3], strings.TrimPrefix(id[3:plmnDigits], "0"), cell)
}
