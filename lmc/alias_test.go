package lmc_test

import (
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

const (
	driver = "sip:fa-driver@mc.example.org"
	guard  = "sip:fa-guard@mc.example.org"
)

func aliases(content string) string { return presence("PresInfoFA", tuple(instance, content)) }

func activation(alias, state string) string {
	return `<m:functionalAlias functionalAliasID="` + alias + `" status="` + state + `"/>`
}

func TestTakeOverSeizesOnlyWhatIsNamed(t *testing.T) {
	t.Parallel()
	s := newServer(t, "tcp", lmc.Config{Instance: instance})
	result := s.publishing(func() (states, error) { return s.client.Activate(t.Context(), true, driver) })
	contains(t, s.fetched(200, aliases(activation(guard, "take-over-possible"))).Body, "functional-alias-status-determination")
	contains(t, s.Accept("PUBLISH").Body, "mcpttPresInfoFA", "<m:p-id-fa>",
		tuple(instance, `<m:functionalAlias functionalAliasID="`+driver+`"/><m:take-over>true</m:take-over>`))
	s.fetched(200, aliases(activation(driver, "activated")))
	equal(t, next(t, result), "map[fa-driver:activated] <nil>")
}

// drivingRadio has activated an alias and reported that. It returns the MC service server, and the subscription there.
func drivingRadio(t *testing.T) (r *radio, mcs *server, following *siptest.Message) {
	mcs = &server{Peer: siptest.New(t, "tcp"), t: t}
	address, err := sip.ParseAddress(mcs.Address())
	equal(t, err, nil)
	r = newRadio(t, lmc.Config{Instance: instance, MCServer: address}, lmc.ReportOptions{})
	r.configure("Full", `<TriggeringCriteria><McpttSignallingEvent><anyExt><FunctionalAliasActivation TriggerId="on"/>
		<FunctionalAliasDeactivation TriggerId="off"/></anyExt></McpttSignallingEvent></TriggeringCriteria>`)
	r.play(place(0))

	result := r.publishing(func() (states, error) { return r.client.Activate(t.Context(), false, driver) })
	mcs.fetched(200, aliases(""))
	mcs.Accept("PUBLISH")
	mcs.fetched(200, aliases(activation(driver, "activated")))
	equal(t, next(t, result), "map[fa-driver:activated] <nil>")
	r.expect(0, "<TriggerId>on</TriggerId>", "<FunctionalAlias>"+driver+"</FunctionalAlias>")

	following = mcs.Request("SUBSCRIBE")
	following.Reply(200, "Expires: 4294967295", "Contact: [contact]")
	t.Cleanup(mcs.Close)
	return r, mcs, following
}

func TestDeactivationIsReported(t *testing.T) {
	t.Parallel()
	r, mcs, _ := drivingRadio(t)
	result := r.publishing(func() (states, error) { return r.client.Deactivate(t.Context(), driver) })
	mcs.fetched(200, aliases(activation(driver, "activated")))
	mcs.Accept("PUBLISH")
	mcs.fetched(200, aliases(""))
	equal(t, next(t, result), "map[] <nil>")
	lacks(t, r.expect(0, "<TriggerId>off</TriggerId>").Body, driver)
}

func TestAnAliasThatIsTakenOverLeavesTheReports(t *testing.T) {
	t.Parallel()
	r, mcs, following := drivingRadio(t)
	// The first NOTIFY is out of date, as the fetch shows, and causes no report.
	for cseq, truth := range []string{aliases(activation(driver, "activated")), aliases("")} {
		mcs.notifyPresence(following, cseq+1, "active", aliases(""))
		mcs.fetched(200, truth)
		mcs.Response(200)
	}
	lacks(t, r.expect(0, "<TriggerId>off</TriggerId>").Body, driver, "<TriggerId>on")
}
