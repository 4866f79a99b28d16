package msserver

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"
)

const minimalFile = "identity: sip:mcs@mc.example.org\ndomain: mc.example.org\nlisten: udp://127.0.0.1:0\n"

func loadText(t *testing.T, text string) (Config, []string, error) {
	path := filepath.Join(t.TempDir(), "msserver.yaml")
	equal(t, os.WriteFile(path, []byte(text), 0o600), nil)
	return LoadConfig(path)
}

func TestExampleFileServes(t *testing.T) {
	t.Parallel()
	config, notes, err := LoadConfig("../testdata/config/msserver.yaml")
	equal(t, err, nil)
	equal(t, len(notes), 0)
	config.Listen, config.Data = testConfig().Listen, t.TempDir()
	server, err := Start(config, zerolog.Nop())
	equal(t, err, nil)
	t.Cleanup(func() { equal(t, server.Close(), nil) })

	r := &rig{t: t, server: server}
	r.party("engine-4").publish(200, joins("engine-4", "radio", "grp-fire"))
	r.watch("lms", about("grp-fire", typeAffiliation)).sees("chief[chief] engine-4[radio]")

	if _, err = Start(config, zerolog.Nop()); err == nil {
		t.Fatal("a second server shares the data folder")
	}
}

func TestDefaults(t *testing.T) {
	t.Parallel()
	config := LabConfig().withDefaults()
	equal(t, config.Validate(), nil)
	equal(t, fmt.Sprintf("%s %s %s", config.Identity, config.Listen, config.Data),
		"sip:mcs@mc.example.org [udp://127.0.0.1:5070 tcp://127.0.0.1:5070] ./mcxloc-msserver-data")
}

func TestEmptyListAdmitsNobody(t *testing.T) {
	t.Parallel()
	config, _, err := loadText(t, minimalFile+"min-expires: 30s\ngroups: [{id: sip:g@mc.example.org, members: []}, {id: sip:h@mc.example.org}]")
	equal(t, err, nil)
	equal(t, config.MinExpires, 30*time.Second)
	d, _ := newDirectory(config)
	equal(t, d.mayUse(id("ana"), ref{ofGroups, id("g")}), false)
	equal(t, d.mayUse(id("ana"), ref{ofGroups, id("h")}), true)
}

func TestNotes(t *testing.T) {
	t.Parallel()
	_, notes, err := loadText(t, minimalFile)
	equal(t, err, nil)
	contains(t, strings.Join(notes, "\n"), "nobody can be authenticated", "nothing to serve")
	_, notes, err = loadText(t, minimalFile+"lab: true\naliases: [{id: sip:a@x.test, take-over: true}]")
	equal(t, err, nil)
	equal(t, strings.Join(notes, "\n"), "take-over has no effect on sip:a@x.test: it has no max-holders")
}

func TestFaultyFileIsRefused(t *testing.T) {
	t.Parallel()
	with := func(old, next string) string { return strings.Replace(minimalFile, old, next, 1) }
	for text, cause := range map[string]string{
		with("identity:", "#"):                       "identity is missing",
		with("domain:", "#"):                         "domain is missing",
		with("domain: ", "domain: sip:"):             "is not a domain",
		with("listen:", "#"):                         "listen is missing",
		with("127.0.0.1", "host.test"):               "must be an IP address",
		with("127.0.0.1", "192.0.2.1") + "lab: true": "is not loopback",
		minimalFile + "proxy: udp://192.0.2.1":       "proxy: udp://192.0.2.1:5060 cannot be reached",
		minimalFile + "users: [{identity: tel:+1, password: x, password-env: X}]":               "give only one of",
		minimalFile + "lms: {identity: sip:l@x.test, address: tcp://127.0.0.1, certificate: l}": "needs a tls or wss address",
		minimalFile + "lms: {identity: sip:l@x.test, address: tls://127.0.0.1, certificate: l}": "needs tls.ca",
		minimalFile + "trusted-certificates: [proxy.test]":                                      "needs tls.ca",
		minimalFile + "group: []":                                               `:4: unknown key "group"`,
		minimalFile + "min-expires: 1500ms":                                     "whole seconds",
		minimalFile + "min-expires: 4294967296s":                                "whole seconds",
		minimalFile + "lms: {identity: sip:l@x.test}":                           "lms needs both",
		minimalFile + "lms: {identity: sip:l@x.test, address: udp://192.0.2.1}": "cannot be reached",
		minimalFile + "users: [{password: x}]":                                  "users: an entry has no identity",
		minimalFile + "users: [{identity: tel:+1}, {identity: tel:+1}]":         "listed twice",
		minimalFile + "groups: [{members: '*'}]":                                "groups: an entry has no identity",
		minimalFile + "groups: [{id: tel:+1, members: ana}]":                    "groups.members",
		minimalFile + "groups: [{id: tel:+1}]\naliases: [{id: tel:+1}]":         "an ID of its own",
		minimalFile + "groups: [{id: tel:+1, implicit: tel:+1}]":                "an ID of its own",
		minimalFile + "groups: [{id: sip:mcs@mc.example.org}]":                  "an ID of its own",
		minimalFile + "aliases: [{id: tel:+1, max-holders: -1}]":                "max-holders of tel:+1",
	} {
		_, _, err := loadText(t, text)
		contains(t, fmt.Sprint(err), "msserver.yaml", cause)
	}
}

func TestStartValidates(t *testing.T) {
	t.Parallel()
	config := testConfig()
	config.Data, config.Groups[0].ID = t.TempDir(), "sip:all@MC.example.org"
	_, err := Start(config, zerolog.Nop())
	contains(t, fmt.Sprint(err), "not a canonical identity")
}
