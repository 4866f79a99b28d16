package xmlschema

import (
	"fmt"
	"slices"
	"strconv"
)

// Release is the 3GPP release whose schema a written document must fit. The zero value is the latest. Parse reads all.
type Release uint8

// The releases whose location schemas differ. Those after Rel-18 have its schema.
const (
	Release17 Release = 17
	Release18 Release = 18
)

// String returns the release's number, such as "17".
func (r Release) String() string {
	if r == 0 {
		r = Release18
	}
	return strconv.Itoa(int(r))
}

// MarshalText returns the same number as String.
func (r Release) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a release's number.
func (r *Release) UnmarshalText(text []byte) error {
	for _, known := range []Release{Release17, Release18} {
		if string(text) == known.String() {
			*r = known
			return nil
		}
	}
	return unknownRelease(string(text))
}

// Validate refuses a release that cannot be written.
func (r Release) Validate() error {
	if r != 0 && r != Release17 && r != Release18 {
		return unknownRelease(r.String())
	}
	return nil
}

func unknownRelease(number string) error {
	return fmt.Errorf("unknown release %q: use 17, or 18 for that and any later one", number)
}

// Has reports whether a client of this release knows a kind of trigger.
func (r Release) Has(kind TriggerKind) bool {
	return r != Release17 || !slices.Contains(triggersOfRelease18, kind)
}

var triggersOfRelease18 = []TriggerKind{
	TriggerEnterNRCell, TriggerExitNRCell, TriggerAnyRAT, TriggerAdaptive,
	TriggerAnyMBSArea, TriggerEnterMBSArea, TriggerExitMBSArea,
	TriggerAny5GTrackingArea, TriggerEnter5GTrackingArea, TriggerExit5GTrackingArea,
}

// CheckTriggers names the first trigger of a configuration that this release does not have.
func (r Release) CheckTriggers(c *Configuration) error {
	return each(c.allTriggers(), func(t Trigger) error {
		return unless(r.Has(t.Kind), string(t.Kind), "Rel-17 has no such trigger")
	})
}

// Marshal writes a document for a reader of this release, or says which rule it breaks. Location elements that the
// release lacks are left out.
func (r Release) Marshal(doc Document) ([]byte, error) {
	if err := doc.validate(); err != nil {
		return nil, err
	}
	w := newWriter(r)
	doc.write(w)
	return w.result()
}
