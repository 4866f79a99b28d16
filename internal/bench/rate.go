//go:build linux

package main

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/mcxloc/mcxloc/sip"
)

// trial offers a server a rate for a time.
type trial func(rate int, length time.Duration) (outcome, error)

// holds says that every report got 200, at the rate, and that none had to be sent again.
func (o outcome) holds(length time.Duration) bool {
	return o.whole() == nil && o.retransmitted == 0 && o.took < length+length/50+time.Second/2
}

func (b *bench) highestRate() error {
	for _, transport := range b.transports {
		if b.delayRate > 0 {
			if err := b.latency(transport, b.delayRate); err != nil {
				return err
			}
			continue
		}
		ours, err := b.searchLMS(transport)
		if err != nil {
			return err
		}
		theirs, err := b.searchKamailio(transport)
		if err != nil {
			return err
		}
		ratio := float64(ours) / float64(theirs)
		b.row(fmt.Sprint("Highest loss-free rate, held for 60 s, ", transport), fmt.Sprintf("%d a second against %d: %.2f×", ours, theirs, ratio),
			"at least 1.5×", ratio >= 1.5)
		if err := b.latency(transport, ours/2); err != nil {
			return err
		}
	}
	return nil
}

// recovery is what the LMS gets after an overload, since it sheds readily for 5 s.
const recovery = 6 * time.Second

// searchLMS has one server take all trials, and so fill its store. Memory costs more the first time it is touched, so a
// load that is not judged comes first.
func (b *bench) searchLMS(transport sip.Transport) (int, error) {
	s, err := b.startLMS("rate-"+string(transport), "")
	if err != nil {
		return 0, err
	}
	defer s.discard()
	accepted, doubtful := 0, 0
	offer := func(transport sip.Transport, rate int, length time.Duration) (outcome, error) {
		o, err := b.offer(s.process, steady(transport, usualUsers, rate, length))
		// A report that was refused may be stored when it is sent again.
		accepted, doubtful = accepted+o.accepted, doubtful+min(o.retransmitted, o.sent-o.accepted)
		if err == nil && !o.holds(length) {
			time.Sleep(recovery)
		}
		return o, err
	}
	if _, err := offer(sip.TCP, 24_000, 9*time.Second); err != nil {
		return 0, err
	}
	rate, err := b.search("mcxloc", func(rate int, length time.Duration) (outcome, error) { return offer(transport, rate, length) })
	if err != nil {
		return 0, err
	}
	return rate, s.checkStoredBetween(accepted, accepted+doubtful)
}

// searchKamailio starts a server for each trial, because one that has been overloaded stays at half its speed. It touches
// its memory on the way up to the rate.
func (b *bench) searchKamailio(transport sip.Transport) (int, error) {
	return b.search("Kamailio", func(rate int, length time.Duration) (outcome, error) {
		k, err := b.startKamailio("report.cfg")
		if err != nil {
			return outcome{}, err
		}
		defer k.kill()
		for _, percent := range []int{50, 70, 85} {
			if _, err := b.offer(k, steady(transport, usualUsers, rate*percent/100, 2*time.Second)); err != nil {
				return outcome{}, err
			}
		}
		return b.offer(k, steady(transport, usualUsers, rate, length))
	})
}

// search halves the range in short trials, and then goes by tenths to the highest rate that holds for the full time.
func (b *bench) search(name string, try trial) (int, error) {
	const short = 3 * time.Second
	holds := func(rate int, length time.Duration) (bool, error) {
		o, err := try(rate, length)
		note(fmt.Sprintf("%s at %d a second: %d of %d in %.1f s, %d sent again, %.0f%% of the core",
			name, rate, o.accepted, o.sent, o.took.Seconds(), o.retransmitted, 100*o.cpu.Seconds()/o.took.Seconds()))
		return o.holds(length), err
	}
	const least, most = 500, 48_000
	low, high := 2*least, most
	for high > low+low/16 {
		rate := int(math.Sqrt(float64(low*high))) / 10 * 10
		switch held, err := holds(rate, short); {
		case err != nil:
			return 0, err
		case held:
			low = rate
		default:
			high = rate
		}
	}
	// What holds for seconds has a queue to fill, which a minute does not forgive.
	length, best, failed := time.Minute, 0, false
	if b.brief {
		length = 2 * short
	}
	for rate := low * 9 / 1000 * 100; rate >= least && rate <= most && (best == 0 || !failed); {
		switch held, err := holds(rate, length); {
		case err != nil:
			return 0, err
		case held:
			best, rate = rate, (rate*11+999)/1000*100
		default:
			failed, rate = true, rate*9/1000*100
		}
	}
	if best == 0 {
		return 0, fmt.Errorf("%s holds no rate", name)
	}
	return best, nil
}

// latency is from SIPp's writing a report to the subscriber's reading its NOTIFY. A tenth of the users have a
// subscription, as in the measure of scale. With all, half the highest rate would be more than one core can notify.
func (b *bench) latency(transport sip.Transport, rate int) error {
	const users = 10_000
	s, err := b.startLMS("latency-"+string(transport), "")
	if err != nil {
		return err
	}
	defer s.discard()
	d, err := newDesk(s.address(transport), false)
	if err != nil {
		return err
	}
	defer d.close()
	if err := b.followUsers(d, users/10); err != nil {
		return err
	}
	var delays []time.Duration
	sent := 0
	for range b.runs {
		d.p99()
		o, err := b.offerWhole(s.process, steady(transport, users, rate, b.length(sip.TCP)))
		if err = errors.Join(err, b.expect(d, o.byFirstTenth)); err != nil {
			return err
		}
		delays, sent = append(delays, d.p99()), sent+o.sent
	}
	note(fmt.Sprint("p99 of each run: ", delays))
	b.row(fmt.Sprintf("Report to NOTIFY at %d a second, %s", rate, transport), fmt.Sprintf("p99 %.1f ms", median(delays).Seconds()*1000),
		"under 20 ms", median(delays) < 20*time.Millisecond)
	return s.checkStored(sent)
}
