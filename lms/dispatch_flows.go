package lms

import (
	"slices"

	"github.com/mcxloc/mcxloc/internal/mcsip"
	"github.com/mcxloc/mcxloc/sip"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// Accept answers 200 with the call's warnings, or goes on to the next flow of its document.
func (c *call) Accept(header ...sip.Field) {
	if c.nextFlow != nil {
		c.nextFlow()
		return
	}
	c.Incoming.Accept(append(header, c.warnings...)...)
}

// warn has the 200 tell the sender of something that will not work as it meant.
func (s *Server) warn(c *call, cause string) {
	c.warnings = append(slices.Clip(c.warnings), mcsip.Caution(s.config.Identity, cause))
}

// tellOfIgnored names what could not be read of a message to its sender, the log and the counters.
func (s *Server) tellOfIgnored(c *call) {
	if len(c.Ignored) == 0 {
		return
	}
	c.warnings = c.Cautions(s.config.Identity)
	s.locked(func() { s.count(countIgnored) })
	s.noisyLog.Warn().Str("sender", string(c.sender.id())).Strs("ignored", c.IgnoredInShort()).Msg("a part of a message cannot be read")
}

// serveFlows serves the flows of one document in turn, reports first, and answers 200 once all are accepted. A client's
// reports are committed together, so that none is stored if one is refused.
func (s *Server) serveFlows(c *call, flows []xmlschema.Document) error {
	var reports []*xmlschema.Report
	for _, flow := range flows {
		if report, ok := flow.(*xmlschema.Report); ok && c.sender.partner == nil {
			reports = append(reports, report)
		}
	}
	part := *c
	part.Flow = flows[0]
	if rest := flows[max(len(reports), 1):]; len(rest) > 0 {
		part.nextFlow = func() {
			c.warnings = part.warnings
			s.spawn(func() {
				if err := s.serveFlows(c, rest); err != nil {
					c.Refuse(err)
				}
			})
		}
	}
	if len(reports) > 0 {
		return s.report(&part, reports...)
	}
	return s.serveOneFlow(&part)
}
