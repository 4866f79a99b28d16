package yamlfile

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
)

type settings struct {
	Name    string         `yaml:"name"`
	On      bool           `yaml:"on"`
	Count   uint16         `yaml:"count"`
	Offset  int8           `yaml:"offset"`
	Degrees float64        `yaml:"degrees"`
	Wait    time.Duration  `yaml:"wait"`
	Hops    []netip.Prefix `yaml:"hops"`
	Inner   *inner         `yaml:"inner"`
	Hidden  string         `yaml:"-"`
}

type inner struct {
	Names []string `yaml:"names"`
}

func (i *inner) Validate() error {
	if len(i.Names) > 2 {
		return errors.New("too many")
	}
	return nil
}

func read(t *testing.T, text string) (into settings, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	err = Read(path, &into)
	return into, err
}

func inUTF16(text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestRead(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]settings{
		"name: 0123\non: true":            {Name: "0123", On: true},
		"count: 050\noffset: -010":        {Count: 50, Offset: -10},
		"count: '50'\ndegrees: 010":       {Count: 50, Degrees: 10},
		"wait: 1.5d":                      {Wait: 36 * time.Hour},
		"wait: 1m30s":                     {Wait: 90 * time.Second},
		"hops: ::ffff:127.0.0.1":          {Hops: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}},
		"hops: [192.0.2.0/24]":            {Hops: []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}},
		"hops:\ninner:":                   {Hops: []netip.Prefix{}},
		"inner: {}":                       {Inner: &inner{}},
		"name: &n a\ninner: {names: *n }": {Name: "a", Inner: &inner{[]string{"a"}}},
		"\ufeff---\r\nname: é\r\n---\r\n": {Name: "é"},
		inUTF16("name: é\r\n"):            {Name: "é"},
	} {
		if got, err := read(t, text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestErrorsNameTheLineAndTheCause(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"# nothing":                       `f.yaml: the file is empty`,
		"name: a\n---\nname: b":           `f.yaml: a second document`,
		"name: a\n---\n\non: true\n---\n": `f.yaml: a second document`,
		"name: a\n---\n---\nname: b":      `f.yaml: a second document`,
		"name: a\n  on: true":             `f.yaml: line 2: `,
		"- name":                          `f.yaml:1: must be a mapping`,
		"name: a\nhidden: b":              `f.yaml:2: unknown key "hidden"; the keys here are: name, on, `,
		"name: a\nname: b":                `f.yaml:2: key "name" is given twice`,
		"name: [a]":                       `f.yaml:1: name: must be a single value`,
		"on: maybe":                       `f.yaml:1: on: "maybe" is not true or false`,
		"count: 1.500":                    `f.yaml:1: count: "1.500" is not a whole number`,
		"count: -1":                       `f.yaml:1: count: "-1" is not a whole number`,
		"count: 65536":                    `f.yaml:1: count: "65536" is not a whole number in range`,
		"offset: 128":                     `f.yaml:1: offset: "128" is not a whole number in range`,
		"degrees: 48,85":                  `f.yaml:1: degrees: "48,85" is not a number`,
		"degrees: nan":                    `f.yaml:1: degrees: "nan" is not a number`,
		"wait: 0s":                        `f.yaml:1: wait: "0s" is not a duration above zero`,
		"wait: 1h2d":                      `f.yaml:1: wait: "1h2d" is not a duration`,
		"wait: 999999d":                   `f.yaml:1: wait: "999999d" is not a duration`,
		"hops:\n- 127.0.0.1\n-":           `f.yaml:3: hops: an item is empty`,
		"inner:\n  names: [a, b, c]":      `f.yaml:2: inner: too many`,
		"inner:\n  names: [[a]]":          `f.yaml:2: inner.names: must be a single value`,
		"on: true\nname: caf\xe9\n":       `f.yaml:2: the text is not UTF-8`,
		"inner:\n\tnames: a":              `f.yaml:2: a tab indents the line`,
		"name:\u00a0a\non: true":          `f.yaml:1: a no-break space`,
		"```yaml\nname: a\n```":           `f.yaml:1: a Markdown fence`,
	} {
		if _, err := read(t, text); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}
