package sip

import (
	"crypto/x509"
	"encoding/json"
	"errors"
	"net/netip"
)

// packedRequest is a request, and what its endpoint knows of the way that it came.
type packedRequest struct {
	Message     []byte
	Source      netip.AddrPort
	Sender      Destination
	Certificate []byte
}

// handover stands for the flow of a request that another endpoint has received.
type handover struct {
	sender      Destination
	certificate *x509.Certificate
	answered    func(Refusal)
}

// Pack encodes a request for [Endpoint.Unpack] at another endpoint of the same server, which takes this one's word for
// where it came from.
func (in *Incoming) Pack() []byte {
	packed := packedRequest{Source: in.Source(), Sender: in.Sender()}
	if in.Transport() == TCP { // the connection is of no use there (RFC 3261 18.2.2)
		packed.Sender.Address = addressOf(TCP, netip.AddrPortFrom(in.Source().Addr(), in.top.port))
	}
	var header Header
	for _, field := range in.Header {
		if !field.is("Content-Length") && !field.is("Content-Type") {
			header = append(header, field)
		}
	}
	packed.Message = serialize(string(in.Method)+" "+in.URI+" SIP/2.0", header, in.Body)
	if c := in.flow.connection; c != nil && c.certificate != nil {
		packed.Certificate = c.certificate.Raw
	}
	data, _ := json.Marshal(packed) // it holds nothing that cannot be
	return data
}

// Unpack returns a packed request. Its answer is not sent, but given to answered: with the status 200 if it is no
// refusal.
func (e *Endpoint) Unpack(data []byte, answered func(Refusal)) (*Incoming, error) {
	var packed packedRequest
	if err := json.Unmarshal(data, &packed); err != nil {
		return nil, err
	}
	m, err := parseDatagram(packed.Message)
	if err != nil {
		return nil, err
	}
	vias := m.header.List("Via")
	if len(vias) == 0 {
		return nil, errors.New("the packed request has no Via")
	}
	top, _ := parseVia(vias[0])
	in := newIncoming(e, flow{remote: packed.Source}, m, vias, top)
	in.handed = &handover{sender: packed.Sender, answered: answered}
	if refusal := in.readMandatory(m); refusal != nil {
		return nil, refusal
	}
	if packed.Certificate != nil {
		in.handed.certificate, err = x509.ParseCertificate(packed.Certificate)
	}
	return in, err
}

func (in *Incoming) handBack(answer Refusal) {
	if !in.answered.Swap(true) {
		in.handed.answered(answer)
	}
}
