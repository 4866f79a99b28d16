package hss

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/binary"
	"slices"

	"github.com/mcxloc/mcxloc/internal/milenage"
)

const (
	// sqnStep leaves the five bits of the index alone (TS 33.102 C.3.2).
	sqnStep = 32

	randSize = 16
	autsSize = 14
)

// amf is the authentication management field of every vector.
var amf = [2]byte{0x80, 0}

// account is a subscriber, and the last sequence number that they were challenged with.
type account struct {
	Subscriber
	sqn uint64
}

// nextVector returns the members of a SIP-Auth-Data-Item (TS 29.229 6.3.13).
func (a *account) nextVector() avps {
	var challenge [randSize]byte
	_, _ = rand.Read(challenge[:]) // it never fails
	if a.K == nil {
		// The scheme is Kamailio's own. It is given the password, and so can challenge in any realm.
		return slices.Concat(sipAuthenticationScheme.text("Digest-MD5"), sipAuthenticate.octets(challenge[:]), sipAuthorization.text(a.Password))
	}
	a.sqn += sqnStep
	sqn := [6]byte(binary.BigEndian.AppendUint64(nil, a.sqn)[2:])
	mac, _ := a.secrets().F1(challenge, sqn, amf)
	res, ck, ik, ak := a.secrets().F2345(challenge)
	concealed := conceal(sqn, ak)
	return slices.Concat(
		sipAuthenticationScheme.text("Digest-AKAv1-MD5"),
		sipAuthenticate.octets(slices.Concat(challenge[:], concealed[:], amf[:], mac[:])),
		sipAuthorization.octets(res[:]), confidentialityKey.octets(ck[:]), integrityKey.octets(ik[:]),
	)
}

// resynchronise takes the sequence number of a client that refused a challenge, if the client's code is right
// (TS 33.102 6.3.5). The proof begins with RAND and ends with AUTS.
func (a *account) resynchronise(proof []byte) (taken bool) {
	if a.K == nil || len(proof) < randSize+autsSize {
		return false
	}
	challenge, auts := [randSize]byte(proof), proof[len(proof)-autsSize:]
	sqn := conceal([6]byte(auts), a.secrets().F5Star(challenge))
	if _, mac := a.secrets().F1(challenge, sqn, [2]byte{}); mac != [8]byte(auts[6:]) {
		return false
	}
	a.sqn = binary.BigEndian.Uint64(append([]byte{0, 0}, sqn[:]...))
	return true
}

func (a *account) secrets() milenage.Subscriber {
	return milenage.Subscriber{K: *a.K, OPc: *a.OPc}
}

// conceal hides a sequence number under an anonymity key, and brings a hidden one back.
func conceal(sqn, ak [6]byte) (out [6]byte) {
	subtle.XORBytes(out[:], sqn[:], ak[:])
	return out
}
