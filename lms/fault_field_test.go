package lms

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLastNotifyOfABurstHoldsTheLastFix(t *testing.T) {
	t.Parallel()
	_, ana, desk := watched(t)
	ana.send(report(at(99)))
	held := desk.Request("NOTIFY")
	ana.burst(20)
	ana.accepted(20)
	desk.refresh(200, body{}) // the state that this owes must not be from before the burst
	held.Reply(200)
	reports := slices.DeleteFunc(desk.drain(), func(line string) bool { return line == "ana ok" })
	same(t, slices.Compact(reports), numbered("ana ", 1, 20)...)
}

func TestSubscriberIsNotifiedOnItsNewConnection(t *testing.T) {
	t.Parallel()
	r := serve(t, usual)
	before := r.agent("desk").subscribe(subscribeTo(0, "ana"))
	before.told("ana ok")
	r.delivered()
	before.Close()
	r.agent("ana").send(report(at(1)))
	after := &dialog{r.agent("desk"), before.callID, before.to, before.cseq}
	after.refresh(200, body{})
	after.hears("ana 1")
}

func TestBacklogSentNewestFirstKeepsTheLatestAndItsAliases(t *testing.T) {
	t.Parallel()
	r, mcs := grouped(t, "")
	as := func(alias string, code int, age time.Duration) body {
		return report(strings.Replace(aged(code, age), "</anyExt>", "<FunctionalAlias>"+uri(alias)+"</FunctionalAlias></anyExt>", 1))
	}
	driver := r.watch("desk", "fa-driver")
	mcs.set("fa-driver", "ben")
	driver.told("ben joined fa-driver", "ana left fa-driver")
	ana, chief := r.agent("ana"), r.watch("chief", "ana")
	ana.send(as("fa-guard", 3, time.Minute))
	ana.send(as("fa-driver", 2, time.Hour))
	ana.send(as("fa-driver", 1, 2*time.Hour))
	has(t, chief.told("ana 3", "ana 2 late", "ana 1 late").Body, "<FunctionalAlias>"+uri("fa-driver"))
	r.holds("ana", "ana 3")

	ben := r.agent("ben")
	ben.send(as("fa-driver", 5, time.Minute))
	driver.told("ben 5")
	ben.send(as("fa-guard", 4, time.Hour))
	has(t, driver.told("ben 4 late").Body, "<FunctionalAlias>"+uri("fa-guard"))
}
