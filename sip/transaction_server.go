package sip

import (
	"hash/maphash"
	"sync"
	"time"

	"github.com/mcxloc/mcxloc/sip/internal/cache"
)

// maxAnswered is a generation of the record of answers: 32 s at 15,000 requests a second.
const maxAnswered = 500_000

// maxPendingBytes bounds the size of the requests that await an answer.
const maxPendingBytes = 256 << 20

// transactionKey is a hash of what a retransmission repeats.
type transactionKey struct {
	request requestKey
	via     uint64 // of the top Via, in which the copies of a forked request differ
}

// requestKey is the same for all copies of a request (RFC 3261 8.2.2.2). What it asks for counts too, so that a test
// tool which reuses its branch or its Call-ID loses nothing.
type requestKey [2]uint64

// pendingRequest is a request that awaits its answer.
type pendingRequest struct {
	via  uint64
	size int
}

// answeredRequest is a request that may still be retransmitted.
type answeredRequest struct {
	via    uint64
	answer *answer
}

// answer is what is needed to answer a request again. The rest is copied from the retransmission.
type answer struct {
	status Status
	header Header
}

// plainOK is shared, so that the record of a usual transaction is its key, a hash and one pointer.
var plainOK = &answer{status: StatusOK}

// serverTransactions sees that each request is handled once (RFC 3261 17.2.2).
type serverTransactions struct {
	seeds      [2]maphash.Seed
	maxPending int

	mu       sync.Mutex
	pending  map[requestKey]pendingRequest
	bytes    int
	answered *cache.Cache[requestKey, answeredRequest]
}

func (t *serverTransactions) init(timerJ time.Duration, maxPending int) {
	t.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	t.maxPending = maxPending
	t.pending = map[requestKey]pendingRequest{}
	t.answered = cache.New[requestKey, answeredRequest](timerJ, maxAnswered)
}

func (t *serverTransactions) keyOf(m *message, top via) transactionKey {
	key := transactionKey{via: maphash.String(t.seeds[0], top.text)}
	get := m.header.Get
	to := get("To")
	parts := append(make([]string, 0, 7), get("From"), to, get("Call-ID"), get("CSeq"))
	if _, inDialog := parameter(to, "tag"); inDialog { // only a request outside a dialog is forked
		parts = append(parts, top.text)
	} else if m.method != Message {
		parts = append(parts, get("Contact"), get("Path"), get("Expires"))
	}
	for i, seed := range t.seeds {
		var h maphash.Hash
		h.SetSeed(seed)
		for _, part := range parts {
			_, _ = h.WriteString(part)
			_ = h.WriteByte(0)
		}
		_, _ = h.Write(m.body)
		key.request[i] = h.Sum64()
	}
	return key
}

type admission uint8

const (
	admitted admission = iota
	repeated
	merged // a copy that has come by another way
	shed
)

// admit also returns the earlier answer to a repeated request, if there is one yet.
func (t *serverTransactions) admit(key transactionKey, size int) (admission, *answer) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if verdict, earlier := t.recognise(key); verdict != admitted {
		return verdict, earlier
	}
	if len(t.pending) >= t.maxPending || t.bytes+size > maxPendingBytes {
		return shed, nil
	}
	t.pending[key.request], t.bytes = pendingRequest{key.via, size}, t.bytes+size
	return admitted, nil
}

// recognise admits the copy of a request that was refused, since a proxy may try another way after a 503.
func (t *serverTransactions) recognise(key transactionKey) (admission, *answer) {
	pending, isPending := t.pending[key.request]
	earlier, isAnswered := t.answered.Get(key.request)
	switch {
	case isPending && pending.via == key.via:
		return repeated, nil
	case isAnswered && earlier.via == key.via:
		return repeated, earlier.answer
	case isPending, isAnswered && earlier.answer.status == StatusOK:
		return merged, nil
	}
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
	verdict, _ := t.recognise(key)
	return verdict != admitted
}

func (t *serverTransactions) complete(key transactionKey, a *answer, remember bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bytes -= t.pending[key.request].size
	delete(t.pending, key.request)
	if remember {
		t.answered.Put(key.request, answeredRequest{key.via, a})
	}
}
