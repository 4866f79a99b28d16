package xmlschema

import "errors"

// The classes of fault. Every error of Parse, Marshal and Check matches one of them with errors.Is.
var (
	// ErrInvalid is a malformed document, a missing mandatory element or a value out of range.
	ErrInvalid = errors.New("invalid document")
	// ErrLimit is a document that is too deep, or has too many or too long values.
	ErrLimit = errors.New("document past a limit")
	// ErrNoTarget is a flow that names nobody. TS 24.379 gives it an answer of its own.
	ErrNoTarget = errors.New("no target")
	// ErrEncrypted is an identity, token or indication that came encrypted. It too has an answer of its own.
	ErrEncrypted = errors.New("encrypted value")
)

// Limits on one document.
const (
	maxDepth      = 64
	maxTargets    = 10_000
	maxSets       = 1_000   // location sets in one report
	maxRepeats    = 64      // triggering events, identities or neighbouring cells in one report
	maxText       = 512     // bytes in an identity, a label or an ID
	maxEncrypted  = 4 << 10 // bytes in one encrypted value
	maxAttributes = 64      // on one element
	maxName       = 256     // bytes in an element's name or a namespace

	// maxEncryptedDepth leaves room for a relay to nest the value deeper than it came.
	maxEncryptedDepth = 16
)

// fault names the place and the cause. It never quotes a coordinate, because errors reach logs.
type fault struct {
	class  error
	place  string
	reason string
}

func (f *fault) Error() string { return f.place + ": " + f.reason }
func (f *fault) Unwrap() error { return f.class }

func invalid(place, reason string) error { return &fault{ErrInvalid, place, reason} }
func missing(place, what string) error   { return invalid(place, what+" is missing") }
func tooMuch(place, reason string) error { return &fault{ErrLimit, place, reason} }

// first returns the first fault, so that an answer names one cause.
func first(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
