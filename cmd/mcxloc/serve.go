package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/mcxloc/mcxloc/sip"
)

// serverFlags are those of both servers.
type serverFlags struct {
	Config string        `placeholder:"FILE" help:"The configuration file. Without one, this is a lab server on loopback that permits everything."`
	Check  bool          `help:"Only validate the file."`
	Listen []sip.Address `placeholder:"ADDRESS" help:"Listen here, whatever the file says. A lab server's default is udp://127.0.0.1:${port},tcp://127.0.0.1:${port}."`
	Data   string        `placeholder:"DIR" help:"Keep the store here, whatever the file says. The default is ${data}."`
	traceFlags
}

func (f *serverFlags) Validate() error {
	if f.Check && f.Config == "" {
		return errors.New("--check needs --config")
	}
	return nil
}

func (f *serverFlags) printChecked(in *invocation) error {
	_, err := fmt.Fprintln(in.stdout, f.Config+": ok")
	return err
}

func logNotes(in *invocation, notes []string) {
	for _, note := range notes {
		in.log.Warn().Msg(note)
	}
}

type runningServer interface {
	Addresses() []sip.Address
	Close() error
}

// serve keeps a server running until the command is ended. It calls reload on each SIGHUP.
func serve(in *invocation, identity sip.Identity, server runningServer, reload func() (deferred []string, err error)) error {
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)
	var addresses []string
	for _, address := range server.Addresses() {
		addresses = append(addresses, address.String())
	}
	in.log.Info().Str("identity", string(identity)).Strs("listen", addresses).Msg("serving")
	for {
		select {
		case <-in.ctx.Done():
			in.log.Info().Msg("stopping")
			return server.Close()
		case <-hangUps:
		}
		deferred, err := reload()
		if len(deferred) > 0 {
			in.log.Warn().Strs("keys", deferred).Msg("these have changed, and count only after a restart")
		}
		if err != nil {
			in.log.Error().Err(err).Msg("not reloaded: the old configuration stays in force")
		} else {
			in.log.Info().Msg("reloaded")
		}
	}
}
