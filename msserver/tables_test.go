package msserver

import "testing"

// The four tables of TS 23.280 10.1.5.6.1, for each kind of subscriber.
func TestGroupDataFlowsForEachSubscriber(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"ana", "gms", "lms"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			r.party(name).ask("SUBSCRIBE", 403, about("unknown", typeAffiliation))
			w := r.watch(name, about("fire", typeAffiliation))
			w.sees("")
			r.party("mcs").publish(200, sets("fire", emergency))
			r.party("mcs").publish(200, joins("ana", "radio", "fire"))
			notify := w.sees("ana[radio]")
			contains(t, notify.Body, `entity="`+uri("fire")+`"`)
			equal(t, notify.Header("Call-ID"), w.made.Header("Call-ID"))
		})
	}
}
