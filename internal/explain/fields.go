package explain

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// fields builds a list that leaves out what is absent.
type fields []Field

func (f *fields) add(name, value string) {
	if value != "" {
		*f = append(*f, Field{Name: name, Value: value})
	}
}

func (f *fields) flag(name string, set bool) { f.add(name, when(set, "yes")) }

func (f *fields) group(name, value string, members fields) {
	if value != "" || len(members) > 0 {
		*f = append(*f, Field{name, value, members})
	}
}

func moment(t time.Time) string { return when(!t.IsZero(), t.UTC().Format(time.RFC3339Nano)) }

// duration gives seconds, as the wire does, and beside them what is easier to read.
func duration(d time.Duration) string {
	return fmt.Sprintf("%d s", d/time.Second) + when(d > 2*time.Minute, " ("+shortDuration(d)+")")
}

func shortDuration(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}

func joined[T ~string](words []T) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, ", ")
}

// phrase joins the parts that are not empty.
func phrase(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

func labelled(label, value string) string { return when(value != "", label+" "+value) }

func (r *reader) uris(f *fields, name string, uris []xmlschema.URI) {
	for _, uri := range uris {
		f.add(name, r.identity(uri))
	}
}

func (r *reader) user(u xmlschema.User) string {
	return r.identity(u.ID) + labelled(" as", r.identity(u.Alias))
}

func (r *reader) targets(f *fields, t xmlschema.Targets) {
	for _, user := range t.Users {
		f.add("target user", phrase(r.identity(user.ID), labelled("device", string(user.Label))))
	}
	r.uris(f, "target group", t.Groups)
	r.uris(f, "target alias", t.Aliases)
}

func (r *reader) reporter(f *fields, reporter xmlschema.Reporter) {
	for _, user := range reporter.Users {
		f.add("reporter", r.user(user))
	}
	f.add("UE label", string(reporter.Label))
	r.uris(f, "for group", reporter.Groups)
}

func (r *reader) statuses(f *fields, statuses ...xmlschema.Status) {
	for _, status := range statuses {
		f.add("status", r.identity(status.Target)+": "+string(status.Result))
	}
}
