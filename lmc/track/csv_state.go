package track

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mcxloc/mcxloc/xmlschema"
)

var (
	emergencyWords = map[string]bool{
		"true": true, "yes": true, "y": true, "t": true, "1": true, "on": true, "x": true, "emergency": true,
		"wahr": true, "vrai": true, "ja": true, "oui": true,
		"false": false, "no": false, "n": false, "f": false, "0": false, "off": false,
		"falsch": false, "faux": false, "nein": false, "non": false,
	}
	inactiveWords = map[string]bool{
		"inactive": true, "rrcinactive": true, "connected": false, "rrcconnected": false, "idle": false, "rrcidle": false,
	}
	linkWords  = map[string]Link{"up": LinkUp, "down": LinkDown, "offnetwork": LinkOffNetwork, "iops": LinkIOPS}
	eventWords = map[string]Event{
		"groupcall": EventGroupCall, "privatecall": EventPrivateCall,
		"aliasactivation": EventAliasActivation, "aliasdeactivation": EventAliasDeactivation,
	}
)

// readState reads a cell that tells of the radio or the service.
func readState(p *Point, f field, text string) (err error) {
	radio := &p.Radio
	switch f {
	case fieldECGI:
		radio.ECGI, err = xmlschema.ParseECGI(text)
	case fieldNCGI:
		radio.NCGI, err = xmlschema.ParseNCGI(text)
	case fieldNeighbouringECGIs:
		radio.NeighbouringECGIs, err = appendList(radio.NeighbouringECGIs, text, xmlschema.ParseECGI)
	case fieldNeighbouringNCGIs:
		radio.NeighbouringNCGIs, err = appendList(radio.NeighbouringNCGIs, text, xmlschema.ParseNCGI)
	case fieldNeighbours:
		return readNeighbours(p, text)
	case fieldTAI:
		radio.TAI, err = xmlschema.ParseTAI(text)
	case fieldTAC5G:
		radio.TAC5G, err = parseHex[TAC5G](text, "4 or 6", 4, 6)
	case fieldPLMN:
		radio.PLMN, err = xmlschema.ParsePLMN(text)
	case fieldSAIs:
		radio.MBMSSAIs, err = appendList(nil, text, parseIdentity[xmlschema.SAI])
	case fieldMBSFNArea:
		radio.MBSFNArea = new(xmlschema.MBSFNArea)
		*radio.MBSFNArea, err = parseIdentity[xmlschema.MBSFNArea](text)
	case fieldMBSArea:
		radio.MBSArea, err = parseHex[xmlschema.MBSArea](text, "6", 6)
	case fieldRRC:
		radio.Inactive, err = parseWord(text, inactiveWords, "connected, idle or inactive")
	case fieldEmergency:
		p.Emergency, err = parseWord(text, emergencyWords, "yes or no")
	case fieldLink:
		p.Link, err = parseWord(text, linkWords, "up, down, off-network or iops")
	case fieldEvent:
		p.Event, err = parseWord(text, eventWords, "group-call, private-call, alias-activation or alias-deactivation")
	}
	return err
}

// readNeighbours takes the cells to be of the serving cell's kind, as MCC-MNC-cell does not show the kind.
func readNeighbours(p *Point, text string) error {
	switch lte, nr := p.Radio.ECGI != "", p.Radio.NCGI != ""; {
	case lte == nr:
		return errors.New(`these may be LTE or NR cells; title the column "neighbour ecgis" or "neighbour ncgis"`)
	case lte:
		return readState(p, fieldNeighbouringECGIs, text)
	}
	return readState(p, fieldNeighbouringNCGIs, text)
}

func appendList[T ~string | ~uint16](list []T, text string, parse func(string) (T, error)) ([]T, error) {
	for item := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t\n,;|", r) }) {
		value, err := parse(item)
		if err != nil {
			return nil, err
		}
		list = append(list, value)
	}
	return list, nil
}

// parseIdentity allows 12.0, which data tools write for whole numbers in a column that has gaps.
func parseIdentity[T ~uint8 | ~uint16](text string) (T, error) {
	n, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 16)
	if err != nil || n > uint64(^T(0)) {
		return 0, fmt.Errorf("%.40q is not a whole number from 0 to %d", text, ^T(0))
	}
	return T(n), nil
}

func parseHex[T ~string](text, expected string, lengths ...int) (T, error) {
	digits := strings.TrimPrefix(strings.ToUpper(text), "0X")
	if !slices.Contains(lengths, len(digits)) || strings.Trim(digits, "0123456789ABCDEF") != "" {
		return "", fmt.Errorf("%.40q is not %s hex digits", text, expected)
	}
	return T(digits), nil
}

func parseWord[T bool | Link | Event](text string, words map[string]T, expected string) (T, error) {
	value, ok := words[squash(strings.TrimSuffix(text, ".0"))]
	if !ok {
		return value, fmt.Errorf("%.40q is not %s", text, expected)
	}
	return value, nil
}
