package lmc_test

import (
	"os"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

func TestRestartWhileCutOffGoesOnStoring(t *testing.T) {
	t.Parallel()
	config := lmc.Config{Data: t.TempDir()}
	first := movingRadio(t, config)
	first.play(offline(1), inEmergency(offline(2)))
	first.finish()
	first.dismiss()

	r := startRadio(newServer(t, "tcp", config), lmc.ReportOptions{})
	register := r.Request("REGISTER")
	r.play(place(3), place(4))
	siptest.Eventually(t, "the want of a registration is noticed", func() bool { return r.client.Stored().Waiting == 3 })
	r.learnContact(register)
	register.Reply(200)
	equal(t, r.expect(4, resumed).Start, "MESSAGE sip:mcptt-pf@mc.example.org SIP/2.0")
	r.expect(2, ">emergency<")
	r.offered(3)
	r.recovered("", 4, 2, 1)
	r.finish()
}

// A copy of the folder is what a process that is killed leaves behind.
func TestReportInFlightIsAlreadyOnDisk(t *testing.T) {
	t.Parallel()
	data, copied := t.TempDir(), t.TempDir()
	first := movingRadio(t, lmc.Config{Data: data})
	first.play(place(1), place(2))
	first.expect(1)
	inFlight := first.Request("MESSAGE")
	first.play(place(3))
	equal(t, first.client.Stored(), lmc.Stored{})
	equal(t, os.CopyFS(copied, os.DirFS(data)), nil)
	inFlight.Reply(200)
	first.expect(3)

	r := newRadio(t, lmc.Config{Data: copied}, lmc.ReportOptions{})
	r.play(place(4))
	r.expect(4, resumed)
	r.offered(2)
	r.recovered("", 3, 2)
	r.finish()
}

func TestRefusedUserEndsARestoredRun(t *testing.T) {
	t.Parallel()
	config := lmc.Config{Data: t.TempDir()}
	first := movingRadio(t, config)
	first.finish()
	first.dismiss()
	r := startRadio(newServer(t, "tcp", config), lmc.ReportOptions{})
	r.Request("REGISTER").Reply(403)
	refusedWith(t, next(t, r.ended), sip.StatusForbidden)
}

func TestDataFolderBelongsToOneDevice(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	s := newServer(t, "tcp", lmc.Config{Data: data, Label: "cab"})
	s.dismiss()
	address, err := sip.ParseAddress(s.Address())
	equal(t, err, nil)
	for _, config := range []lmc.Config{{User: ben, Label: "cab"}, {User: ana}} {
		config.Server, config.Data = address, data
		_, err := lmc.New(t.Context(), config)
		failsWith(t, err, "it belongs to "+ana+` with the label "cab"`)
	}
}
