package trigger

import (
	"github.com/mcxloc/mcxloc/xmlschema"
)

// value is what clone copies. The engine shares no memory with its owner, who may hand a result to another goroutine.
type value interface {
	xmlschema.Point | xmlschema.Velocity | ~uint8 | ~int16
}

func clone[T value](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
