package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// The keys. A fix's ID is its time of measurement and a hash of its text, so to write it twice is to write it once.
const (
	prefixFix  = 'f' // ID: the report's XML
	prefixHeld = 'h' // ID: the same, while its live report is under way
	prefixRank = 'r' // rank, ID: nothing

	keyTotals        = "mtotals"
	keyConfiguration = "mconfiguration"
)

// rank is the order in which fixes give way when the store is full.
type rank byte

const (
	acknowledged rank = iota
	ordinary
	emergency
	ranks
)

// Fix is a report as it is stored. Neither may be changed once the store has it.
type Fix struct {
	Report *xmlschema.Report
	id     []byte
	text   []byte
}

func (f *Fix) encode() (err error) {
	if f.id != nil {
		return nil
	}
	if f.text, err = xmlschema.Marshal(f.Report); err == nil {
		hash := sha256.Sum256(f.text)
		f.id = append(timeKey(f.Report.Location.Time), hash[:8]...)
	}
	return err
}

func decode(id, text []byte) (*Fix, error) {
	doc, _, err := xmlschema.Parse("", text)
	report, ok := doc.(*xmlschema.Report)
	if !ok {
		return nil, fmt.Errorf("the fix %x cannot be read: %w", id, cmp.Or(err, errors.New("it is no report")))
	}
	return &Fix{report, slices.Clone(id), slices.Clone(text)}, nil
}

// rank is the fix's until it is acknowledged.
func (f *Fix) rank() rank {
	if f.Report.Emergency {
		return emergency
	}
	return ordinary
}

const signBit = 1 << 63

// timeKey sorts as the times do, in every year.
func timeKey(t time.Time) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint64(nil, uint64(t.Unix())^signBit), uint32(t.Nanosecond()))
}

func timeIn(id []byte) time.Time {
	return time.Unix(int64(binary.BigEndian.Uint64(id)^signBit), int64(binary.BigEndian.Uint32(id[8:]))).UTC()
}

func key(prefix byte, id []byte) []byte { return append([]byte{prefix}, id...) }

func (r rank) key(id []byte) []byte { return append([]byte{prefixRank, byte(r)}, id...) }
