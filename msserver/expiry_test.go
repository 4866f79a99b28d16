package msserver

import (
	"testing"
	"time"
)

func TestExpiresMustBeTheLongestByDefault(t *testing.T) {
	t.Parallel()
	ana := newRig(t).party("ana")
	for method, b := range map[string]body{"PUBLISH": joins("ana", "radio", "fire"), "SUBSCRIBE": about("fire")} {
		for _, line := range []string{"Expires:", "Expires: 3600", "Expires: 4294967294"} {
			equal(t, ana.ask(method, 423, b, line).Header("Min-Expires"), "4294967295")
		}
		ana.ask(method, 400, b, "Expires: soon")
		equal(t, ana.ask(method, 200, b, "Expires: 99999999999").Header("Expires"), "4294967295")
	}
}

func TestMinExpiresCanBeLowered(t *testing.T) {
	t.Parallel()
	ana := newRig(t, func(r *rig) { r.config.MinExpires = time.Minute }).party("ana")
	for method, b := range map[string]body{"PUBLISH": joins("ana", "radio", "fire"), "SUBSCRIBE": about("fire")} {
		equal(t, ana.ask(method, 423, b, "Expires: 59").Header("Min-Expires"), "60")
		equal(t, ana.ask(method, 200, b, "Expires: 60").Header("Expires"), "60")
		equal(t, ana.ask(method, 200, b, "Expires:").Header("Expires"), "3600")
	}
}

func TestPublicationExpiresUnlessRefreshed(t *testing.T) {
	t.Parallel()
	r := newRig(t, shortExpiry)
	ana, ben := r.party("ana"), r.party("ben")
	anas := ana.publish(200, joins("ana", "radio", "fire"), "Expires: 600")
	bens := ben.publish(200, joins("ben", "radio", "fire"), "Expires: 600")
	ana.publish(200, activates("ana", "radio", "pilot"), "Expires: 600")
	r.party("mcs").publish(200, sets("fire", emergency), "Expires: 1")
	w := r.watch("ana", about("fire"))
	before := w.sees("ana[radio pilot] ben[radio] emergency:ana")
	ben.publish(200, none, ifMatch(bens), "Expires: 1800")
	if after := w.sees("ana[radio pilot] ben[radio] emergency:ana"); after.Body == before.Body {
		t.Fatal("the document still has the old expiry")
	}

	r.pass(10 * time.Minute)
	ana.publish(412, none, ifMatch(anas))
	w.sees("ben[radio] emergency:ana")
	equal(t, r.fetch(about("pilot")), "pilot[]")
	r.pass(20 * time.Minute)
	w.sees("emergency:ana")
}

func TestSubscriptionExpires(t *testing.T) {
	t.Parallel()
	w := newRig(t, shortExpiry).watch("ana", about("fire"), "Expires: 1")
	state, _ := w.last()
	equal(t, state, "terminated;reason=timeout")
	w.again(481, none)
}
