package journal

import (
	"bytes"
	"encoding/binary"
	"math"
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
	span
}

// span is what must be known of the times in a Packed without unpacking it.
type span struct {
	oldest int64 // the earliest time of receipt, in seconds
	newest int64 // the latest time of measurement, in microseconds and rounded up
}

var noSpan = span{math.MaxInt64, math.MinInt64}

func (s *span) received(t time.Time) {
	if !t.IsZero() {
		s.oldest = min(s.oldest, t.Unix())
	}
}

func (s *span) measured(t time.Time) {
	if !t.IsZero() {
		s.newest = max(s.newest, t.Add(time.Microsecond-1).UnixMicro())
	}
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
	p := Packed{stored: int32(len(*scratch)), count: int32(len(devices)), span: noSpan}
	for _, device := range devices {
		*scratch = binary.LittleEndian.AppendUint64(*scratch, uint64(device.Source.Connection))
		p.received(device.Heard)
		for _, fix := range []*Fix{device.Position, device.Later} {
			if fix != nil {
				p.received(fix.Received)
				p.measured(fix.Report.Location.Time)
			}
		}
	}
	p.data = bytes.Clone(*scratch)
	return p
}

// packedFrom copies a stored value, and reads only its times.
func packedFrom(value []byte) (p Packed, err error) {
	p.span = noSpan
	for list := (decoder{data: value, err: &err}); list.next(); p.count++ {
		for d := list.nested(); d.next(); {
			switch d.field {
			case 2, 3:
				p.addFix(d.nested())
			case 4:
				p.received(d.time())
			}
		}
	}
	p.data, p.stored = make([]byte, len(value)+8*int(p.count)), int32(len(value))
	copy(p.data, value)
	return p, err
}

func (s *span) addFix(fix *decoder) {
	for fix.next() {
		switch fix.field {
		case 6:
			s.received(fix.time())
		case 8:
			if report := fix.nested(); report.seek(11) {
				if location := report.nested(); location.seek(1) {
					s.measured(location.time())
				}
			}
		}
	}
}

// Len returns the number of devices.
func (p Packed) Len() int { return int(p.count) }

// MayPrecede reports whether anything in it may have been received before a time.
func (p Packed) MayPrecede(t time.Time) bool { return p.count > 0 && p.oldest <= t.Unix() }

// OutdatedBy reports whether it holds just the device of a fix, and only what was measured before that.
func (p Packed) OutdatedBy(fix *Fix) bool {
	if p.count != 1 || fix.Report.Location.Time.UnixMicro() < p.newest {
		return false
	}
	var err error
	list := decoder{data: p.data, err: &err}
	list.next()
	device := list.nested()
	return device.seek(1) && DeviceID(device.bytes) == fix.Device
}

// Unpack returns a copy of the devices.
func (p Packed) Unpack() []Device {
	devices, _ := decodeDevices(p.data[:p.stored]) // Pebble has checked it, and packedFrom its outline
	for i := range devices {
		devices[i].Source.Connection = sip.ConnectionID(binary.LittleEndian.Uint64(p.data[int(p.stored)+8*i:]))
	}
	return devices
}
