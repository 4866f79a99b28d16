package view

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Plain keeps a peer's text from driving the terminal or faking a line.
func Plain(text string) string {
	return strings.Map(func(r rune) rune {
		if !strconv.IsPrint(r) {
			return '\uFFFD'
		}
		return r
	}, text)
}

// WriteJSON writes one line. It also escapes what JSON lets through and a terminal obeys, such as the C1 controls.
func WriteJSON[T any](out io.Writer, object T) error {
	var encoded strings.Builder
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(object); err != nil {
		return err
	}
	var text []byte
	for _, r := range encoded.String() {
		if r == '\n' || strconv.IsPrint(r) {
			text = append(text, string(r)...)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			text = fmt.Appendf(text, `\u%04x`, unit)
		}
	}
	_, err := out.Write(text)
	return err
}
