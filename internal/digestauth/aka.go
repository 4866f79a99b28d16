package digestauth

import (
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"strings"

	"github.com/icholy/digest"

	"github.com/mcxloc/mcxloc/internal/milenage"
)

// AKA is the part of a SIM that answers challenges, with Milenage (TS 33.102 6.3.3).
type AKA struct {
	K, OPc [16]byte
	SQN    uint64 // the highest sequence number that has been accepted
}

func isAKA(offer *digest.Challenge) bool { return strings.EqualFold(offer.Algorithm, "AKAv1-MD5") }

// respond returns RES for a nonce, which starts with RAND and AUTN (RFC 3310 3.2). If the sequence number is not new,
// it returns AUTS instead.
func (a *AKA) respond(nonce string) (res, auts []byte, err error) {
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(nonce, "="))
	if err != nil || len(data) < 32 {
		return nil, nil, errors.New("the AKA nonce does not hold RAND and AUTN in base64")
	}
	rand, hiddenSQN, amf, mac := [16]byte(data), data[16:22], [2]byte(data[22:]), data[24:32]
	sim := milenage.Subscriber{K: a.K, OPc: a.OPc}
	response, _, _, ak := sim.F2345(rand)
	var sqn [8]byte // 48 bits, as a number
	subtle.XORBytes(sqn[2:], hiddenSQN, ak[:])
	expected, _ := sim.F1(rand, [6]byte(sqn[2:]), amf)
	if subtle.ConstantTimeCompare(expected[:], mac) != 1 {
		return nil, nil, errors.New("the AKA challenge was not made with these keys: k or opc is wrong, or the network is not genuine")
	}
	if offered := binary.BigEndian.Uint64(sqn[:]); offered > a.SQN {
		a.SQN = offered
		return response[:], nil, nil
	}
	return nil, a.resynchronisation(sim, rand), nil
}

// resynchronisation makes AUTS, which tells the network our sequence number.
func (a *AKA) resynchronisation(sim milenage.Subscriber, rand [16]byte) []byte {
	sqn := [6]byte(binary.BigEndian.AppendUint64(nil, a.SQN)[2:])
	_, mac := sim.F1(rand, sqn, [2]byte{})
	ak := sim.F5Star(rand)
	subtle.XORBytes(sqn[:], sqn[:], ak[:])
	return append(sqn[:], mac[:]...)
}
