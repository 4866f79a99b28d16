package lms

import (
	"fmt"
	"testing"
)

func TestAReportIsWrittenOnceForEachKindOfReceiver(t *testing.T) {
	t.Parallel()
	r, _ := grouped(t, "")
	group := []*dialog{r.watch("desk", "grp-fire"), r.watch("chief", "grp-fire"), r.watch("wall", "grp-fire")}
	server, byName, clerk := r.watch("mcs", "grp-fire"), r.watch("desk", "ana"), r.watch("clerk", "ana")
	video := r.agent("desk").subscribe(subscribeTo(0, "grp-fire"), "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcvideo")
	video.drain()

	r.agent("ana").send(report(label("cab"), at(1)))
	bodies := map[*dialog]string{}
	for _, d := range append(group, server, byName, clerk, video) {
		bodies[d] = d.Request("NOTIFY").Body
	}
	const answered, affiliated = `<x:group id="sip:grp-fire@mc.example.org"/></x:reporter>`, "<x:affiliation>"
	for _, d := range group {
		has(t, bodies[d], `subscriber="`+d.id+`"`, `label="cab"`, answered, affiliated, "mcpttLocationInfo")
	}
	lacks(t, bodies[server], "cab")
	has(t, bodies[byName], affiliated)
	lacks(t, bodies[byName], answered)
	lacks(t, bodies[clerk], "grp-fire")
	has(t, bodies[video], "mcvideoLocationInfo")
	r.server.rt.Locked(func() {
		for _, sub := range peek(r.server.subscriptions, "byID").Seq2() {
			same(t, []string{fmt.Sprint(peek(peek(sub, "backlog.items").Index(0), "encodings").Elem().Len(), " forms")}, "5 forms")
		}
	})
}
