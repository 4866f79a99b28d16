package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"google.golang.org/protobuf/encoding/protowire"
)

// A record's first byte says how the rest is encoded. Fixes are nearly all of the log, so they take the protocol
// buffer wire format; the rest take JSON. Both skip fields that they do not know.
const (
	encodedFix  = 'f'
	encodedJSON = 'j'
)

func appendRecord(out []byte, record *Record) ([]byte, error) {
	if record.Fix != nil {
		e := encoder(append(out, encodedFix))
		e.fix(record.Fix)
		return e, nil
	}
	text, err := json.Marshal(record)
	return append(append(out, encodedJSON), text...), err
}

func decodeRecord(seq Seq, value []byte) (record *Record, err error) {
	switch {
	case len(value) > 0 && value[0] == encodedFix:
		d := decoder{data: value[1:], err: &err}
		fix := d.fix()
		record = &Record{Time: fix.Received, Fix: fix}
	case len(value) > 0 && value[0] == encodedJSON:
		record = &Record{}
		err = json.Unmarshal(value[1:], record)
	default:
		err = errors.New("unknown encoding")
	}
	if err != nil {
		return nil, fmt.Errorf("record %d is damaged: %w", seq, err)
	}
	record.Seq = seq
	return record, nil
}

type field = protowire.Number

// encoder appends fields. It leaves out zero values, except through always.
type encoder []byte

func (e *encoder) always(f field, n uint64) {
	*e = protowire.AppendVarint(protowire.AppendTag(*e, f, protowire.VarintType), n)
}

func (e *encoder) number(f field, n uint64) {
	if n != 0 {
		e.always(f, n)
	}
}

func (e *encoder) flag(f field, set bool) { e.number(f, protowire.EncodeBool(set)) }

func (e *encoder) text(f field, text string) {
	if text != "" {
		*e = protowire.AppendString(protowire.AppendTag(*e, f, protowire.BytesType), text)
	}
}

// nested writes content in place, and then makes room for its length.
func (e *encoder) nested(f field, content func()) {
	*e = protowire.AppendTag(*e, f, protowire.BytesType)
	start := len(*e)
	content()
	length := uint64(len(*e) - start)
	size := protowire.SizeVarint(length)
	*e = append(*e, make([]byte, size)...)
	copy((*e)[start+size:], (*e)[start:])
	protowire.AppendVarint((*e)[:start], length)
}

func (e *encoder) time(f field, t time.Time) {
	if !t.IsZero() {
		e.nested(f, func() {
			e.number(1, protowire.EncodeZigZag(t.Unix()))
			e.number(2, uint64(t.Nanosecond()))
		})
	}
}

func texts[T ~string](e *encoder, f field, list []T) {
	for _, item := range list {
		e.text(f, string(item))
	}
}

// decoder steps through fields. After next, field and one of number and bytes are set.
type decoder struct {
	data []byte
	err  *error

	field  field
	number uint64
	bytes  []byte
}

func (d *decoder) next() bool {
	if len(d.data) == 0 || *d.err != nil {
		return false
	}
	f, kind, n := protowire.ConsumeTag(d.data)
	if n >= 0 {
		d.field = f
		d.data = d.data[n:]
		d.number = 0
		d.bytes = nil
		if kind == protowire.VarintType {
			d.number, n = protowire.ConsumeVarint(d.data)
		} else {
			d.bytes, n = protowire.ConsumeBytes(d.data)
		}
	}
	if n < 0 {
		*d.err = protowire.ParseError(n)
		return false
	}
	d.data = d.data[n:]
	return true
}

// seek steps to the next field of a number.
func (d *decoder) seek(f field) bool {
	for d.next() {
		if d.field == f {
			return true
		}
	}
	return false
}

func (d *decoder) nested() *decoder { return &decoder{data: d.bytes, err: d.err} }

func (d *decoder) time() time.Time {
	var seconds, nanoseconds int64
	for in := d.nested(); in.next(); {
		switch in.field {
		case 1:
			seconds = protowire.DecodeZigZag(in.number)
		case 2:
			nanoseconds = int64(in.number)
		}
	}
	return time.Unix(seconds, nanoseconds).UTC()
}

// pair reads a nested message of two texts.
func (d *decoder) pair() (first, second string) {
	for in := d.nested(); in.next(); {
		switch in.field {
		case 1:
			first = string(in.bytes)
		case 2:
			second = string(in.bytes)
		}
	}
	return first, second
}

func (e *encoder) pair(f field, first, second string) {
	if first != "" {
		e.nested(f, func() {
			e.text(1, first)
			e.text(2, second)
		})
	}
}
