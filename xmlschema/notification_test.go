package xmlschema

import (
	"testing"

	"pgregory.net/rapid"
)

// firstItems returns a notification with only so many of the items of n.
func firstItems(n *Notification, items int) *Notification {
	statuses := min(items, len(n.Statuses))
	changes := min(items-statuses, len(n.Changes))
	return with(new(*n), func(head *Notification) {
		head.Statuses, head.Changes, head.Reports = n.Statuses[:statuses], n.Changes[:changes], n.Reports[:items-statuses-changes]
	})
}

func TestMarshalUpToWritesTheLongestPrefixThatFits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := gen{T: t}
		n := g.notification()
		total := len(n.Statuses) + len(n.Changes) + len(n.Reports)
		fitting := g.number(0, total)
		limit := len(mustMarshal(t, firstItems(n, fitting)))
		if g.flag() {
			limit, fitting = limit-1, fitting-1
		}
		body, items, err := n.MarshalUpTo(limit)
		assertEqual(t, err, nil)
		assertEqual(t, items, min(max(fitting, 1), total))
		assertEqual(t, string(body), mustMarshal(t, firstItems(n, items)))
	})
}

func TestMarshalUpToChecksWhatItWrites(t *testing.T) {
	n := &Notification{Reports: []*Report{standardReport(), standardReport(), {}}}
	_, items, err := n.MarshalUpTo(1)
	assertEqual(t, err, nil)
	assertEqual(t, items, 1)

	_, _, err = n.MarshalUpTo(48 << 10)
	assertFault(t, err, ErrInvalid, "the reporting user's ID is missing")
	_, _, err = (&Notification{Skipped: -1}).MarshalUpTo(1)
	assertFault(t, err, ErrInvalid, "skipped must be from 0")
}
