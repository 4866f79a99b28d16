package xmlschema

import (
	"fmt"
	"strings"
)

// Service is a mission-critical service. The zero value is MCPTT.
type Service uint8

// The services, whose schemas differ only in names.
const (
	MCPTT Service = iota
	MCData
	MCVideo
)

var serviceNames = [...]string{MCPTT: "mcptt", MCData: "mcdata", MCVideo: "mcvideo"}

// String returns the name as it stands in media types and namespaces, such as "mcptt".
func (s Service) String() string {
	if int(s) >= len(serviceNames) {
		return fmt.Sprintf("service(%d)", uint8(s))
	}
	return serviceNames[s]
}

// MarshalText returns the same name as String.
func (s Service) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a service's name in any letter case.
func (s *Service) UnmarshalText(text []byte) error {
	for i, name := range serviceNames {
		if strings.EqualFold(name, string(text)) {
			*s = Service(i)
			return nil
		}
	}
	return fmt.Errorf("unknown service %q: use mcptt, mcdata or mcvideo", text)
}

// serviceIn finds the service that a namespace, element name or media type speaks of.
func serviceIn(name string) (Service, bool) {
	if strings.Contains(name, serviceNames[MCPTT]) { // without the copy that follows
		return MCPTT, true
	}
	name = strings.ToLower(name)
	for i, service := range serviceNames {
		if strings.Contains(name, service) {
			return Service(i), true
		}
	}
	return MCPTT, false
}

const (
	namespace3GPP     = "urn:3gpp:ns:"
	namespaceOwn      = "urn:x-mcxloc:1"
	namespaceLists    = "urn:ietf:params:xml:ns:resource-lists"
	namespacePresence = "urn:ietf:params:xml:ns:pidf"
	namespaceFilter   = "urn:ietf:params:xml:ns:simple-filter"
)

// namespaceOf returns the namespace that a root element belongs in.
func namespaceOf(root string, service Service) string {
	switch root {
	case "location-info":
		return service.names().locationNamespace
	case "resource-lists":
		return namespaceLists
	case "presence":
		return namespacePresence
	case "filter-set":
		return namespaceFilter
	case "poc-settings":
		return namespaceSettings
	}
	if named, isInfo := serviceIn(root); isInfo {
		return named.names().infoNamespace
	}
	return namespaceOwn
}

func (s Service) validate() error {
	return unless(int(s) < len(serviceNames), "service", "must be MCPTT, MCData or MCVideo")
}

func (s Service) namespace(schema string) string {
	return namespace3GPP + s.String() + schema + ":1.0"
}

// MediaType is the Content-Type of a document, in lower case and without parameters.
type MediaType string

// The media types that do not depend on the service.
const (
	MediaTypeProfile       MediaType = "application/vnd.mcxloc+xml"
	MediaTypeResourceLists MediaType = "application/resource-lists+xml"
	MediaTypePresence      MediaType = "application/pidf+xml"
	MediaTypeFilter        MediaType = "application/simple-filter+xml"
)

// LocationMediaType is the type of a Configuration, Request or Report in this service.
func (s Service) LocationMediaType() MediaType { return s.names().locationType }

// InfoMediaType is the type of an Info document in this service.
func (s Service) InfoMediaType() MediaType { return s.names().infoType }

// Known reports whether Parse reads documents of this type.
func (m MediaType) Known() bool {
	switch m {
	case MediaTypeProfile, MediaTypeResourceLists, MediaTypePresence, MediaTypeFilter, MediaTypeSettings,
		"application/vnd.3gpp.location-info+xml":
		return true
	}
	service, named := serviceIn(string(m))
	return named && (m == service.LocationMediaType() || m == service.InfoMediaType())
}
