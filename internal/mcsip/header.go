package mcsip

import (
	"slices"
	"strings"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// EventLocation is the event package of location subscriptions.
const EventLocation sip.EventPackage = "mcx-location"

var services = []xmlschema.Service{xmlschema.MCPTT, xmlschema.MCData, xmlschema.MCVideo}

// ServiceOf returns the service that a request's header names, or MCPTT.
func ServiceOf(header sip.Header) xmlschema.Service {
	for _, name := range []string{"P-Asserted-Service", "P-Preferred-Service", "Accept-Contact", "Contact"} {
		var value string
		for _, field := range header {
			if len(field.Name) == len(name) && strings.EqualFold(field.Name, name) {
				value += strings.ToLower(field.Value)
			}
		}
		if value == "" {
			continue
		}
		for _, service := range services {
			if strings.Contains(value, "icsi."+service.String()) || strings.Contains(value, "+g.3gpp."+service.String()) {
				return service
			}
		}
	}
	return xmlschema.MCPTT
}

// HeaderFor returns the service headers of TS 24.379 clause 13 for a request on a hop.
func HeaderFor(service xmlschema.Service, hop xmlschema.Hop, flow xmlschema.Document) sip.Header {
	icsi := "urn:urn-7:3gpp-service.ims.icsi." + service.String()
	feature := `+g.3gpp.icsi-ref="` + strings.ReplaceAll(icsi, ":", "%3A") + `"`
	if _, ok := flow.(*xmlschema.Report); ok {
		feature = "+g.3gpp." + service.String()
	}
	name := "P-Asserted-Service"
	if hop == xmlschema.LMCToLMS { // the IMS core asserts what a client prefers
		name = "P-Preferred-Service"
	}
	return sip.Header{{Name: name, Value: icsi}, {Name: "Accept-Contact", Value: "*;" + feature + ";require;explicit"}}
}

// FeatureTags are the parameters of a client's Contact, by which a core matches the Accept-Contact of the server's
// requests (TS 24.379 7.2.1).
func FeatureTags(service xmlschema.Service) string {
	return ";+g.3gpp." + service.String() + `;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.` + service.String() + `"`
}

// ClientHeader returns the lines that an IMS core looks for in a client's requests other than REGISTER
// (TS 24.229 5.1.2A.1.1), less those that the user has given.
func ClientHeader(user sip.Identity, service xmlschema.Service, given sip.Header) sip.Header {
	header := append(HeaderFor(service, xmlschema.LMCToLMS, nil), sip.Field{Name: "P-Preferred-Identity", Value: "<" + string(user) + ">"})
	return slices.DeleteFunc(header, func(field sip.Field) bool { return given.Get(field.Name) != "" })
}

// Message makes the MESSAGE that carries a flow, which is the last of the documents.
func Message(uri string, service xmlschema.Service, hop xmlschema.Hop, docs ...xmlschema.Document) (sip.Request, error) {
	return MessageIn(xmlschema.Release18, uri, service, hop, docs...)
}

// MessageIn is Message for a receiver of a release.
func MessageIn(release xmlschema.Release, uri string, service xmlschema.Service, hop xmlschema.Hop, docs ...xmlschema.Document) (sip.Request, error) {
	body, err := writeIn(release, hop, docs)
	return sip.Request{Method: sip.Message, URI: uri, Header: HeaderFor(service, hop, docs[len(docs)-1]), Body: body}, err
}

// Accept lists the media types that location messages use.
func Accept() sip.Field {
	types := []string{string(xmlschema.MediaTypeProfile), string(xmlschema.MediaTypeResourceLists), "multipart/mixed"}
	for _, service := range services {
		types = append(types, string(service.LocationMediaType()), string(service.InfoMediaType()))
	}
	return sip.Field{Name: "Accept", Value: strings.Join(types, ", ")}
}

// Unsupported is the 415 for a body that is not served.
func Unsupported(cause string) *sip.Refusal {
	return sip.Refuse(sip.StatusUnsupportedMedia, cause, Accept())
}
