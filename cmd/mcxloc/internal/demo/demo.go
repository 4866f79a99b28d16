// Package demo runs every role on loopback and narrates each procedure. All that it prints of the result has come
// over a socket, and a step fails if that is not what the procedure should give.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/sip"
)

const stepLimit = 20 * time.Second

// step is one procedure.
type step struct {
	title string
	run   func(*stage, context.Context) error
}

// Run plays the steps and then, unless once is set, keeps the roles running until the context ends. The tap may
// be nil.
func Run(ctx context.Context, out io.Writer, log zerolog.Logger, tap func(sip.Packet), once bool) (err error) {
	s, err := newStage(out, log)
	if err != nil {
		return err
	}
	s.config.Tap, s.config.Trace = onceEach(tap), s.config.Trace || tap != nil
	defer func() { err = errors.Join(err, s.close()) }()

	if err := s.play(ctx); err != nil {
		return err
	}
	if !once {
		server := s.server.Addresses()[overTCP].String()
		s.say("\nThe servers and the radios keep running until Ctrl-C. See them on the map at\n\n  " + s.server.Console() +
			"\n\nor try in another terminal:\n\n" +
			"  go run ./cmd/mcxloc lmc watch ana ben --server " + server + "\n" +
			"  go run ./cmd/mcxloc lmc locate --group grp-fire --refresh --json --server " + server)
		<-ctx.Done()
	}
	return nil
}

func (s *stage) play(ctx context.Context) error {
	s.say("mcxloc demo: real SIP on loopback. The people and their tracks are made up.")
	for i, step := range steps {
		s.say(fmt.Sprintf("\n%d. %s", i+1, step.title))
		limited, cancel := context.WithTimeout(ctx, stepLimit)
		err := step.run(s, limited)
		cancel()
		if err != nil {
			return fmt.Errorf("step %d failed: %w", i+1, err)
		}
	}
	s.say(fmt.Sprintf("\nAll %d steps passed.", len(steps)))
	return nil
}
