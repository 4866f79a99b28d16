package xmlschema

// wrapperKind is the type of a value in an info body.
type wrapperKind uint8

const (
	wrapsURI wrapperKind = iota
	wrapsString
	wrapsBoolean
)

// names are those that hold a service's name. They are put together once, since every report needs them.
type names struct {
	locationType, infoType           MediaType
	locationNamespace, infoNamespace string
	wrappers                         [3]string // by kind

	reportingURI, params, accessToken, requestURI, callingUser, callingGroup, clientID string
}

var namesByService = func() (all [len(serviceNames)]names) {
	for i, s := range serviceNames {
		all[i] = names{
			MediaType("application/vnd.3gpp." + s + "-location-info+xml"), MediaType("application/vnd.3gpp." + s + "-info+xml"),
			Service(i).namespace("LocationInfo"), Service(i).namespace("Info"), [...]string{s + "URI", s + "String", s + "Boolean"},
			s + "-reporting-uri", s + "-Params", s + "-access-token", s + "-request-uri", s + "-calling-user-id", s + "-calling-group-id",
			s + "-client-id",
		}
	}
	return all
}()

// names are empty for a service that does not exist, which validate refuses.
func (s Service) names() *names {
	if int(s) >= len(namesByService) {
		return &names{}
	}
	return &namesByService[s]
}
