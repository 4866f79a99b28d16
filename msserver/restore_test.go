package msserver

import (
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

func TestStateSurvivesACrash(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana, operator := r.party("ana"), r.party("mcs")
	made := ana.publish(200, joins("ana", "radio", "fire"))
	ana.publish(200, activates("ana", "radio", "driver"))
	operator.publish(200, activates("ben", "radio", "driver"))
	operator.publish(200, joins("ben", "radio", "fire"))
	operator.publish(200, joins("ben", "radio"), ending)
	operator.publish(200, sets("fire", allStates))
	w := r.watch("lms", about("fire", typeAffiliation).in("mcdata"))
	w.sees("ana[radio driver]")
	gone := r.watch("ana", about("fire"))
	gone.take()
	gone.again(200, none, ending)

	for range 2 {
		r.restart()
		contains(t, w.sees("ana[radio driver]").Body, "mcdataPresInfo")
	}
	equal(t, r.fetch(about("fire")), "ana[radio driver] "+allStatesGist)
	equal(t, r.fetch(aliasesOf("ben")), "radio[driver:take-over-possible]")
	gone.again(481, none)
	w.again(200, none)
	w.sees("ana[radio driver]")
	ana.publish(200, none, ifMatch(made), ending)
	w.sees("")
}

func TestExpiryGoesOnAcrossARestart(t *testing.T) {
	t.Parallel()
	r := newRig(t, shortExpiry)
	r.party("ana").publish(200, joins("ana", "radio", "fire"), "Expires: 600")
	r.party("ben").publish(200, joins("ben", "radio", "fire"), "Expires: 1800")
	w := r.watch("lms", about("fire", typeAffiliation))
	w.sees("ana[radio] ben[radio]")
	r.crash()
	r.pass(10 * time.Minute)
	r.start()
	w.sees("ben[radio]")
	r.pass(20 * time.Minute)
	w.sees("")
}

func TestAnotherFileDropsWhatItDoesNotAllow(t *testing.T) {
	t.Parallel()
	const eve = "sip:eve@other.example.net"
	r := newRig(t, func(r *rig) { r.config.Users = []User{{Identity: eve}} })
	operator := r.party("mcs")
	made := operator.publish(200, joins("ana", "radio", "all", "fire", "staff"))
	eves := operator.publish(200, joins(eve, "radio"))
	for _, b := range []body{
		joins("ben", "radio", "fire"), sets("staff", emergency),
		activates("ben", "radio", "crew", "medic", "driver"), activates("ana", "radio", "crew", "driver"),
	} {
		operator.publish(200, b)
	}

	r.config = testConfig()
	r.config.Groups = []Group{{ID: id("all")}, {ID: id("fire"), Members: only("ben")}}
	r.config.Aliases = []Alias{{ID: id("crew"), MaxHolders: 1}, {ID: id("driver"), MaxHolders: 1}}
	r.restart()
	r.config = testConfig()
	r.restart()
	equal(t, r.fetch(about("ana")), "radio[all:affiliated]")
	equal(t, r.fetch(aliasesOf("ana")), "radio[]")
	equal(t, r.fetch(about("fire")), "ben[radio crew driver]")
	equal(t, r.fetch(about("staff")), "chief[chief]")
	operator.publish(200, none, ifMatch(made))
	operator.publish(412, none, ifMatch(eves))
}

func TestAnotherFileEndsSubscriptions(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	reasons := map[*watch]string{
		r.watch("lms", about("staff", typeAffiliation)): "noresource",
		r.watch("lms", about("medic")):                  "noresource",
		r.watch("ana", about("fire")):                   "rejected",
		r.watch("gms", about("ana")):                    "rejected",
		r.watch("cleo", about("all")):                   "rejected",
	}
	for w := range reasons {
		w.take().Reply(200)
	}
	kept := r.watch("ben", about("fire"))
	kept.sees("")

	r.config.Servers = []sip.Identity{id("cleo")}
	r.config.Groups = []Group{{ID: id("all")}, {ID: id("medic")}, {ID: id("fire"), Members: only("ben"), Implicit: []sip.Identity{id("chief")}}}
	r.config.Aliases = nil
	r.restart()
	kept.sees("chief[chief]")
	for w, reason := range reasons {
		w.again(481, none)
		state, bodies := w.last()
		equal(t, state, "terminated;reason="+reason)
		equal(t, bodies, "")
	}
}
