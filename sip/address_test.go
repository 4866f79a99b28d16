package sip

import (
	"encoding/json"
	"testing"
)

func TestParseAddress(t *testing.T) {
	for input, want := range map[string]string{
		"udp://127.0.0.1:5070":    "udp://127.0.0.1:5070",
		" TCP://mc.example.org ":  "tcp://mc.example.org",
		"wss://localhost":         "wss://localhost:443",
		"tcp://[::1]":             "tcp://[::1]:5060",
		"udp://[2001:db8::1]:0":   "udp://[2001:db8::1]:0",
		"127.0.0.1:5060":          "",
		"tls://127.0.0.1":         "tls://127.0.0.1:5061",
		"sctp://127.0.0.1":        "",
		"udp://":                  "",
		"udp://::1":               "",
		"udp://a b:5060":          "",
		"udp://127.0.0.1:65536":   "",
		"udp://127.0.0.1:5060/go": "",
	} {
		got, err := ParseAddress(input)
		if got.String() != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q, %v; want %q", input, got, err, want)
		}
	}
}

func TestIsLoopback(t *testing.T) {
	for host, want := range map[string]bool{
		"127.0.0.1": true, "127.9.9.9": true, "::1": true, "::ffff:127.0.0.1": true, "LocalHost": true,
		"0.0.0.0": false, "::": false, "192.0.2.1": false, "localhost.example.org": false, "": false,
	} {
		if got := (Address{UDP, host, 5060}).IsLoopback(); got != want {
			t.Errorf("%q: got %t", host, got)
		}
	}
}

func TestDestinationSurvivesJSON(t *testing.T) {
	for _, want := range []Destination{{}, {Connection: 1<<64 - 1}, {Connection: 7, Address: Address{TLS, "::1", 5070}, Certificate: "a"}} {
		data, err := json.Marshal(want)
		must(t, err)
		var got Destination
		must(t, json.Unmarshal(data, &got))
		equal(t, got, want)
	}
}

func TestReaches(t *testing.T) {
	a, b := Address{UDP, "127.0.0.1", 1}, Address{UDP, "127.0.0.1", 2}
	equal(t, Destination{Connection: 1, Address: a}.Reaches(Destination{Connection: 1, Address: b}), true)
	equal(t, Destination{Connection: 1, Address: a}.Reaches(Destination{Connection: 2, Address: a}), true)
	equal(t, Destination{Connection: 0, Address: a}.Reaches(Destination{Connection: 0, Address: b}), false)
	equal(t, Destination{Connection: 1}.Reaches(Destination{Connection: 2}), false)
}
