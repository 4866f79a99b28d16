package sip

import (
	"hash/maphash"
	"sync"
	"time"
)

// maxAnswered is a generation of the record of answers: 32 s at 15,000 requests a second.
const maxAnswered = 500_000

// maxPendingBytes bounds the size of the requests that await an answer.
const maxPendingBytes = 256 << 20

// transactionKey is a hash of what a retransmission repeats. The body counts too, so that a test tool which reuses
// its branch loses nothing.
type transactionKey [2]uint64

// answer is what is needed to answer a request again. The rest is copied from the retransmission.
type answer struct {
	status Status
	header Header
}

// plainOK is shared, so that the record of a usual transaction is its key and one pointer.
var plainOK = &answer{status: StatusOK}

// serverTransactions sees that each request is handled once (RFC 3261 17.2.2).
type serverTransactions struct {
	seeds      [2]maphash.Seed
	maxPending int

	mu       sync.Mutex
	pending  map[transactionKey]int // the size of each
	bytes    int
	answered *cache[transactionKey, *answer]
}

func (t *serverTransactions) init(timerJ time.Duration, maxPending int) {
	t.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	t.maxPending = maxPending
	t.pending = map[transactionKey]int{}
	t.answered = newCache[transactionKey, *answer](timerJ, maxAnswered)
}

func (t *serverTransactions) keyOf(m *message, top via) (key transactionKey) {
	for i, seed := range t.seeds {
		var h maphash.Hash
		h.SetSeed(seed)
		for _, part := range []string{top.text, m.header.Get("From"), m.header.Get("Call-ID"), m.header.Get("CSeq")} {
			_, _ = h.WriteString(part)
			_ = h.WriteByte(0)
		}
		_, _ = h.Write(m.body)
		key[i] = h.Sum64()
	}
	return key
}

type admission uint8

const (
	admitted admission = iota
	repeated
	shed
)

// admit also returns the earlier answer to a repeated request, if there is one yet.
func (t *serverTransactions) admit(key transactionKey, size int) (admission, *answer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, pending := t.pending[key]
	if earlier, ok := t.answered.get(key); ok || pending {
		return repeated, earlier
	}
	if len(t.pending) >= t.maxPending || t.bytes+size > maxPendingBytes {
		return shed, nil
	}
	t.pending[key], t.bytes = size, t.bytes+size
	return admitted, nil
}

// crowded reports whether only the last quarter is left, which is kept for urgent requests.
func (t *serverTransactions) crowded() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return 4*len(t.pending) >= 3*t.maxPending || t.bytes >= maxPendingBytes/4*3
}

func (t *serverTransactions) knows(key transactionKey) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	_, pending := t.pending[key]
	_, answered := t.answered.get(key)
	return pending || answered
}

func (t *serverTransactions) complete(key transactionKey, a *answer, remember bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bytes -= t.pending[key]
	delete(t.pending, key)
	if remember {
		t.answered.put(key, a)
	}
}
