// Package milenage computes the authentication and key generation functions f1 to f5* of TS 35.206.
package milenage

import (
	"crypto/aes"
	"crypto/subtle"
)

// Key is a subscriber key K, an operator variant OP, or the OPc derived from both.
type Key = [16]byte

type block = [aes.BlockSize]byte

// output holds what sets one of OUT1 to OUT5 apart (TS 35.206 4.1): the rotation r in bytes, and the last byte of the
// constant c, whose other bytes are zero.
type output struct {
	rotation int
	constant byte
}

var (
	out1 = output{rotation: 8, constant: 0}
	out2 = output{rotation: 0, constant: 1}
	out3 = output{rotation: 4, constant: 2}
	out4 = output{rotation: 8, constant: 4}
	out5 = output{rotation: 12, constant: 8}
)

// OPc derives a subscriber's OPc from their key and the operator's OP.
func OPc(k, op Key) Key {
	return xor(encrypt(k, op), op)
}

// Subscriber holds the secrets that an ISIM shares with its HSS.
type Subscriber struct{ K, OPc Key }

// F1 returns the network's authentication code (f1) and the resynchronisation code (f1*).
func (s Subscriber) F1(rand [16]byte, sqn [6]byte, amf [2]byte) (macA, macS [8]byte) {
	var in1 block
	copy(in1[0:], sqn[:])
	copy(in1[6:], amf[:])
	copy(in1[8:], in1[:8])
	out := s.compute(out1, in1, s.temp(rand))
	return [8]byte(out[:8]), [8]byte(out[8:])
}

// F2345 returns the response (f2), the cipher key (f3), the integrity key (f4) and the anonymity key (f5).
func (s Subscriber) F2345(rand [16]byte) (res [8]byte, ck, ik [16]byte, ak [6]byte) {
	temp := s.temp(rand)
	out := s.compute(out2, temp, block{})
	return [8]byte(out[8:]), s.compute(out3, temp, block{}), s.compute(out4, temp, block{}), [6]byte(out[:6])
}

// F5Star returns the anonymity key of a resynchronisation (f5*).
func (s Subscriber) F5Star(rand [16]byte) [6]byte {
	out := s.compute(out5, s.temp(rand), block{})
	return [6]byte(out[:6])
}

func (s Subscriber) temp(rand block) block {
	return encrypt(s.K, xor(rand, s.OPc))
}

// compute returns E[added ⊕ rot(in ⊕ OPc, r) ⊕ c] ⊕ OPc. Only OUT1 adds anything.
func (s Subscriber) compute(o output, in, added block) block {
	masked := xor(in, s.OPc)
	var rotated block
	for i := range rotated {
		rotated[i] = masked[(i+o.rotation)%len(masked)]
	}
	rotated[len(rotated)-1] ^= o.constant
	return xor(encrypt(s.K, xor(rotated, added)), s.OPc)
}

func encrypt(k Key, in block) (out block) {
	cipher, err := aes.NewCipher(k[:])
	if err != nil {
		panic(err) // AES refuses only a key of another length
	}
	cipher.Encrypt(out[:], in[:])
	return out
}

func xor(a, b block) (out block) {
	subtle.XORBytes(out[:], a[:], b[:])
	return out
}
