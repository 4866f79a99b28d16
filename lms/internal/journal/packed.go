package journal

import (
	"encoding/binary"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// Packed is a user's devices in their stored form. The server keeps them so between reports, because that takes a third
// of the memory and gives the garbage collector nothing to follow. It is never changed.
type Packed struct {
	data   []byte // the stored form, and then each device's connection, which is not stored
	stored int32
	count  int32
	oldest int64 // the earliest time of receipt in it, in seconds
}

var scratches = sync.Pool{New: func() any { return new([]byte) }}

// Pack encodes devices.
func Pack(devices []Device) Packed {
	if len(devices) == 0 {
		return Packed{}
	}
	scratch := scratches.Get().(*[]byte)
	defer scratches.Put(scratch)
	*scratch = appendDevices((*scratch)[:0], devices)
	p, _ := packedFrom(*scratch) // it reads what was just written
	for i, device := range devices {
		binary.LittleEndian.PutUint64(p.data[int(p.stored)+8*i:], uint64(device.Source.Connection))
	}
	return p
}

// packedFrom copies a stored value, and reads only its times.
func packedFrom(value []byte) (p Packed, err error) {
	oldest := endOfTime
	earlier := func(t time.Time) { oldest = min(oldest, t.Unix()) }
	for list := (decoder{data: value, err: &err}); list.next(); p.count++ {
		for d := list.nested(); d.next(); {
			switch d.field {
			case 2, 3:
				for fix := d.nested(); fix.next(); {
					if fix.field == 6 {
						earlier(fix.time())
					}
				}
			case 4:
				earlier(d.time())
			}
		}
	}
	p.data, p.stored, p.oldest = make([]byte, len(value)+8*int(p.count)), int32(len(value)), oldest
	copy(p.data, value)
	return p, err
}

const endOfTime = int64(1<<63 - 1)

// Len returns the number of devices.
func (p Packed) Len() int { return int(p.count) }

// MayPrecede reports whether anything in it may have been received before a time.
func (p Packed) MayPrecede(t time.Time) bool { return p.count > 0 && p.oldest <= t.Unix() }

// Unpack returns a copy of the devices.
func (p Packed) Unpack() []Device {
	devices, _ := decodeDevices(p.data[:p.stored]) // Pebble has checked it, and packedFrom its outline
	for i := range devices {
		devices[i].Source.Connection = sip.ConnectionID(binary.LittleEndian.Uint64(p.data[int(p.stored)+8*i:]))
	}
	return devices
}
