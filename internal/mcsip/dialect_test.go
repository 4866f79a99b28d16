package mcsip

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func TestStrictNamesTheFirstDeviation(t *testing.T) {
	t.Parallel()
	const refused = "400 Bad Request: strict: "
	lone := func(mediaType string) sip.Body { return sip.Body{Type: mediaType, Data: []byte(request)} }
	unclosed := multipart(locationType, "<location-info><Request/></location-info>")
	unclosed.Data = unclosed.Data[:len(unclosed.Data)-len("--b--\r\n")]
	for _, c := range []struct {
		body sip.Body
		want string
	}{
		{lone(strings.ToUpper(locationType) + "; charset=utf-8"), "<nil>"},
		{multipart("application/octet-stream", "\x00\n", locationType, request), "<nil>"},
		{sip.Body{}, "<nil>"},
		{lone("application/vnd.3gpp.location-info+xml"), refused + "/location-info: the media type should be " + locationType},
		{lone("application/vnd.3gpp.mcdata-location-info+xml"), refused + "/location-info: the media type should be " + locationType},
		{lone("application/vnd.3gpp.mcptt-info+xml"), refused + "/location-info: the media type should be " + locationType},
		{unclosed, refused + "multipart: the closing delimiter is missing"},
	} {
		content, err := Read(c.body, xmlschema.MCPTT)
		if got := fmt.Sprint(content.Strict()); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v; want %s", c.body.Type, got, err, c.want)
		}
	}
}

func TestDeviationsOfAllPartsAreBoundedTogether(t *testing.T) {
	t.Parallel()
	list := "<resource-lists>" + strings.Repeat(`<LIST><entry URI="a"/>`, 30) + strings.Repeat("</LIST>", 30) + "</resource-lists>"
	content, err := Read(multipart(slices.Repeat([]string{"application/resource-lists+xml", list}, 32)...), xmlschema.MCPTT)
	if err != nil || len(content.Deviations) != maxDeviations {
		t.Errorf("got %d deviations, %v", len(content.Deviations), err)
	}
}
