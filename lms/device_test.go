package lms

import (
	"fmt"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/core"
)

func instance(name string) string {
	return `Contact: [contact];+sip.instance="<urn:uuid:` + name + `>"`
}

func fromClient(name string, b body) body {
	return multipart(info(`<mcptt-client-id type="Normal"><mcpttString>urn:uuid:`+name+`</mcpttString></mcptt-client-id>`), b)
}

func TestDevicesByLabel(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.send(report(at(1), label("cab")))
	ana.send(report(aged(2, time.Hour), label("hand"))) // not late, since it is another device's
	ana.send(report(at(3), label("cab")))
	r.holds("ana", "ana/cab 3", "ana/hand 2")
}

func TestDevicesByClientID(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	ana.send(fromClient("aa", report(at(1))))
	ana.send(fromClient("bb", report(at(2))))
	r.agent("ana").send(fromClient("AA", report(at(3))))
	r.holds("ana", "ana 2", "ana 3")
}

func TestDevicesByRegistration(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	first, second := r.agent("ana"), r.agent("ana")
	first.register(instance("aa"))
	second.register()
	first.send(report(at(1)))
	second.send(report(at(2)))
	r.holds("ana", "ana 1", "ana 2")

	moved := r.agent("ana")
	moved.register(instance("aa"))
	moved.send(report(at(3)))
	r.holds("ana", "ana 2", "ana 3")

	r.agent("ana").send(fromClient("aa", report(at(4))))
	r.holds("ana", "ana 2", "ana 4")
}

func TestUserWhoNamesNoDeviceHasOne(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	r.agent("ana").send(report(at(1)))
	r.agent("ana").send(report(at(2)))
	r.holds("ana", "ana 2")
}

func TestLeastRecentDeviceMakesRoom(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	ana := r.agent("ana")
	var want []string
	for n := 1; n <= core.MaxDevices; n++ {
		ana.send(report(at(n), label(fmt.Sprint("d", n))))
		if n > 2 {
			want = append(want, fmt.Sprintf("ana/d%d %d", n, n))
		}
	}
	ana.send(report(at(50), label("d1")))
	ana.send(report(at(51), label("new")))
	r.holds("ana", append(want, "ana/d1 50", "ana/new 51")...)
}
