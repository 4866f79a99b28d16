package yamlfile

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// explainSyntax returns what follows the file's name and a colon. The parser's own words name neither the line nor the
// cause of what editors and pasting do to a file, so those are looked for.
func explainSyntax(data []byte, err error) string {
	text, cause := string(data), strings.TrimPrefix(err.Error(), "yaml: ")
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") { // UTF-16
		return " " + cause
	}
	for i, line := range strings.Split(text, "\n") {
		content, _, _ := strings.Cut(line, "#")
		var suspect string
		switch {
		case !utf8.ValidString(line):
			suspect = "the text is not UTF-8; save the file as UTF-8"
		case strings.HasPrefix(strings.TrimLeft(content, " "), "\t") && strings.TrimSpace(content) != "":
			suspect = "a tab indents the line; use spaces"
		case strings.Contains(content, ":\u00a0"):
			suspect = "a no-break space follows the colon; use a plain one"
		case strings.HasPrefix(content, "```"):
			suspect = "a Markdown fence is not YAML; remove the line"
		default:
			continue
		}
		return fmt.Sprintf("%d: %s (%s)", i+1, suspect, cause)
	}
	return " " + cause
}
