package xmlschema

import (
	"fmt"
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

// Marshal writes a document for a reader of this release, or says which rule it breaks.
func (r Release) Marshal(doc Document) ([]byte, error) {
	if err := doc.validate(); err != nil {
		return nil, err
	}
	w := newWriter(r)
	doc.write(w)
	return w.result()
}
