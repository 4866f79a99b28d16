package main

import (
	"fmt"
	"io"
	"time"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// progress is one line on a terminal, which is taken away before anything else is printed.
type progress struct {
	to     io.Writer // nil shows nothing
	fixes  int
	oldest time.Time
}

func (p *progress) add(reports []*xmlschema.Report) {
	p.fixes, p.oldest = p.fixes+len(reports), reports[len(reports)-1].Location.Time
	p.show()
}

func (p *progress) show() {
	if p.fixes == 0 {
		p.write("waiting for the server")
	} else {
		p.write(fmt.Sprintf("%d fixes, back to %s UTC; Ctrl-C cancels", p.fixes, p.oldest.UTC().Format(time.DateTime)))
	}
}

func (p *progress) clear() { p.write("") }

func (p *progress) write(text string) {
	if p.to != nil {
		_, _ = io.WriteString(p.to, "\x1b[K"+text+"\r")
	}
}
