package conformance

import (
	_ "embed"
	"html/template"
	"io"
	"strings"
)

//go:embed report.html
var page string

// WriteHTML writes one page that has no script, and loads nothing.
func (r Report) WriteHTML(out io.Writer) error {
	parsed, err := template.New("report").Funcs(template.FuncMap{"valid": validText, "split": strings.SplitAfter}).Parse(page)
	if err != nil {
		return err
	}
	return parsed.Execute(out, r)
}

// validText is for a message whose body is binary, or in another encoding.
func validText(text string) string { return strings.ToValidUTF8(text, "\uFFFD") }
