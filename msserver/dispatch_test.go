package msserver

import (
	"crypto/md5"
	"fmt"
	"regexp"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

func TestOtherMethodsAndEvents(t *testing.T) {
	t.Parallel()
	ana := newRig(t).party("ana")
	for _, method := range []string{"REGISTER", "INFO"} {
		equal(t, ana.ask(method, 405, none).Header("Allow"), "PUBLISH, SUBSCRIBE, MESSAGE, NOTIFY, OPTIONS")
	}
	equal(t, ana.ask("OPTIONS", 200, none).Header("Allow-Events"), "presence")
	for _, method := range []string{"PUBLISH", "SUBSCRIBE"} {
		equal(t, ana.ask(method, 489, none, "Event: poc-settings", "Expires:").Header("Allow-Events"), "presence")
		ana.ask(method, 489, none, "Event:")
	}
}

func TestOnlyATrustedHopIsBelieved(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	for _, name := range []string{"ana", "mcs"} {
		stranger := &party{siptest.NewAt(t, "tcp", "127.0.0.2:0"), r, name}
		stranger.publish(403, joins("ana", "radio", "fire"))
		stranger.ask("SUBSCRIBE", 403, about("fire"))
		r.party(name).publish(403, joins("ana", "radio", "fire"), "P-Asserted-Identity:")
	}
	equal(t, r.fetch(about("fire")), "")
}

func TestEitherAssertedIdentityCounts(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const both = "P-Asserted-Identity: <tel:+15550100>, <sip:ana@mc.example.org>"
	r.party("ana").publish(200, joins("ana", "radio", "fire"), both)
	w := r.watch("ana", about("fire"), both)
	w.sees("ana[radio]")
	w.again(200, none, both)
}

func TestPasswordAuthenticates(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) {
		r.config.Trusted, r.config.Users = nil, []User{{Identity: id("ana"), Password: "secret"}}
	})
	ana := r.party("ana")
	authorization := func(password string) string {
		challenge := ana.publish(401, joins("ana", "radio", "fire")).Header("WWW-Authenticate")
		nonce := regexp.MustCompile(`nonce="([^"]+)"`).FindStringSubmatch(challenge)[1]
		hash := func(text string) string { return fmt.Sprintf("%x", md5.Sum([]byte(text))) }
		response := hash(hash("ana:mc.example.org:"+password) + ":" + nonce + ":00000001:c:auth:" + hash("PUBLISH:sip:mcs@mc.example.org"))
		return `Authorization: Digest username="ana", realm="mc.example.org", uri="sip:mcs@mc.example.org", qop=auth, ` +
			`nc=00000001, cnonce="c", nonce="` + nonce + `", response="` + response + `"`
	}
	ana.publish(403, joins("ana", "radio", "fire"), authorization("guess"))
	ana.publish(200, joins("ana", "radio", "fire"), authorization("secret"))
}

func TestLab(t *testing.T) {
	t.Parallel()
	r := newRig(t, lab)
	const eve, group, fromOnly = "sip:eve@other.example.net", "sip:grp-x@third.example.net", "P-Asserted-Identity:"
	p := r.party(eve)
	contains(t, p.publish(200, joins(eve, "radio", group, "fire", "fa-x"), fromOnly).Header("Warning"), "sip:fire@", "sip:fa-x@")
	p.publish(200, activates(eve, "radio", "fa-x"), fromOnly)
	p.publish(403, joins("ana", "radio", group), fromOnly)
	p.publish(403, sets(group, emergency), fromOnly)
	r.party("mcs").publish(200, sets(group, emergency), fromOnly)

	r.watch("ben", about(group), fromOnly).sees("eve@other.example.net[radio fa-x] emergency:ana")
	r.watch("ben", aliasesOf(eve), fromOnly).sees("radio[fa-x:activated]")
	lms := r.party("sip:lms@third.example.net")
	lms.ask("SUBSCRIBE", 400, about(group), fromOnly)
	lms.ask("SUBSCRIBE", 403, about("fire", typeAffiliation), fromOnly)

	r.party("ana").publish(200, takesOver("ana", "radio", "fa-x"), fromOnly)
	equal(t, r.fetch(about("fa-x")), "fa-x[ana]")
}
