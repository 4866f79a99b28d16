package fleet

import (
	"math/bits"
	"time"
)

// Each doubling of the latency has 128 buckets, so none is wider than 0.8 % of what it holds.
const precisionBits = 7

// histogram holds any number of latencies in 58 KiB.
type histogram struct {
	buckets [(64 - precisionBits) << precisionBits]int
	total   int
	longest time.Duration
}

func (h *histogram) add(d time.Duration) {
	d = max(d, 0)
	shift := max(bits.Len64(uint64(d))-precisionBits-1, 0)
	h.buckets[shift<<precisionBits+int(d>>shift)]++
	h.total++
	h.longest = max(h.longest, d)
}

// percentile is by nearest rank, and gives the top of the bucket, so that it never understates.
func (h *histogram) percentile(perMille int) time.Duration {
	rank := (int64(h.total)*int64(perMille) + 999) / 1000
	for i, count := range &h.buckets {
		if rank -= int64(count); rank <= 0 {
			shift := max(i>>precisionBits-1, 0)
			return min(time.Duration(i-shift<<precisionBits+1)<<shift-1, h.longest)
		}
	}
	return h.longest
}
