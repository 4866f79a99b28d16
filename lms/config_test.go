package lms

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestFileWithEverySectionIsAccepted(t *testing.T) {
	t.Parallel()
	config, notes, err := LoadConfig(writeFile(t, `
identity: sip:lms@mc.example.org        # sent as From and P-Asserted-Identity
domain: mc.example.org                  # whose users are local
listen: [udp://127.0.0.1:5060, tcp://127.0.0.1:5060]
http: 127.0.0.1:8080                    # optional: console, API, metrics, health
data: ./mcxloc-data
proxy: tcp://127.0.0.1:5080             # optional: all new requests go through it
trusted: [127.0.0.1]                    # hops whose P-Asserted-Identity is believed
servers:                                # MC service servers: trusted requesters, owners of groups and aliases
  - identity: sip:mcs@mc.example.org
    address: tcp://127.0.0.1:5070
    groups: ["sip:grp-*@mc.example.org"]
    aliases: ["sip:fa-*@mc.example.org"]
partners:
  - domain: partner.example.net
    identity: sip:lms@partner.example.net
    address: tcp://127.0.0.1:5160
    may: [request, subscribe, configure, history]   # what that system may do here
    targets: ["sip:*@mc.example.org"]
policy:                                 # what no rule allows is refused
  - who: [sip:desk@mc.example.org]
    may: [request, subscribe, configure, history, cancel-others, override]
    targets: ["sip:*@mc.example.org", "sip:*@partner.example.net"]
cluster:                                # optional
  node: a
  nats: [nats://127.0.0.1:4222]
`))
	if err != nil {
		t.Fatal(err)
	}
	same(t, []string{fmt.Sprint(config.Listen, config.Proxy, config.Trusted), fmt.Sprint(config.Servers), fmt.Sprint(config.Policy)},
		"[udp://127.0.0.1:5060 tcp://127.0.0.1:5060] tcp://127.0.0.1:5080 [127.0.0.1/32]",
		"[{sip:mcs@mc.example.org tcp://127.0.0.1:5070  [sip:grp-*@mc.example.org] [sip:fa-*@mc.example.org] mcptt}]",
		"[{[sip:desk@mc.example.org] [request subscribe configure history cancel-others override] "+
			"[sip:*@mc.example.org sip:*@partner.example.net]}]")
	same(t, append(notes, fmt.Sprint(config.Cluster.Node, config.Cluster.NATS)), "a[nats://127.0.0.1:4222]")
}

func TestExampleFile(t *testing.T) {
	t.Parallel()
	config, notes, err := LoadConfig("../testdata/config/lms.yaml")
	if err != nil || len(notes) > 0 || config.Retention != 720*time.Hour || len(config.Reporting.Triggers) != 5 {
		t.Errorf("got %+v, %v, %v", config, notes, err)
	}
}

func TestConfigurationErrors(t *testing.T) {
	t.Parallel()
	const head = "identity: sip:lms@mc.example.org\ndomain: mc.example.org\nlisten: [udp://127.0.0.1:0]\n"
	for text, want := range map[string]string{
		head + "polcy: []":                                     `lms.yaml:4: unknown key "polcy"`,
		head + "domain: other.example.net":                     `lms.yaml:4: key "domain" is given twice`,
		head + "retention: 30":                                 `lms.yaml:4: retention: "30" is not a duration`,
		head + "proxy: 127.0.0.1:5080":                         `lms.yaml:4: proxy: `,
		head + "trusted:\n  - 127.0.0.1\n  - proxy":            `lms.yaml:6: trusted: "proxy" is not an IP address`,
		head + "users:\n  - password: x":                       `lms.yaml:5: users: identity is missing`,
		head + "servers:\n  - identity: mcs":                   `lms.yaml:5: servers.identity: "mcs" is not an identity`,
		head + "policy:\n  - who: ['*']":                       `lms.yaml:5: policy: a rule needs who, may and targets`,
		head + "policy:\n  - who: ['*']\n    may: [locate]":    `lms.yaml:6: policy.may: unknown action "locate"`,
		head + "policy:\n  - who: [desk]":                      `lms.yaml:5: policy.who: "desk" is not an identity or a pattern`,
		head + "reporting:\n  triggers:\n    - kind: periodic": `lms.yaml:6: reporting.triggers: a periodic trigger needs the key every`,

		head + "users: [{identity: 'sip:a@b', ids: ['sip:c@b']}, {identity: 'sip:c@B'}]": "sip:c@b is listed twice",
		head + "min-expires: 2h":                               "min-expires (2h0m0s) is above max-expires",
		head + "proxy: udp://192.0.2.1":                        "every listener is on loopback",
		head + "temporary: {min-period: 1500ms}":               "temporary: 1.5s is not a whole number of seconds",
		head + "temporary: {max-duration: -1m}":                "is not a duration above zero",
		"domain: mc.example.org":                               "identity is missing",
		"identity: sip:lms@b":                                  "listen is missing",
		"identity: sip:lms@b\nlisten: udp://127.0.0.1":         "domain is missing",
		strings.Replace(head, "n: mc.", "n: sip:mc.", 1):       "is not a host name",
		"identity: sip:lms@b\nlisten: udp://0.0.0.0\nlab: yes": "is not loopback, and a lab server",
	} {
		_, _, err := LoadConfig(writeFile(t, text))
		has(t, fmt.Sprint(err), want)
	}
}

func TestNoteThatNobodyCanBeAuthenticated(t *testing.T) {
	t.Parallel()
	_, notes, err := LoadConfig(writeFile(t, "identity: sip:lms@b\ndomain: b\nlisten: udp://127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	same(t, notes, "nobody can be authenticated: there is no trusted hop and no password")
}

func TestPartnerConfigurationErrors(t *testing.T) {
	t.Parallel()
	const address = "tcp://127.0.0.1:5160"
	usual := partnerEntry(partnerLMS, "request", address)
	for entries, want := range map[string]string{
		usual + usual: "is this system's or another partner's",
		partnerEntry("sip:x@mc.example.org", "request", address): "is this system's or another partner's",
		partnerEntry(partnerLMS, "", address):                    "may and targets go together",
		partnerEntry(partnerLMS, "locate", address):              `unknown action "locate"`,
		partnerEntry(partnerLMS, "request", "tcp://192.0.2.1"):   "every listener is on loopback",
		"  - {domain: b.example, identity: 'sip:lms@b.example'}": "b.example needs an address",
		"  - {domain: b.example}":                                "identity is missing",
		"  - {identity: 'sip:lms@b.example'}":                    "is not a host name",
		usual + "users: [{identity: '" + bo + "'}]":              "its domain is a partner's",

		strings.Replace(usual, partnerLMS, uri("lms"), 1):                                    "is this server's",
		usual + strings.Replace(partnerEntry(thirdLMS, "request", address), thirdLMS, bo, 1): "in another partner's domain",
	} {
		_, _, err := LoadConfig(writeFile(t, baseFile+"partners:\n"+entries))
		has(t, fmt.Sprint(err), want)
	}
}
