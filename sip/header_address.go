package sip

import (
	"cmp"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// nameAddr is a value of From, To, Contact, Route or P-Asserted-Identity.
type nameAddr struct {
	text      string
	uri       sipgo.Uri
	canonical string // the URI, if it is an identity as it stands
}

func parseNameAddr(text string) (nameAddr, error) {
	if address, ok := plainNameAddr(text); ok {
		return address, nil
	}
	return parseAnyNameAddr(text)
}

func parseAnyNameAddr(text string) (nameAddr, error) {
	// sipgo would take a quoted parameter after a bare URI for a display name.
	parts := splitOutsideQuotes(text, ';')
	address := nameAddr{text: text}
	if len(parts) == 0 {
		return address, fmt.Errorf("%.100q is not an address", text)
	}
	if _, err := sipgo.ParseAddressValue(parts[0], &address.uri, nil); err != nil {
		return address, fmt.Errorf("%.100q is not an address: %w", text, err)
	}
	if misread(parts[0], address.uri) {
		return address, fmt.Errorf("%.100q has a malformed host", text)
	}
	if strings.ContainsAny(address.uri.String(), " \t\r\n<>\"") {
		return address, fmt.Errorf("%.100q holds a character that a URI cannot", text)
	}
	return address, nil
}

// misread reports whether sipgo has skipped a part of a URI, which would make it equal to a different one: "//" after
// the scheme, or text on either side of an IPv6 address.
func misread(text string, uri sipgo.Uri) bool {
	if !strings.HasPrefix(uri.Host, "[") {
		return uri.HierarhicalSlashes
	}
	lead := "@"
	if uri.User == "" {
		lead = uri.Scheme + ":"
	}
	_, after, found := strings.Cut(strings.ToLower(text), strings.ToLower(lead+uri.Host))
	return uri.HierarhicalSlashes || !found || after != "" && strings.IndexByte(":;?>", after[0]) < 0
}

// party is a nameAddr that has been found well-formed, without the bulk of its URI. Each pending request holds two.
type party struct{ text, canonical string }

func parseParty(text string) (party, error) {
	address, err := parseNameAddr(text)
	if err != nil {
		return party{}, err
	}
	return party{address.text, address.canonical}, nil
}

func (p party) tag() string {
	tag, _ := parameter(p.text, "tag")
	return tag
}

func (p party) identity() (Identity, error) {
	if p.canonical != "" {
		return nameAddr{canonical: p.canonical}.identity()
	}
	return ParseIdentity(p.uri())
}

func (p party) uri() string {
	address, _ := parseNameAddr(p.text)
	return address.uri.String()
}

func (n nameAddr) identity() (Identity, error) {
	if n.canonical != "" { // a copy, or whoever keeps it would keep the whole head
		return Identity(strings.Clone(n.canonical)), nil
	}
	return ParseIdentity(n.uri.String())
}

func (n nameAddr) uriParameter(name string) (string, bool) {
	for _, param := range n.uri.UriParams {
		if strings.EqualFold(param.K, name) {
			return param.V, true
		}
	}
	return "", false
}

// address is where the URI points. With no transport parameter, the given transport stands in.
func (n nameAddr) address(usual Transport) (Address, error) {
	transport := usual
	if named, ok := n.uriParameter("transport"); ok {
		transport = Transport(strings.ToLower(named))
	}
	sips := n.uri.Scheme == "sips"
	switch {
	case transport.webSocket() && (sips || usual == WSS): // "ws" stands for both (RFC 7118 5.2)
		transport = WSS
	case sips && (transport == TCP || transport == usual):
		transport = TLS
	}
	host := strings.Trim(n.uri.Host, "[]")
	spoken := n.uri.Scheme == "sip" && transport.known() || sips && transport.secure()
	if !spoken || !validHost(host) || n.uri.Port < 0 || n.uri.Port > 0xFFFF {
		return Address{}, fmt.Errorf("%.100q is not a SIP URI on UDP, TCP, TLS or WebSocket", n.uri.String())
	}
	return Address{transport, host, cmp.Or(uint16(n.uri.Port), withoutPort(transport, host).Port)}, nil
}

// via is one value of Via.
type via struct {
	text string
	host string
	port uint16
}

var tightSeparators = strings.NewReplacer(" / ", "/", " /", "/", "/ ", "/", " : ", ":", " :", ":", ": ", ":")

func parseVia(text string) (via, bool) {
	if v, ok := plainVia(text); ok {
		return v, true
	}
	return parseAnyVia(text)
}

func parseAnyVia(text string) (via, bool) {
	// sipgo misreads white space around "/" and ":", and a comma in a quoted parameter.
	sentBy, _, _ := strings.Cut(text, ";")
	sentBy = tightSeparators.Replace(strings.Join(strings.Fields(sentBy), " "))
	header, err := sipgo.DefaultHeadersParser()["via"](nil, sentBy)
	parsed, ok := header.(*sipgo.ViaHeader)
	if err != nil || !ok || parsed.Host == "" || parsed.Port < 0 || parsed.Port > 0xFFFF {
		return via{}, false
	}
	// An open quote or bracket would hide the parameters that we add.
	if strings.ContainsAny(text, `"<`) {
		if parts := splitOutsideQuotes(text+";end", ';'); parts[len(parts)-1] != "end" {
			return via{}, false
		}
	}
	usual := cmp.Or(defaultPorts[Transport(strings.ToLower(parsed.Transport))], defaultPorts[UDP])
	return via{text, parsed.Host, cmp.Or(uint16(parsed.Port), usual)}, true
}

func (v via) wantsSourcePort() bool {
	_, ok := parameter(v.text, "rport")
	return ok
}

// appendStamped says where the request really came from (RFC 3261 18.2.1, RFC 3581 4), in place of what the sender claimed.
func (v via) appendStamped(out []byte, source netip.AddrPort) []byte {
	host := source.Addr().AppendTo(make([]byte, 0, 64))
	if _, claimed := parameter(v.text, "received"); !claimed && !v.wantsSourcePort() && v.host == string(host) {
		return appendText(out, v.text)
	}
	for part := range itemsOf(v.text, ';') {
		switch name, _, _ := strings.Cut(part, "="); {
		case strings.EqualFold(strings.TrimSpace(name), "received"):
		case strings.EqualFold(strings.TrimSpace(name), "rport"):
			out = append(strconv.AppendUint(append(out, "rport="...), uint64(source.Port()), 10), ';')
		default:
			out = append(appendText(out, part), ';')
		}
	}
	return append(append(out, "received="...), host...)
}
