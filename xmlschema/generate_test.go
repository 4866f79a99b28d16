package xmlschema

import (
	"fmt"
	"math"
	"strings"
	"time"

	"pgregory.net/rapid"
)

// gen draws the parts of valid documents, in the form that Parse gives them.
type gen struct {
	*rapid.T
	service Service
}

var hostilePieces = rapid.OneOf(
	rapid.SampledFrom([]string{
		"<", ">", "&", `"`, "'", "]]>", "<!--", "<?x", "&amp;", "&#0;", "</Report>", " ", "\t", "\r\n", "\u0085",
		"é", "消防", "🚒", "\u202e", "\ufeff", "\ufffd", ana,
	}),
	rapid.StringOfN(rapid.Rune().Filter(func(r rune) bool { return r >= ' ' && r != 0xFFFE && r != 0xFFFF }), 1, 4, -1),
)

var hostileText = rapid.Map(rapid.SliceOfN(hostilePieces, 1, 4), func(pieces []string) string {
	if text := strings.TrimSpace(strings.Join(pieces, "")); text != "" {
		return text
	}
	return "a\n\nb"
})

func (g gen) text() string             { return hostileText.Draw(g.T, "text") }
func (g gen) uri() URI                 { return URI(g.text()) }
func (g gen) label() Label             { return Label(maybe(g, g.text)) }
func (g gen) event() TriggerID         { return TriggerID(g.text()) }
func (g gen) flag() bool               { return rapid.Bool().Draw(g.T, "flag") }
func (g gen) number(low, high int) int { return rapid.IntRange(low, high).Draw(g.T, "number") }
func (g gen) count() int               { return g.number(0, math.MaxInt32) }
func (g gen) user() User               { return User{g.uri(), maybe(g, g.uri)} }
func (g gen) exchange() Exchange {
	return Exchange{ID: RequestID(g.text()), Requester: maybe(g, g.user)}
}
func (g gen) status() Status { return Status{g.uri(), pick(g, results...)} }

func (g gen) seconds(least int) time.Duration {
	return time.Duration(g.number(least, math.MaxInt32)) * time.Second
}

func (g gen) time() time.Time {
	const lastSecondOf9999 = 253402300799
	return time.Unix(rapid.Int64Range(0, lastSecondOf9999).Draw(g.T, "time"), int64(g.number(0, 1e9-1))).UTC()
}

func (g gen) period() (from, to time.Time) {
	from, to = maybe(g, g.time), maybe(g, g.time)
	if from.After(to) {
		return to, from
	}
	return from, to
}

func (g gen) point() Point {
	return Point{Latitude(g.number(0, maxCoordinateCode)), Longitude(g.number(0, maxCoordinateCode))}
}

func (g gen) radioID(bits int) string {
	id := fmt.Sprintf("%06d", g.number(0, 999999))
	if bits > 0 {
		id += fmt.Sprintf("%0*b", bits, rapid.Uint64Range(0, 1<<bits-1).Draw(g.T, "bits"))
	}
	return id
}

func (g gen) hex(digits int) string { return fmt.Sprintf("%0*X", digits, g.number(0, 1<<(4*digits)-1)) }

func (g gen) targetUser() TargetUser { return TargetUser{g.uri(), g.label()} }
func (g gen) oneUser() Targets       { return Targets{Users: []TargetUser{g.targetUser()}} }

func (g gen) targets() Targets {
	t := Targets{distinct(list(g, 0, g.targetUser)), distinct(list(g, 0, g.uri)), distinct(list(g, 0, g.uri))}
	if t.Len() == 0 {
		return g.oneUser()
	}
	return t
}

func (g gen) reporter(leastUsers int) Reporter {
	return Reporter{list(g, leastUsers, g.user), list(g, 0, g.uri), g.label()}
}

func pick[T any](g gen, choices ...T) T { return rapid.SampledFrom(choices).Draw(g.T, "choice") }

func maybe[T any](g gen, draw func() T) (value T) {
	if g.flag() {
		value = draw()
	}
	return value
}

func maybeNumber[T ~int | ~int16 | ~uint8](g gen, low, high int) *T {
	return maybe(g, func() *T { return new(T(g.number(low, high))) })
}

func list[T any](g gen, least int, draw func() T) (items []T) {
	for range g.number(least, 3) {
		items = append(items, draw())
	}
	return items
}
