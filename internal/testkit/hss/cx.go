package hss

import "slices"

// The names by which the S-CSCF knows the HSS. Kamailio looks a peer's name up, so that name is its address.
const (
	host  = "127.0.0.1"
	realm = "ims.example.org"
)

// The results of RFC 6733 7.1, and the experimental ones of TS 29.229 6.2.2.
const (
	success        = 2001
	unableToComply = 5012

	userUnknown         = 5001
	identitiesDontMatch = 5002
)

const noStateMaintained = 1

var (
	origin        = slices.Concat(originHost.text(host), originRealm.text(realm))
	cxApplication = vendorSpecificApplicationID.group(vendorID.number(vendor3GPP), authApplicationID.number(applicationCx))
	// ownAddress is 127.0.0.1, after the number of its address family.
	ownAddress = []byte{0, 1, 127, 0, 0, 1}
)

func (s *Server) answer(request message) message {
	var session avps
	if id := request.avps.find(sessionID); id != nil {
		session = sessionID.octets(id)
	}
	return message{
		flags: request.flags & flagProxiable, command: request.command, ids: request.ids,
		avps: slices.Concat(session, origin, s.outcome(request)),
	}
}

func (s *Server) outcome(request message) avps {
	switch request.command {
	case capabilitiesExchange:
		return slices.Concat(resultCode.number(success), hostIPAddress.octets(ownAddress), vendorID.number(0),
			productName.text("mcxloc test HSS"), supportedVendorID.number(vendor3GPP), cxApplication)
	case deviceWatchdog, disconnectPeer:
		return resultCode.number(success)
	case multimediaAuth, serverAssignment:
		return slices.Concat(cxApplication, authSessionState.number(noStateMaintained), s.serveUser(request))
	default:
		return resultCode.number(unableToComply)
	}
}

// serveUser gives the S-CSCF an authentication vector (TS 29.228 6.3) or a profile (6.1.2).
func (s *Server) serveUser(request message) avps {
	private, public := string(request.avps.find(userName)), string(request.avps.find(publicIdentity))
	names := slices.Concat(userName.text(private), publicIdentity.text(public))
	log := s.log.With("private", private, "public", public)

	s.mu.Lock()
	defer s.mu.Unlock()
	user, known := s.accounts[private]
	switch {
	case !known:
		log.Warn("unknown private identity")
		return slices.Concat(names, refusal(userUnknown))
	case !slices.Contains(user.Identities, public):
		log.Warn("the public identity is not this subscriber's")
		return slices.Concat(names, refusal(identitiesDontMatch))
	case request.command == serverAssignment:
		log.Info("profile sent")
		return slices.Concat(names, resultCode.number(success), userData.text(profile(user.Subscriber, s.lms)))
	}
	if proof := avps(request.avps.find(sipAuthDataItem)).find(sipAuthorization); proof != nil {
		taken := user.resynchronise(proof)
		log.Info("resynchronisation", "taken", taken)
	}
	log.Info("vector sent")
	return slices.Concat(names, resultCode.number(success), sipNumberAuthItems.number(1), sipAuthDataItem.group(user.nextVector()))
}

func refusal(result uint32) avps {
	return experimentalResult.group(vendorID.number(vendor3GPP), experimentalResultCode.number(result))
}
