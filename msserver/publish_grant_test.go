package msserver

import "testing"

func TestAliasIsActivatedAndDeactivated(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana := r.party("ana")
	holders := r.watch("lms", about("medic", oneTuple(uri("medic"))))
	holders.sees("medic[]")
	made := ana.publish(200, activates("ana", "radio", "medic"))
	contains(t, holders.sees("medic[ana]").Body, "urn:3gpp:ns:mcpttPresInfoFA:1.0", `entity="sip:medic@mc.example.org"`, ` expires="2`)
	r.party("ben").publish(200, activates("ben", "radio", "medic"))
	holders.sees("medic[ana ben]")

	bare := body{"application/pidf+xml", `<presence entity="sip:ana@mc.example.org">` + tuple("radio", "") + `</presence>`}
	ana.publish(200, bare, ifMatch(made))
	holders.sees("medic[ben]")
}

func TestTakeOver(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana, ben := r.party("ana"), r.party("ben")
	ana.publish(200, activates("ana", "phone", "driver"))
	made := ana.publish(200, activates("ana", "radio", "driver", "medic"))
	holders, anas, bens := r.watch("lms", about("driver")), r.watch("ana", aliasesOf("ana")), r.watch("ben", aliasesOf("ben"))
	holders.sees("driver[ana]")
	anas.sees("phone[driver:activated] radio[driver:activated medic:activated]")
	bens.sees("")

	ben.publish(200, activates("ben", "radio", "driver"))
	bens.sees("radio[driver:take-over-possible]")

	ben.publish(200, takesOver("ben", "radio", "driver"))
	bens.sees("radio[driver:activated]")
	holders.sees("driver[ben]")
	anas.sees("phone[] radio[medic:activated]")

	ana.publish(200, none, ifMatch(made))
	equal(t, r.fetch(about("driver")), "driver[ben]")
}

func TestTakeOverDisplacesTheOldestHolder(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	operator.publish(200, activates("zoe", "radio", "crew"))
	operator.publish(200, takesOver("ana", "radio", "crew"))
	operator.publish(200, takesOver("zoe", "phone", "crew"))
	operator.publish(200, activates("zoe", "radio"))
	equal(t, r.fetch(about("crew")), "crew[ana zoe]")

	r.restart()
	operator.publish(200, takesOver("ben", "radio", "crew"))
	equal(t, r.fetch(about("crew")), "crew[ana ben]")
	operator.publish(200, takesOver("cleo", "radio", "crew"))
	equal(t, r.fetch(about("crew")), "crew[ben cleo]")
}

func TestTakeOverThatTheFileForbidsIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	ana, ben := r.party("ana"), r.party("ben")
	ana.publish(200, activates("ana", "radio", "pilot"))
	ben.publish(403, activates("ben", "radio", "pilot"))
	contains(t, ben.publish(403, takesOver("ben", "radio", "pilot")).Header("Warning"), "take-over is not allowed")
	contains(t, ben.publish(200, takesOver("ben", "radio", "pilot", "medic")).Header("Warning"), "sip:pilot@")
	equal(t, r.fetch(about("pilot")), "pilot[ana]")

	ana.publish(200, activates("ana", "radio"), ending)
	ben.publish(200, activates("ben", "radio", "pilot"))
	equal(t, r.fetch(about("pilot")), "pilot[ben]")
}
