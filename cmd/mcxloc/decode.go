package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/mcxloc/mcxloc/cmd/mcxloc/internal/capture"
	"github.com/mcxloc/mcxloc/internal/explain"
	"github.com/mcxloc/mcxloc/internal/view"
)

type decodeCommand struct {
	Files  []string `arg:"" name:"file" help:"SIP messages or bodies as text, a SIPp message log, or a pcap or pcapng file, perhaps gzipped. - is standard input."`
	JSON   bool     `name:"json" xor:"form" help:"Print one JSON object a message."`
	Brief  bool     `xor:"form" help:"Print one line a message."`
	Strict bool     `help:"Exit with 1 if a message deviates."`
	User   []string `sep:"none" placeholder:"ID" help:"Only the messages that name this user, group or alias, and their answers. May be repeated."`
	CallID []string `name:"call-id" sep:"none" placeholder:"ID" help:"Only the messages with this Call-ID. May be repeated."`
	Faults bool     `help:"Only the messages that deviate, cannot be read, or refuse a request."`
}

func (*decodeCommand) Help() string {
	return example("mcxloc decode report.sip", "mcxloc decode --brief --user ana plugtest.pcap", "mcxloc decode --json --strict - < report.xml")
}

func (c *decodeCommand) Run(in *invocation) error {
	var faults []error
	for _, path := range c.Files {
		if err := c.decodeFile(in, path); err != nil {
			if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Path == path {
				err = pathError.Err
			}
			faults = append(faults, fmt.Errorf("%s: %w", nameOfInput(path), err))
		}
	}
	return errors.Join(faults...)
}

func nameOfInput(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

func (c *decodeCommand) decodeFile(in *invocation, path string) error {
	input, err := openInput(in.ctx, path)
	if err != nil {
		return err
	}
	defer func() { _ = input.Close() }()
	aside := in.stdout
	if c.JSON {
		aside = in.stderr
	} else if len(c.Files) > 1 {
		_, _ = fmt.Fprintf(in.stdout, "==> %s\n", view.Plain(nameOfInput(path)))
	}
	var all transcript
	var sum tally
	notes, err := capture.Read(input, func(m capture.Message) error {
		e, selected := all.add(m, c.selects)
		if !selected {
			return in.ctx.Err()
		}
		sum.add(e)
		return errors.Join(c.print(in.stdout, path, e), in.ctx.Err())
	})
	for _, note := range notes {
		_, _ = fmt.Fprintln(aside, "note:", note)
	}
	if !c.JSON && sum.messages > 1 {
		_, _ = io.WriteString(in.stdout, sum.text(all.conversation.Unanswered(), c.Brief))
	}
	if err != nil {
		return err
	}
	return sum.verdict(all.count, c.Strict)
}

func (c *decodeCommand) selects(r *explain.Reading) bool {
	return (len(c.CallID) == 0 || slices.Contains(c.CallID, r.CallID)) && (len(c.User) == 0 || slices.ContainsFunc(c.User, r.Involves))
}

func (c *decodeCommand) print(out io.Writer, path string, e entry) (err error) {
	switch {
	case c.Faults && e.Error == "" && len(e.Deviations) == 0 && !e.refuses():
	case c.JSON:
		err = view.WriteJSON(out, e.object(path))
	case c.Brief:
		_, err = io.WriteString(out, e.line())
	default:
		_, err = io.WriteString(out, e.text(true))
	}
	return err
}

// openInput lets an interrupt end standard input, so that what has come from a live pipe is still summed up.
func openInput(ctx context.Context, path string) (io.ReadCloser, error) {
	if path != "-" {
		return os.Open(path)
	}
	reader, writer := io.Pipe()
	stdin := os.Stdin
	stop := context.AfterFunc(ctx, func() { _ = writer.Close() })
	go func() {
		defer stop()
		_, err := io.Copy(writer, stdin)
		writer.CloseWithError(err)
	}()
	return reader, nil
}
