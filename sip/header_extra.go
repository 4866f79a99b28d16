package sip

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// ownHeaders are written by the endpoint, and a request may have only one of each.
var ownHeaders = []string{
	"Via", "Max-Forwards", "From", "To", "Call-ID", "CSeq", "Contact", "Event", "Expires", "Content-Type", "Content-Length",
}

// ParseField reads a line for [Config.Header], written as "Name: value".
func ParseField(line string) (Field, error) {
	name, value, found := strings.Cut(line, ":")
	if !found {
		return Field{}, fmt.Errorf("%.100q must be written as 'Name: value'", line)
	}
	field := Field{fullName(strings.TrimSpace(name)), strings.TrimSpace(value)}
	return field, checkExtraHeader(Header{field})
}

func checkExtraHeader(header Header) error {
	for _, field := range header {
		switch {
		case field.Name == "" || !onlyOf(field.Name, "-.!%*_+`'~"):
			return fmt.Errorf("%.100q is not the name of a header", field.Name)
		case slices.ContainsFunc(ownHeaders, field.is):
			return fmt.Errorf("the header %s is written for each request, and cannot be given", field.Name)
		case strings.ContainsFunc(field.Value, func(r rune) bool { return r != '\t' && unicode.IsControl(r) }):
			return fmt.Errorf("the value of %s holds a line break or another control character", field.Name)
		}
	}
	return nil
}

// withExtraHeader puts [Config.Header] first, so that its Route comes before a Service-Route.
func (e *Endpoint) withExtraHeader(header Header) Header {
	extra := e.config.Header
	if len(extra) == 0 {
		return header
	}
	if _, inDialog := parameter(header.Get("To"), "tag"); inDialog {
		extra = slices.DeleteFunc(slices.Clone(extra), func(f Field) bool { return f.is("Route") })
	}
	return slices.Concat(extra, header)
}
