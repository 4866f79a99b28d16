package msserver

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/sip"
)

// awaitRoom subscribes until that is accepted, since a subscription's place is freed only after its last NOTIFY.
func awaitRoom(p *party) {
	p.rig.t.Helper()
	b := about("all")
	siptest.Eventually(p.rig.t, "there is room", func() bool {
		p.Send(p.rig.addr(), p.head("SUBSCRIBE", b), b.text)
		return (<-p.Responses()).Status() == 200
	})
}

func TestPublishedTablesAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.capacity.publications, r.capacity.groupStates = maxClients+1, 1 })
	operator := r.party("mcs")
	for _, client := range numbered("c", maxClients) {
		operator.publish(200, joins("ana", client, "all"))
	}
	contains(t, operator.publish(403, joins("ana", "another", "all")).Header("Warning"), "32 other clients")
	operator.publish(200, joins("ben", "radio", "all"))
	operator.publish(503, joins("cleo", "radio", "all"))
	operator.publish(200, joins("ana", "c0", "fire"))
	operator.publish(200, joins("ana", "c0"), ending)
	operator.publish(200, joins("cleo", "radio", "all"))

	operator.publish(200, sets("fire", emergency))
	operator.publish(503, sets("all", emergency))
	operator.publish(200, sets("fire", ""))
	operator.publish(200, sets("all", emergency))
}

func TestSubscriptionsAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) { r.capacity.subscriptions, r.capacity.perSubscriber = 3, 1 })
	w := r.watch("ana", about("all"))
	w.sees("")
	contains(t, r.party("ana").ask("SUBSCRIBE", 500, about("fire")).Header("Warning"), "one user")
	r.watch("lms", about("ana"))
	r.watch("lms", about("ben"))
	r.party("ben").ask("SUBSCRIBE", 503, about("all"), ending)

	w.again(200, none, ending)
	w.ended()
	awaitRoom(r.party("ana"))
}

func TestGroupAndAliasAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	s := r.server
	equal(t, s.await(func() {
		for _, user := range numbered("u", maxListed) {
			s.draft.list(ref{ofGroups, id("all")}, id(user), true)
			s.draft.list(ref{ofAliases, id("medic")}, id(user), true)
		}
	}, func() {}), nil)
	operator := r.party("mcs")
	contains(t, operator.publish(403, joins("ana", "radio", "all")).Header("Warning"), "the group is full")
	operator.publish(403, takesOver("ana", "radio", "medic"))
	operator.publish(200, joins("u1", "radio", "all"))
}

func TestIdentityThatNoDocumentCanCarryIsRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t, lab)
	operator := r.party("mcs")
	longest := strings.Repeat("u", maxIdentity-len(uri("")))
	operator.publish(200, joins(longest, "radio", "grp-x"))
	// It fits the document as it comes, and grows when the "é" is escaped.
	contains(t, operator.publish(400, joins(longest[2:]+"é", "radio", "grp-x")).Header("Warning"), "longer than 512 bytes")
	equal(t, r.fetch(about("grp-x")), longest+"[radio]")
}

func TestDocumentTooLargeToSendEndsTheSubscription(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(r *rig) {
		for i := range maxDocument / 1000 {
			r.config.Groups[0].Implicit = append(r.config.Groups[0].Implicit, sip.Identity(fmt.Sprintf("tel:+%0490d", i)))
		}
	})
	state, bodies := r.watch("lms", about("all", typeAffiliation)).last()
	equal(t, state, "terminated;reason=noresource")
	equal(t, bodies, "")
}
