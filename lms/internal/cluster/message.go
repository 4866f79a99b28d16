package cluster

import (
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
)

// A message is a byte that says how the rest is packed, and then the ID and the records. This is part of the stored
// format, and so is the way in which records are numbered.
const (
	packedPlain   = 'p'
	packedDeflate = 'z'

	processLength = 12
	idLength      = processLength + 16

	recordBits = 12
	maxRecords = 1 << recordBits

	headerRoom  = 1 << 10 // max_payload counts NATS's headers too
	maxUnpacked = 64 << 20
)

func messageID(process string, number uint64) string { return fmt.Sprintf("%s%016x", process, number) }

// seqOf follows from the stream alone, so every node gives a record the same number.
func (c *charter) seqOf(position uint64, index int) journal.Seq {
	return c.base + journal.Seq(position<<recordBits) + journal.Seq(index)
}

func (c *charter) positionOf(seq journal.Seq) uint64 { return uint64(seq-c.base) >> recordBits }

// packed joins the parts, and compresses only what would not fit otherwise.
func (n *Node) packed(parts ...[]byte) ([]byte, error) {
	data := slices.Concat(append([][]byte{{packedPlain}}, parts...)...)
	room := int(n.conn.MaxPayload()) - headerRoom
	if len(data) <= room || room < 0 { // without a connection there is no limit to know
		return data, nil
	}
	out := bytes.NewBuffer([]byte{packedDeflate})
	w, _ := flate.NewWriter(out, flate.DefaultCompression) // the level is valid, and a buffer takes everything
	_, _ = w.Write(data[1:])
	_ = w.Close()
	if out.Len() > room || len(data) > maxUnpacked {
		return nil, ErrTooLarge
	}
	return out.Bytes(), nil
}

func unpacked(data []byte) ([]byte, error) {
	switch {
	case len(data) > 0 && data[0] == packedPlain:
		return data[1:], nil
	case len(data) > 0 && data[0] == packedDeflate:
		return io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data[1:])), maxUnpacked))
	}
	return nil, errors.New("it is packed in an unknown way")
}
