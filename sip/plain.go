package sip

import (
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

// Nearly every message is written plainly, and these functions read such text without sipgo's copies. Each gives up at
// anything else, and a fuzz target holds it equal to the general reader.

// plainHead reads a head with CRLF line ends, no folded line, and a plain start line.
func plainHead(head []byte) *message {
	text := string(head)
	start, rest, _ := strings.Cut(text, "\r\n")
	m := &message{head: len(head), header: make(Header, 0, max(strings.Count(rest, "\n")-1, 0))}
	if start == "SIP/2.0 200 OK" {
		m.status = StatusOK
	} else {
		method, target, _ := strings.Cut(start, " ")
		uri, versioned := strings.CutSuffix(target, " SIP/2.0")
		if _, plain := plainURI(uri); !plain || !versioned || method == "" || !onlyOf(method, "") || method != strings.ToUpper(method) {
			return nil
		}
		m.method, m.uri = Method(method), uri
	}
	for rest != "\r\n" {
		end := strings.IndexByte(rest, '\r')
		if end < 0 || strings.IndexByte(rest, '\n') != end+1 {
			return nil
		}
		name, value, found := strings.Cut(rest[:end], ":")
		if !found || name == "" || !onlyOf(name, "-") {
			return nil
		}
		m.header, rest = append(m.header, Field{fullName(name), strings.TrimSpace(value)}), rest[end+2:]
	}
	return m
}

// plainURI reads sip:user@host:port, with the user and the port optional, if it is in its canonical form.
func plainURI(text string) (uri sipgo.Uri, ok bool) {
	rest, ok := strings.CutPrefix(text, "sip:")
	if user, host, named := strings.Cut(rest, "@"); named {
		uri.User, rest, ok = user, host, ok && user != "" && onlyOf(user, "+-_.")
	}
	uri.Scheme = "sip"
	host, port, plain := plainHostPort(rest)
	uri.Host, uri.Port = host, int(port)
	return uri, ok && plain && len(text) <= maxIdentity
}

// plainHostPort reads a name in lower case or an IPv4 address. The port is 0 if there is none.
func plainHostPort(text string) (host string, port uint16, ok bool) {
	host, digits, hasPort := strings.Cut(text, ":")
	if hasPort {
		number, err := strconv.ParseUint(digits, 10, 16)
		if port = uint16(number); err != nil || digits[0] == '0' {
			return "", 0, false
		}
	}
	for _, c := range []byte(host) {
		if (c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '.' && c != '-' {
			return "", 0, false
		}
	}
	return host, port, host != ""
}

// plainNameAddr reads a plain URI in angle brackets, with any parameters after it.
func plainNameAddr(text string) (nameAddr, bool) {
	inner, after, closed := strings.Cut(text, ">")
	inner, opened := strings.CutPrefix(inner, "<")
	uri, plain := plainURI(inner)
	return nameAddr{text: text, uri: uri, canonical: inner}, opened && closed && plain && (after == "" || after[0] == ';')
}

// plainVia reads a Via for UDP or TCP with a plain host, and nothing quoted.
func plainVia(text string) (via, bool) {
	sentBy, _, _ := strings.Cut(text, ";")
	protocol, address, _ := strings.Cut(sentBy, " ")
	host, port, plain := plainHostPort(address)
	if port == 0 {
		port = defaultPorts[UDP]
	}
	return via{text, host, port}, plain && (protocol == "SIP/2.0/UDP" || protocol == "SIP/2.0/TCP") && isUnquoted(text)
}

// isUnquoted reports whether every separator in a text separates.
func isUnquoted(text string) bool {
	return strings.IndexByte(text, '"') < 0 && strings.IndexByte(text, '<') < 0
}
