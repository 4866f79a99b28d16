package capture

import (
	"bytes"
	"regexp"
	"strconv"
)

const (
	methods = `ACK|BYE|CANCEL|INFO|INVITE|MESSAGE|NOTIFY|OPTIONS|PRACK|PUBLISH|REFER|REGISTER|SUBSCRIBE|UPDATE`
	status  = `SIP/2\.0 +[1-6]\d\d\b`
)

var (
	// startLine is lenient, so that a faulty one is found and can be explained.
	startLine = regexp.MustCompile(`^(?i:[a-z]+ +\S*:\S* +SIP/\d\.\d[ \t]*(?:\r?\n|\r?$)|` + status + `)`)
	// laterStart takes known methods only, since nothing else tells where the text before them ends.
	laterStart    = regexp.MustCompile(`(?:` + methods + `) +\S*:\S* +SIP/2\.0|` + status)
	contentLength = regexp.MustCompile(`(?im)^(?:content-length|l)[ \t]*:\s*(\d{1,9})\s*$`)
)

// maxStartLine bounds each search for one.
const maxStartLine = 2048

func startsMessage(data []byte) bool { return startLine.Match(data[:min(len(data), maxStartLine)]) }

// findStart returns where the first message in data starts, or -1.
func findStart(data []byte) int {
	if startsMessage(data) {
		return 0
	}
	version := bytes.Index(data, []byte("SIP/2.0"))
	if version < 0 {
		return -1
	}
	from := max(0, version-maxStartLine)
	if at := laterStart.FindIndex(data[from:]); at != nil {
		return from + at[0]
	}
	return -1
}

// lengthIn returns a header's Content-Length, or 0.
func lengthIn(head []byte) int {
	match := contentLength.FindSubmatch(head)
	if match == nil {
		return 0
	}
	length, _ := strconv.Atoi(string(match[1])) // nine digits fit
	return length
}

func isBlank(text []byte) bool { return len(bytes.TrimSpace(text)) == 0 }
