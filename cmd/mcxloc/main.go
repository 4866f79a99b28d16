// Command mcxloc is location management for 3GPP mission-critical services: two servers, a client and a demo.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"
	_ "time/tzdata" // for --time-zone on hosts without zone files

	"github.com/alecthomas/kong"
	"github.com/rs/zerolog"
	"golang.org/x/term"

	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/sip"
)

// The exit codes.
const (
	exitOK     = 0
	exitFailed = 1
	exitUsage  = 2
)

type commandLine struct {
	Demo        demoCommand        `cmd:"" help:"Start every role on loopback, and narrate each procedure as it runs."`
	LMS         lmsCommand         `cmd:"" name:"lms" set:"port=5060" help:"Run the location management server."`
	MSServer    msserverCommands   `cmd:"" name:"msserver" help:"Run the MC service server, or act in its name."`
	LMC         lmcCommands        `cmd:"" name:"lmc" help:"Run a location management client."`
	Decode      decodeCommand      `cmd:"" help:"Explain SIP messages, a SIPp log or a capture, and name each deviation."`
	Conformance conformanceCommand `cmd:"" help:"Test an LMS, a client or an MC service server with the SIPp suite."`
	Export      exportCommand      `cmd:"" help:"Print what a stopped server has stored."`
	Backup      backupCommand      `cmd:"" help:"Copy a running server's store."`
	Erase       eraseCommand       `cmd:"" help:"Remove one user's data from a server, running or stopped."`

	LogLevel string           `enum:"debug,info,warn,error" default:"info" placeholder:"LEVEL" help:"The least level to log: debug, info, warn or error (default ${default})."`
	Version  kong.VersionFlag `help:"Print the version."`
}

func (commandLine) Help() string {
	return example("mcxloc demo")
}

func example(lines ...string) string {
	text := "Example:\n"
	for _, line := range lines {
		text += "\n    " + line
	}
	return text
}

// invocation is what every command runs with.
type invocation struct {
	ctx      context.Context
	stdout   io.Writer
	stderr   io.Writer
	log      zerolog.Logger
	terminal io.Writer        // standard error if that is a terminal, or else nil
	tap      func(sip.Packet) // for --trace and --pcap, or else nil
}

// usageError is a fault in the command line that shows only once the command runs.
type usageError struct{ error }

func main() {
	if len(os.Args) > 1 && os.Args[1] == "lms" {
		relaxTimers()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal then ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	var cli commandLine
	done := false // help or the version has been printed
	parser := kong.Must(&cli,
		kong.Name("mcxloc"),
		kong.Description("Location management for 3GPP mission-critical services (TS 23.280 clause 10.9)."),
		kong.Vars{"version": version()},
		kong.Writers(stdout, stderr),
		kong.Exit(func(int) { done = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true}),
	)
	if len(args) == 0 {
		parser.Stdout = stderr
		_, _ = parser.Parse([]string{"--help"})
		return exitUsage
	}
	parsed, err := parser.Parse(args)
	if done {
		return exitOK
	}
	if err != nil {
		err = usageError{err}
	} else {
		err = runTraced(parsed, &invocation{ctx, stdout, stderr, newLogger(stderr, cli.LogLevel), ifTerminal(stderr), nil})
	}
	if err == nil {
		return exitOK
	}
	return printFailure(stderr, err)
}

// printFailure prints a failure on one line, with a hint where there is one, and returns the exit code.
func printFailure(stderr io.Writer, err error) int {
	_, _ = fmt.Fprintln(stderr, "mcxloc:", view.Plain(strings.ReplaceAll(err.Error(), "\n", "; ")))
	if errors.As(err, &usageError{}) {
		_, _ = fmt.Fprintln(stderr, "Add --help to see the usage and an example.")
		return exitUsage
	}
	refusal, ok := errors.AsType[*sip.Refusal](err)
	if ok && (refusal.Status == sip.StatusUnauthorized || refusal.Status == sip.StatusProxyAuthRequired) {
		_, _ = fmt.Fprintln(stderr, credentialHint(refusal))
	}
	return exitFailed
}

func newLogger(out io.Writer, levelName string) zerolog.Logger {
	level, _ := zerolog.ParseLevel(levelName) // the flag allows only valid ones
	if ifTerminal(out) != nil {
		out = zerolog.ConsoleWriter{Out: out, TimeFormat: time.TimeOnly, NoColor: os.Getenv("NO_COLOR") != ""}
	}
	return zerolog.New(zerolog.SyncWriter(out)).Level(level).With().Timestamp().Logger()
}

func ifTerminal(out io.Writer) io.Writer {
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return out
	}
	return nil
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return "mcxloc " + info.Main.Version + " " + info.GoVersion
	}
	return "mcxloc"
}
