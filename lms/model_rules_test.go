package lms

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// model says from the requirement alone what each subscriber must be told.
type model struct {
	members  map[string][]string
	latest   map[string]int
	watchers []*watcher
}

// watcher is a subscription as the model has it.
type watcher struct {
	owner   string
	targets []string
	owed    []string // the fixes that it must get next, such as "ana 5"
}

// modelFile follows the usual rights. It lets the medic hear the bell, cleo share with the chief alone, and eli with nobody.
const modelFile = `  - {who: ["sip:medic@mc.example.org"], may: [subscribe], targets: ["sip:bell@mc.example.org"]}
users:
  - {identity: "sip:cleo@mc.example.org", shares-with: ["sip:chief@mc.example.org"]}
  - {identity: "sip:eli@mc.example.org", shares-with: []}
`

// bell is a user whom every subscription follows. All that was due before one of its reports has come before it.
const bell = "bell"

func mayHave(owner, name string) bool {
	switch {
	case owner == "mcs", name == bell:
		return true
	case owner == "medic":
		return name == "ana" || name == "grp-fire"
	}
	return name != "eli" && (name != "cleo" || owner == "chief")
}

func isShared(name string) bool { return strings.Contains(name, "-") }

// memberships lists who is in which of a watcher's groups and aliases, as far as it may know.
func (m *model) memberships(w *watcher) (pairs []string) {
	for _, target := range w.targets {
		for _, user := range m.members[target] {
			if mayHave(w.owner, user) {
				pairs = append(pairs, user+" "+target)
			}
		}
	}
	return slices.Sorted(slices.Values(pairs))
}

func (m *model) sees(w *watcher, user string) bool {
	return mayHave(w.owner, user) && slices.ContainsFunc(w.targets, func(target string) bool {
		return target == user || slices.Contains(m.members[target], user)
	})
}

func (m *model) report(user string, code int) {
	m.latest[user] = code
	for _, w := range m.watchers {
		if m.sees(w, user) {
			w.owed = append(w.owed, fmt.Sprint(user, " ", code))
		}
	}
}

// change runs a change of members or targets. Who comes into sight is owed, and who goes out of it no longer is.
func (m *model) change(change func()) {
	saw := map[*watcher][]string{}
	for _, w := range m.watchers {
		saw[w] = slices.DeleteFunc(slices.Collect(maps.Keys(m.latest)), func(user string) bool { return !m.sees(w, user) })
	}
	change()
	for _, w := range m.watchers {
		w.owed = slices.DeleteFunc(w.owed, func(fix string) bool { return !m.sees(w, userOf(fix)) })
		for user, code := range m.latest {
			if m.sees(w, user) && !slices.Contains(saw[w], user) {
				w.owed = append(w.owed, fmt.Sprint(user, " ", code))
			}
		}
	}
}

// followed lists the upstream subscriptions that there must be.
func (m *model) followed() (names []string) {
	for _, w := range m.watchers {
		names = append(names, w.targets...)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !isShared(name) })
}

func userOf(fix string) string { return strings.Fields(fix)[0] }

// byUser keeps the order of each user's fixes, which is all that is promised.
func byUser(fixes []string) []string {
	return slices.SortedStableFunc(slices.Values(fixes), func(a, b string) int { return strings.Compare(userOf(a), userOf(b)) })
}
