package xmlschema

import (
	"strings"
	"testing"
)

func TestNamesPerService(t *testing.T) {
	for service, names := range map[Service]string{
		MCPTT: `application/vnd.3gpp.mcptt-location-info+xml application/vnd.3gpp.mcptt-info+xml <McpttSignallingEvent>
			"urn:3gpp:ns:mcpttLocationInfo:1.0" <mcptt-reporting-uri> "urn:3gpp:ns:mcpttInfo:1.0" <mcpttinfo <mcpttURI>`,
		MCData: `application/vnd.3gpp.mcdata-location-info+xml application/vnd.3gpp.mcdata-info+xml <McdataSignallingEvent>
			"urn:3gpp:ns:mcdataLocationInfo:1.0" <mcdata-reporting-uri> "urn:3gpp:ns:mcdataInfo:1.0" <mcdatainfo <mcdataURI>`,
		MCVideo: `application/vnd.3gpp.mcvideo-location-info+xml application/vnd.3gpp.mcvideo-info+xml <McvideoSignallingEvent>
			"urn:3gpp:ns:mcvideoLocationInfo:1.0" <mcvideo-reporting-uri> "urn:3gpp:ns:mcvideoInfo:1.0" <mcvideoinfo <mcvideoURI>`,
	} {
		var written string
		for _, doc := range []Document{
			&Report{Service: service, User: ana},
			&Configuration{Service: service, Triggers: []Trigger{{ID: "on", Kind: TriggerLogOn}}},
			&Info{Service: service, RequestURI: ana},
		} {
			written += string(doc.MediaType()) + mustMarshal(t, doc)
		}
		for name := range strings.FieldsSeq(names) {
			if !strings.Contains(written, name) {
				t.Errorf("%s lacks %s", written, name)
			}
		}
	}
}

func TestNamespaceOutranksMediaType(t *testing.T) {
	const request = `><Request RequestId="1"/></location-info>`
	for _, c := range []struct {
		mediaType MediaType
		namespace string
		want      Service
	}{
		{"application/vnd.3gpp.location-info+xml", "urn:3gpp:ns:mcdataLocationInfo:1.0", MCData},
		{"application/vnd.3gpp.mcptt-location-info+xml", "urn:3gpp:ns:mcvideoLocationInfo:1.0", MCVideo},
		{"Application/vnd.3gpp.MCData-location-info+xml; charset=UTF-8", "", MCData},
		{"", "", MCPTT},
	} {
		doc, _, err := Parse(c.mediaType, []byte(`<location-info xmlns="`+c.namespace+`"`+request))
		assertEqual(t, err, nil)
		assertEqual[Document](t, doc, &Request{Service: c.want, ID: "1"})
	}
}

func TestKnownMediaTypes(t *testing.T) {
	assertEqual(t, MediaType("application/vnd.3gpp.location-info+xml").Known(), true)
	assertEqual(t, MediaType("application/vnd.3gpp.mcdata-payload").Known(), false)
	assertEqual(t, MediaType("application/sdp").Known(), false)
}

func TestServiceAsText(t *testing.T) {
	var service Service
	assertEqual(t, service.UnmarshalText([]byte("MCVideo")), nil)
	text, err := service.MarshalText()
	assertEqual(t, err, nil)
	assertEqual(t, string(text), "mcvideo")
	if service.UnmarshalText([]byte("mcx")) == nil {
		t.Error("an unknown service is accepted")
	}
}
