package lms

import (
	"errors"
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/journal"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Fix is a report that a server has stored.
type Fix struct {
	User      sip.Identity
	Received  time.Time
	Claimed   time.Time // the report's own time, if that lay in the future and the time of receipt took its place
	Recovered bool      // it came as history, and was never live
	Report    *xmlschema.Report
}

// AuditEntry says who asked for whose location, and what was decided.
type AuditEntry struct {
	Time      time.Time
	Requester sip.Identity
	Client    string        // the address that read over HTTP, or "in-process"; the requester is then the server itself
	Action    string        // of the policy; or cancel, log-on, erase, or what was read over HTTP
	Owner     sip.Identity  // of the subscription, for cancel-others
	Via       xmlschema.URI // the group or alias whose members Allowed and Refused list, if any
	Allowed   []xmlschema.URI
	Refused   []xmlschema.URI
}

// ReadFixes visits the fixes in the data folder of a server that is not running: one user's in the order of
// measurement or, if user is empty, everyone's in the order of receipt.
func ReadFixes(data string, user sip.Identity, visit func(Fix) error) error {
	visitFix := func(f *journal.Fix) error {
		if f == nil {
			return nil
		}
		return visit(Fix{f.User, f.Received, f.Claimed, f.Recovered, &f.Report})
	}
	return readStore(data, func(store *journal.Store) error {
		if user != "" {
			return store.History(user, visitFix)
		}
		return store.Records(0, func(r *journal.Record) error { return visitFix(r.Fix) })
	})
}

// ReadAudit visits, in order, the audit entries in the data folder of a server that is not running.
func ReadAudit(data string, visit func(AuditEntry) error) error {
	return readStore(data, func(store *journal.Store) error {
		return store.Records(0, func(r *journal.Record) error {
			if r.Audit == nil {
				return nil
			}
			return visit(auditEntry(r))
		})
	})
}

func auditEntry(r *journal.Record) AuditEntry {
	a := r.Audit
	return AuditEntry{r.Time.UTC(), a.Requester, a.Client, string(a.Action), a.Owner, a.Via, a.Allowed, a.Refused}
}

func readStore(data string, read func(*journal.Store) error) error {
	store, err := journal.Open(journal.Options{Dir: data, ReadOnly: true})
	if err != nil {
		return err
	}
	return errors.Join(read(store), store.Close())
}
