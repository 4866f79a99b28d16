package msserver

import "testing"

func TestOperatorSetsGroupState(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	operator := r.party("mcs")
	w := r.watch("ana", about("fire"))
	w.sees("")
	operator.publish(200, sets("fire", allStates))
	w.sees(allStatesGist)
	operator.publish(200, sets("fire", allStates))
	set := operator.publish(200, sets("fire", `<m:groupStatus>in-peril</m:groupStatus>`))
	w.sees("in-peril:mcs")
	operator.publish(412, none, ifMatch(set))
	operator.publish(200, sets("fire", ""))
	w.sees("")
	operator.publish(200, sets("fire", emergency))
	w.sees("emergency:ana")
	operator.publish(200, sets("fire", emergency), ending)
	w.sees("")
}

func TestGroupStateIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.party("ana").publish(403, sets("fire", emergency))
	r.party("gms").publish(403, sets("fire", emergency))
	operator := r.party("mcs")
	operator.publish(403, sets("unknown", emergency))
	operator.publish(403, sets("medic", emergency))
	operator.publish(400, sets("fire", tuple(uri("ana"), "")+emergency))
	operator.publish(400, sets("fire", `<m:additionalData groupRegroupAlias="driver"/>`+emergency))
	equal(t, r.fetch(about("fire")), "")
}
