package inbound

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/lms/internal/core"
	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
)

// Accept answers 200 with the request's warnings, or goes on to the next flow of its document.
func (req *Request) Accept(header ...sip.Field) {
	if req.nextFlow != nil {
		req.nextFlow()
		return
	}
	req.Incoming.Accept(append(header, req.warnings...)...)
}

// Warn has the 200 tell the sender of something that will not work as it meant.
func (req *Request) Warn(cause string) {
	req.warnings = append(slices.Clip(req.warnings), mcsip.Caution(req.Rules.Self, cause))
}

// TellOfIgnored names what could not be read of a message to its sender, the log and the counters. It takes the lock.
func (req *Request) TellOfIgnored() {
	if len(req.Ignored) == 0 {
		return
	}
	req.warnings = req.Cautions(req.Rules.Self)
	req.rt.Locked(func() { req.rt.Count(core.CountIgnored) })
	req.rt.NoisyLog.Warn().Str("sender", string(req.Party.ID())).Strs("ignored", req.IgnoredInShort()).Msg("a part of a message cannot be read")
}

// Hold keeps something for the request: release is called once Commit has answered it, or else by Release.
func (req *Request) Hold(release func()) { req.release = release }

// Release lets go of what is held, unless a commit has taken that over.
func (req *Request) Release() {
	if release := req.release; release != nil {
		req.release = nil
		release()
	}
}

// Commit makes records last on behalf of the request. Once they are applied it calls answer, under the lock, so that no
// NOTIFY can go before the answer does. If they cannot be committed, the request gets 503.
func (req *Request) Commit(answer func(), records ...*journal.Record) error {
	release := req.release
	err := req.rt.Append(func(failure error) {
		if release != nil {
			defer release()
		}
		if failure != nil {
			req.rt.Count(core.CountUncommitted)
			req.Refuse(core.NotCommitted(failure))
			return
		}
		answer()
	}, records...)
	if err != nil {
		req.Release()
		return core.NotCommitted(err)
	}
	req.release = nil
	return nil
}

// RefuseAudited refuses the request once the attempt is on record.
func (req *Request) RefuseAudited(audit *journal.Audit, refusal error) error {
	return req.Commit(func() { req.Refuse(refusal) }, &journal.Record{Audit: audit})
}
