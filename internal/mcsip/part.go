package mcsip

import (
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// ParsePart reads one part as Read does, and returns the parser's own error in place of a refusal.
func ParsePart(part sip.Body) (xmlschema.Reading, error) {
	return xmlschema.Read(xmlschema.MediaType(part.MediaType()), decodeCharset(part))
}
