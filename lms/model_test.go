package lms

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/siptest"
	"github.com/mcxloc/mcxloc/lms/internal/core"
)

var modelSeeds = flag.Uint64("seeds", 4, "how many seeds TestModel runs")

var (
	modelOwners = []string{"desk", "chief", "medic", "mcs"}
	modelUsers  = []string{"ana", "ben", "cleo", "dan", "eli"}
	modelShared = []string{"fa-driver", "grp-fire", "grp-rescue"}
)

// trial runs a server and the model side by side.
type trial struct {
	*rig
	model
	mcs    *owner
	random *rand.Rand
	agents map[string]*agent
	ends   map[*watcher]*farEnd
	code   int
	steps  []string
}

// farEnd is a watcher's real subscription.
type farEnd struct {
	*dialog
	held  *siptest.Message // left unanswered, so that a backlog builds up
	knows core.Set[string] // what joined and left add up to
}

// TestModel demands that each subscriber gets exactly the fixes that it should, and knows exactly the members that it
// should, and that there is one upstream subscription for each group or alias in use and no other.
func TestModel(t *testing.T) {
	t.Parallel()
	for seed := range *modelSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			x := newTrial(t, seed)
			for range 200 {
				x.step()
				x.compare(0.25)
			}
			x.compare(0)
			for len(x.watchers) > 0 {
				x.unsubscribe(x.watchers[0])
			}
			x.followsNothing(x.mcs)
			x.hasNoSubscription()
		})
	}
}

func newTrial(t *testing.T, seed uint64) *trial {
	t.Helper()
	mcs := newOwner(t, "127.0.0.1:0", map[string][]string{"fa-driver": nil, "grp-fire": nil, "grp-rescue": nil})
	x := &trial{
		rig: serve(t, mcs.servers()+rights+modelFile), mcs: mcs, random: rand.New(rand.NewPCG(seed, 0)),
		model:  model{members: map[string][]string{}, latest: map[string]int{}},
		agents: map[string]*agent{}, ends: map[*watcher]*farEnd{},
	}
	for _, name := range slices.Concat(modelOwners, modelUsers, []string{bell}) {
		x.agents[name] = x.agent(name)
	}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log("the steps:\n" + strings.Join(x.steps, "\n"))
		}
	})
	return x
}

func (x *trial) did(what ...any) { x.steps = append(x.steps, strings.TrimSpace(fmt.Sprintln(what...))) }

func (x *trial) one(names []string) string { return names[x.random.IntN(len(names))] }

func (x *trial) some(names []string, share float64) []string {
	return slices.DeleteFunc(slices.Clone(names), func(string) bool { return x.random.Float64() >= share })
}

func (x *trial) step() {
	switch n := x.random.IntN(20); {
	case n < 9:
		x.move(x.one(modelUsers))
	case n < 15:
		name, members := x.one(modelShared), x.some(modelUsers, 0.5)
		x.did(name, "has", members)
		x.mcs.set(name, members...)
		x.change(func() { x.members[name] = members })
	case n < 17:
		x.cancel(x.one(modelOwners), append(x.some(modelUsers, 0.2), x.one(modelShared)))
	case len(x.watchers) <= x.random.IntN(7):
		x.subscribe(x.one(modelOwners), slices.Concat(x.some(modelUsers, 0.15), x.some(modelShared, 0.6), []string{bell}))
	default:
		x.unsubscribe(x.watchers[x.random.IntN(len(x.watchers))])
	}
}

func (x *trial) move(user string) {
	x.code++
	x.did(user, "reports", x.code)
	x.agents[user].send(report(at(x.code)))
	x.report(user, x.code)
}

func (x *trial) subscribe(owner string, names []string) {
	x.did(owner, "subscribes to", names)
	w := &watcher{owner: owner, targets: slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !mayHave(owner, name) })}
	end := &farEnd{dialog: x.agent(owner).subscribe(subscribeTo(0, names...)), knows: core.Set[string]{}}
	x.ends[w] = end
	x.change(func() { x.watchers = append(x.watchers, w) })
	x.knowsItsMembers()
	x.check(w, end.drain())
}

func (x *trial) cancel(owner string, names []string) {
	x.did(owner, "cancels", names)
	x.agents[owner].send(cancelOwn(names...))
	x.change(func() {
		for _, w := range x.watchers {
			if w.owner == owner {
				w.targets = slices.DeleteFunc(w.targets, func(name string) bool { return slices.Contains(names, name) })
			}
		}
	})
}

func (x *trial) unsubscribe(w *watcher) {
	x.did(w.owner, "ends the subscription to", w.targets)
	end := x.ends[w]
	end.refresh(200, body{}, "Expires: 0")
	x.watchers = slices.DeleteFunc(x.watchers, func(other *watcher) bool { return other == w })
	if end.held != nil {
		end.held.Reply(200)
	}
	x.check(w, end.upTo("terminated;reason=timeout"))
}

// compare rings the bell, and checks each subscriber but those that stall. One that starts to does so at the bell.
func (x *trial) compare(stalling float64) {
	x.move(bell)
	for _, w := range x.watchers {
		end := x.ends[w]
		if end.held != nil && stalling > 0 && x.random.IntN(8) > 0 { // a stall lasts about 8 steps
			continue
		}
		var lines []string
		for !slices.Contains(lines, fmt.Sprint(bell, " ", x.code)) {
			if end.held != nil {
				end.held.Reply(200)
			}
			end.held = end.next()
			lines = append(lines, gist(x.t, end.held)...)
		}
		if x.random.Float64() >= stalling {
			end.held.Reply(200)
			end.held = nil
		}
		x.check(w, lines)
	}
	x.mcs.serves(x.followed()...)
}

func (x *trial) check(w *watcher, lines []string) {
	x.t.Helper()
	knows := x.ends[w].knows
	var fixes []string
	for _, line := range lines {
		switch words := strings.Fields(line); {
		case len(words) == 1, words[1] == "ok", words[1] == "pending":
		case words[1] == "refused":
			maps.DeleteFunc(knows, func(pair string, _ bool) bool { return strings.HasSuffix(pair, " "+words[0]) })
		case words[1] == "joined":
			knows[words[0]+" "+words[2]] = true
		case words[1] == "left":
			delete(knows, words[0]+" "+words[2])
		default:
			fixes = append(fixes, line)
		}
	}
	if got, want := byUser(fixes), byUser(w.owed); !slices.Equal(got, want) {
		x.t.Fatalf("%s, who follows %v, got the fixes\n%q, want\n%q", w.owner, w.targets, got, want)
	}
	if got, want := slices.Sorted(maps.Keys(knows)), x.memberships(w); !slices.Equal(got, want) {
		x.t.Fatalf("%s, who follows %v, knows the members\n%q, want\n%q", w.owner, w.targets, got, want)
	}
	w.owed = nil
}
