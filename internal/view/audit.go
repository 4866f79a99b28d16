package view

import (
	"fmt"
	"strings"
	"time"

	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// AuditEntry is an entry of the audit record. Its JSON fields are a promise to users' programs.
type AuditEntry struct {
	Time      time.Time       `json:"time"`
	Requester sip.Identity    `json:"requester"`
	Client    string          `json:"client,omitempty"` // the address that read over HTTP
	Action    string          `json:"action"`
	Owner     sip.Identity    `json:"owner,omitempty"`
	Via       xmlschema.URI   `json:"via,omitempty"`
	Allowed   []xmlschema.URI `json:"allowed,omitempty"`
	Refused   []xmlschema.URI `json:"refused,omitempty"`
}

// Audit prints an audit entry.
func (p *Printer) Audit(e AuditEntry) {
	const row = "%-20s %-26s %-14s %s"
	e.Time = e.Time.UTC()
	var decisions []string
	if e.Client != "" {
		decisions = append(decisions, "over HTTP from "+e.Client)
	}
	if e.Owner != "" {
		decisions = append(decisions, "owner "+string(e.Owner))
	}
	if e.Via != "" {
		decisions = append(decisions, "via "+string(e.Via))
	}
	if len(e.Allowed) > 0 {
		decisions = append(decisions, "allowed "+join(e.Allowed, " "))
	}
	if len(e.Refused) > 0 {
		decisions = append(decisions, "refused "+join(e.Refused, " "))
	}
	line(p, struct {
		Type string `json:"type"`
		AuditEntry
	}{"audit", e},
		fmt.Sprintf(row, "TIME (UTC)", "REQUESTER", "ACTION", "DECISION"),
		fmt.Sprintf(row, e.Time.Format(time.DateTime), e.Requester, e.Action, strings.Join(decisions, "; ")))
}
