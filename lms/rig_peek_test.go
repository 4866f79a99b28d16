package lms

import (
	"reflect"
	"strings"

	"github.com/mcxloc/mcxloc/lms/internal/directory"
	"github.com/mcxloc/mcxloc/sip"
)

// peek returns a private field of one of the server's packages, by a path such as "pushes.byDevice". The owner is a
// pointer, or what an earlier peek has returned.
func peek[T any](owner T, path string) reflect.Value {
	v, isValue := any(owner).(reflect.Value)
	if !isValue {
		v = reflect.ValueOf(owner)
	}
	for name := range strings.SplitSeq(path, ".") {
		v = reflect.Indirect(v).FieldByName(name)
	}
	return v
}

// field makes what peek has returned usable, and panics if it is of another type.
func field[T any](v reflect.Value) *T {
	return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Interface().(*T)
}

func logonsAt(s *Server, identity sip.Identity) directory.Logons {
	return (*field[map[sip.Identity]directory.Logons](peek(s.registry, "logons")))[identity]
}
