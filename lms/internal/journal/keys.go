package journal

import (
	"encoding/binary"
)

// table is the first byte of a key. Numbers in keys are big-endian, so that keys sort as they do.
type table byte

const (
	tableMeta          table = 'm' // name → number
	tableLog           table = 'l' // seq → record
	tableHistory       table = 'h' // user, 0, place → seq
	tableAudit         table = 'u' // seq → nothing, for each record with an audit entry
	tableDevices       table = 'd' // user → devices
	tableContacts      table = 'c' // user → contacts
	tableSubscriptions table = 's' // dialog → subscription
	tableBacklogs      table = 'b' // dialog → fixes and departures owed
	tableMembers       table = 'r' // group or alias → members
	tableTriggers      table = 't' // requester and target → standing trigger
	tableExports       table = 'x' // requester and target → what its partner has been told
	tableTemporaries   table = 'y' // user and device → temporary configuration
	tableLogons        table = 'a' // SIP identity → log-ons
	tableShards        table = 'n' // shard → who holds it
	tableErasures      table = 'e' // seq → IDs, for each erasure that this node has yet to carry out
)

var (
	keyFormat  = key(tableMeta, "format")
	keyApplied = key(tableMeta, "applied")
	keyReplica = key(tableMeta, "replica")
)

func key[T ~string](t table, name T) []byte { return append([]byte{byte(t)}, name...) }

func logKey(seq Seq) []byte { return seqKey(tableLog, seq) }

func seqKey(t table, seq Seq) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 9), byte(t)), uint64(seq))
}

// seqIn reads the seq that ends a log key, or is the value of a history key.
func seqIn(key []byte) Seq { return Seq(binary.BigEndian.Uint64(key[len(key)-8:])) }
