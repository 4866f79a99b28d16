package digestauth

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mcxloc/mcxloc/internal/milenage"
)

var (
	comments = regexp.MustCompile(`#.*`)
	// setting is a name, "=" or ":", and hex digits, either of which may be quoted.
	setting = regexp.MustCompile(`^["']?(\w+)["']?\s*[=:]\s*["']?(?:0[xX])?(\w*)["']?`)
	// sizes are those of the values, in bytes.
	sizes = map[string]int{"k": 16, "op": 16, "opc": 16, "sqn": 6}
)

// ParseAKA reads settings such as "k=HEX opc=HEX", on one line or several. In place of opc it takes op, and it may have
// sqn. No error holds a key.
func ParseAKA(text string) (AKA, error) {
	values, err := settingsIn(text)
	if err != nil {
		return AKA{}, err
	}
	k, op, opc := values["k"], values["op"], values["opc"]
	if k == nil || (op == nil) == (opc == nil) {
		return AKA{}, errors.New("the keys for AKA are k=HEX, and either opc=HEX or op=HEX")
	}
	keys := AKA{K: milenage.Key(k)}
	if opc != nil {
		keys.OPc = milenage.Key(opc)
	} else {
		keys.OPc = milenage.OPc(keys.K, milenage.Key(op))
	}
	for _, b := range values["sqn"] {
		keys.SQN = keys.SQN<<8 | uint64(b)
	}
	return keys, nil
}

func settingsIn(text string) (map[string][]byte, error) {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return nil, errors.New("it is not UTF-8 text")
	}
	values := map[string][]byte{}
	rest := comments.ReplaceAllString(text, "")
	for number := 1; ; number++ {
		rest = strings.TrimLeftFunc(rest, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\uFEFF,;", r) })
		if rest == "" {
			return values, nil
		}
		found := setting.FindStringSubmatch(rest)
		if found == nil || sizes[strings.ToLower(found[1])] == 0 {
			return nil, fmt.Errorf("setting %d is not k=HEX, opc=HEX, op=HEX or sqn=HEX", number)
		}
		name, digits := strings.ToLower(found[1]), found[2]
		if name == "sqn" && digits != "" { // a number needs no leading zeros
			digits = fmt.Sprintf("%012s", digits)
		}
		value, err := hex.DecodeString(digits)
		switch {
		case err != nil || len(value) != sizes[name]:
			return nil, fmt.Errorf("%s must be %d hex digits", name, 2*sizes[name])
		case values[name] != nil:
			return nil, fmt.Errorf("%s is given twice", name)
		}
		values[name], rest = value, rest[len(found[0]):]
	}
}
