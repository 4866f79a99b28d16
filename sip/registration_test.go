package sip

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
)

type registering struct {
	answers chan error
	done    <-chan error
}

func register(ctx context.Context, r *rig, terms Registration) registering {
	answers := make(chan error, 64)
	terms.URI, terms.OnAnswer = "sip:mc.example.org", func(err error) { answers <- err }
	return registering{answers, background(ctx, func(ctx context.Context) error { return r.Register(ctx, terms) })}
}

func TestRegistrationIsRenewedAndRemoved(t *testing.T) {
	eachTransport(t, func(t *testing.T, peer *siptest.Peer) {
		r := start(t, Config{}, nil)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		reg := register(ctx, r, Registration{To: at(t, peer), Instance: "urn:uuid:1", Expires: time.Hour})
		first := peer.Request("REGISTER")
		equal(t, first.Header("Contact"), "<sip:lms@"+r.addr+";transport="+first.Transport+`>;+sip.instance="<urn:uuid:1>"`)
		equal(t, []string{first.Header("To"), first.Header("Expires")}, []string{"<sip:lms@mc.example.org>", "3600"})
		first.Reply(200, "Contact: "+first.Header("Contact")+";expires=1")
		must(t, next(t, reg.answers))
		peer.Accept("REGISTER")
		must(t, next(t, reg.answers))

		cancel()
		last := peer.Accept("REGISTER")
		equal(t, []string{last.Header("Expires"), last.Header("CSeq")}, []string{"0", "3 REGISTER"})
		equal(t, last.Header("Call-ID"), first.Header("Call-ID"))
		must(t, next(t, reg.done))
	})
}

func TestRegistrationRetriesUntilItIsOfNoUse(t *testing.T) {
	t.Parallel()
	peer := siptest.New(t, "tcp")
	reg := register(t.Context(), start(t, Config{}, nil), Registration{To: at(t, peer), Expires: time.Minute})
	peer.Request("REGISTER").Reply(423, "Min-Expires: 600")
	second := peer.Request("REGISTER")
	equal(t, second.Header("Expires"), "600")
	equal(t, strings.Contains(second.Header("Contact"), "instance"), false)
	second.Reply(503)
	wantRefusal(t, next(t, reg.answers), StatusServiceUnavailable)
	peer.Accept("REGISTER")
	must(t, next(t, reg.answers))

	peer.Disconnect()
	peer.Request("REGISTER").Reply(403)
	wantRefusal(t, next(t, reg.done), StatusForbidden)
}

func TestRegistrationFindsItsOwnExpiry(t *testing.T) {
	r := Registration{Instance: "urn:1", Expires: time.Hour}
	equal(t, r.granted(nil), time.Hour)
	equal(t, r.granted(Header{{"Expires", "90"}}), 90*time.Second)
	equal(t, r.granted(Header{{"Contact", "<sip:a>;expires=60, <sip:b>;expires=30"}}), 30*time.Second)
	equal(t, r.granted(Header{{"Contact", `<sip:a>;expires=5, <sip:b>;expires=60;+sip.instance="<URN:1>"`}}), time.Minute)
}
