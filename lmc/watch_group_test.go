package lmc_test

import (
	"testing"

	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/xmlschema"
)

func moved(how, user string) string {
	return `<` + how + ` user="` + user + `" target="` + fire + `"/>`
}

var fireWithAna = status(fire, "ok") + moved("joined", ana) + seen(ana, 1)

func watchFire(t *testing.T) *watcher {
	t.Helper()
	w := startWatch(t.Context(), t, lmc.Watch{Targets: xmlschema.Targets{Groups: []xmlschema.URI{fire}}})
	contains(t, w.subscribed(), `<group id="`+fire+`"/>`)
	w.notify("active", fireWithAna)
	w.hears("grp-fire ok, ana joined, ana 1")
	return w
}

func TestWatchTellsAMemberOnceUntilAFailure(t *testing.T) {
	t.Parallel()
	w := watchFire(t)
	w.notify("active", fireWithAna+moved("joined", ben))
	w.hears("ben joined")
	w.soonRefreshed().Reply(481)
	w.hears("failure")
	w.subscribed()
	w.notify("active", fireWithAna)
	w.hears("grp-fire ok, ana joined")
}

func TestWatchTellsTheLocationOfAMemberWhoComesBack(t *testing.T) {
	t.Parallel()
	w := watchFire(t)
	w.notify("active", moved("left", ana)+fireWithAna)
	w.hears("ana left, ana joined, ana 1")
	w.notify("active", status(fire, "refused"))
	w.hears("grp-fire refused")
	w.notify("active", fireWithAna)
	w.hears("grp-fire ok, ana joined, ana 1")
}
