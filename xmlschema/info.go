package xmlschema

import (
	"slices"
	"strings"
)

// Info is the mcptt-info body of TS 24.379 annex F.1, or its MCData or MCVideo twin, as far as location uses it.
type Info struct {
	Service       Service
	AccessToken   string
	RequestURI    URI // the user or group that the message is about
	CallingUser   URI // the requester
	CallingGroup  URI
	Emergency     bool
	Alert         bool
	ImminentPeril bool
	ClientID      ClientID
	Alias         URI // the requester's functional alias
	LocateAlias   URI // the functional alias whose holders are to be located
	RequestType   string
}

// ClientID is the lasting identity of one client, usually a "urn:uuid:" URN.
type ClientID string

// MediaType returns the info type of the document's service.
func (i *Info) MediaType() MediaType { return i.Service.InfoMediaType() }

// identityIn reads a value from a wrapper such as mcpttURI, whichever service it is named for, or from n itself.
// An encrypted one is refused: read as absent, it would change whom the message is from or about.
func identityIn(n node, kind wrapperKind) value {
	if !n.present() {
		return n.content()
	}
	if isEncrypted(n) {
		n.failAs(ErrEncrypted, "is encrypted, and only location values may be")
	}
	for _, choice := range []wrapperKind{kind, wrapsString, wrapsURI, wrapsBoolean} { // the schema allows each anywhere
		for i := range namesByService {
			if wrapper := n.findFirst(namesByService[i].wrappers[choice], anywhere); wrapper.present() {
				return wrapper.content()
			}
		}
	}
	return n.content()
}

func readInfo(root node) Document {
	service, _ := serviceIn(root.name()) // the children are named like the root, whatever its namespace
	names := service.names()
	params := root.child(names.params)
	for child, inExt := range root.children() {
		if !inExt && !params.present() {
			child.passOver()
			child.ignore(child.onPlace(), "belongs in "+names.params+", ignored")
		}
	}
	params.expectOrder(names.accessToken, names.requestURI, names.callingUser, names.callingGroup,
		"emergency-ind", "alert-ind", "imminentperil-ind", names.clientID)
	wrapped := func(n node, kind wrapperKind) value {
		v := identityIn(n, kind)
		if v.node != n {
			n.expectType()
			if !slices.Contains(names.wrappers[:], v.node.name()) {
				v.node.expectName(names.wrappers[kind])
			}
		} else if v.text != "" {
			n.deviate("the value has no " + names.wrappers[kind] + " wrapper")
		}
		return v
	}
	info := &Info{
		Service:       service,
		AccessToken:   wrapped(params.child(names.accessToken), wrapsString).text,
		RequestURI:    wrapped(params.child(names.requestURI), wrapsURI).uri(),
		CallingUser:   wrapped(params.child(names.callingUser), wrapsURI).uri(),
		CallingGroup:  wrapped(params.child(names.callingGroup), wrapsURI).uri(),
		Emergency:     wrapped(params.child("emergency-ind"), wrapsBoolean).boolean(),
		Alert:         wrapped(params.child("alert-ind"), wrapsBoolean).boolean(),
		ImminentPeril: wrapped(params.child("imminentperil-ind"), wrapsBoolean).boolean(),
		ClientID:      ClientID(wrapped(params.child(names.clientID), wrapsString).short()),
		Alias:         wrapped(params.ext("functional-alias-URI"), wrapsURI).uri(),
		LocateAlias:   wrapped(params.ext("location-of-functional-alias-URI"), wrapsURI).uri(),
		RequestType:   readRequestType(params, service),
	}
	passOverUnused(root, params, service)
	root.nameUnknown()
	return info
}

// unusedParameters are those of MCPTT and MCVideo that location has no use for. "*" stands for the service.
var unusedParameters = strings.Fields(`session-type *-called-party-id required broadcast-ind mc-org floor-state
	associated-group-id originated-by MKFC-GKTPs alert-ind-rcvd gw-*-usage multiple-devices-ind video-pull-url`)

// passOverUnused keeps the elements of other procedures from counting as unknown. Which those are is not known for
// anyExt, nor for MCData.
func passOverUnused(root, params node, service Service) {
	for _, parent := range []node{root, params} {
		for child, inExt := range parent.children() {
			if child.element.use != unknown {
				continue
			}
			listed := slices.Contains(unusedParameters, strings.Replace(child.name(), service.String(), "*", 1))
			if inExt || listed || service == MCData {
				child.passOver()
			}
		}
	}
}

func (i *Info) write(w *writer) {
	s := i.Service.String()
	w.root(s+"info", i.Service.names().infoNamespace, func() {
		w.element(s+"-Params", func() {
			i.writeToken(w)
			if i.Service == MCData {
				w.leaf(requestType, i.RequestType)
			}
			w.wrapped(s+"-request-uri", s+"URI", string(i.RequestURI))
			w.wrapped(s+"-calling-user-id", s+"URI", string(i.CallingUser))
			w.wrapped(s+"-calling-group-id", s+"URI", string(i.CallingGroup))
			w.wrapped("emergency-ind", s+"Boolean", ifTrue(i.Emergency))
			w.wrapped("alert-ind", s+"Boolean", ifTrue(i.Alert))
			w.wrapped("imminentperil-ind", s+"Boolean", ifTrue(i.ImminentPeril))
			w.wrapped(s+"-client-id", s+"String", string(i.ClientID))
			w.anyExt(func() {
				w.wrapped("functional-alias-URI", s+"URI", string(i.Alias))
				w.wrapped("location-of-functional-alias-URI", s+"URI", string(i.LocateAlias))
				i.writeRequestTypeInExt(w)
			})
		})
	})
}

// writeToken is apart because a token is longer than any other value may be.
func (i *Info) writeToken(w *writer) {
	if i.AccessToken == "" {
		return
	}
	w.element(i.Service.String()+"-access-token", func() {
		w.attr("type", "Normal")
		w.element(i.Service.String()+"String", func() { w.unboundedText(i.AccessToken) })
	})
}

// validate has little to check: every element is optional.
func (i *Info) validate() error { return i.Service.validate() }
