package yamlfile

import (
	"math"
	"regexp"
	"slices"
	"testing"
)

var placed = regexp.MustCompile(`^f\.yaml:(\d+:)? `)

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"name: a\non: true\ncount: 050\noffset: -1\ndegrees: 48.85\nwait: 1.5d",
		"hops: [192.0.2.0/24, '::ffff:127.0.0.1']\ninner: {names: [a, b]}\n---\n",
		"name: &n a\ninner: &i {names: *n }\nhops:\n- ::1",
		"inner: &i {names: *i }",
		"name: !!binary YQ==\nwait: !!null 1s\ninner:\n\tnames: a",
		inUTF16("name: é\r\n"),
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var got settings
		if err := parse("f.yaml", data, &got); err != nil {
			if !placed.MatchString(err.Error()) {
				t.Fatalf("the error does not begin with its place: %v", err)
			}
			return
		}
		switch {
		case got.Wait < 0, math.IsNaN(got.Degrees), math.IsInf(got.Degrees, 0), got.Hidden != "":
			t.Fatalf("an impossible value: %+v", got)
		case got.Inner != nil && (got.Inner.Validate() != nil || slices.Contains(got.Inner.Names, "")):
			t.Fatalf("an unchecked value: %q", got.Inner.Names)
		}
		for _, hop := range got.Hops {
			if !hop.IsValid() {
				t.Fatalf("not a network: %v", got.Hops)
			}
		}
	})
}
