package sip

import "strings"

// chargingVector is the header by which an IMS core relates the charging records of its nodes (RFC 7315 4.6).
const chargingVector = "P-Charging-Vector"

// chargingParameter returns a parameter of the header's P-Charging-Vector as it is written, or "".
func chargingParameter(header Header, name string) string {
	for item := range itemsOf(header.Get(chargingVector), ';') {
		key, value, _ := strings.Cut(item, "=")
		if strings.EqualFold(strings.TrimSpace(key), name) && len(value) <= maxIdentity {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// icidIn returns a copy, or whoever keeps it would keep the whole head.
func icidIn(header Header) string { return strings.Clone(chargingParameter(header, "icid-value")) }

// appendChargingVector has a server's answer repeat the request's identifiers, and name our network (TS 24.229 5.7.1.2).
func (in *Incoming) appendChargingVector(out []byte) []byte {
	network, icid := in.endpoint.config.Network, chargingParameter(in.Header, "icid-value")
	if network == "" || icid == "" {
		return out
	}
	vector := "icid-value=" + icid
	if origin := chargingParameter(in.Header, "orig-ioi"); origin != "" {
		vector += ";orig-ioi=" + origin
	}
	return appendLine(out, chargingVector+": ", vector+";term-ioi="+network)
}

// withChargingVector adds the vector of a server's request, unless the identifier is "".
func (e *Endpoint) withChargingVector(header Header, icid string) Header {
	if icid == "" || e.config.Network == "" {
		return header
	}
	return append(header, Field{chargingVector, "icid-value=" + icid + ";orig-ioi=" + e.config.Network})
}

// needsChargingVector reports whether a request enters the core without one. A client is never shown the header.
func (e *Endpoint) needsChargingVector(to Destination, header Header) bool {
	core := e.config.Core
	return !core.IsZero() && to.Address.Host == core.Host && header.Get(chargingVector) == "" &&
		(to.Address == core || header.Get("Route") != "")
}
