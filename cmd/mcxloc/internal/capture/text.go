package capture

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"

	"golang.org/x/text/encoding/unicode"
)

// bodyStart finds a document that has no message around it.
var bodyStart = regexp.MustCompile(`(?i)<\?xml\s|<(?:[\w.-]+:)?(?:location-info|mc(?:ptt|data|video)info|resource-lists|presence|` +
	`filter-set|poc-settings|subscription|notification|outcome|reporting-trigger|trigger-override|` +
	`(?:cancel-subscription|history|temporary-configuration)[\w-]*)(?:[\s>]|$)`)

var (
	markupStart = regexp.MustCompile(`^\s*<(?:!|[A-Za-z][\w:.-]*(?:\s|/?>|$))`)
	delimiter   = regexp.MustCompile(`^--[^\s-]\S*\s*$|^---+\w\S*\s*$`)
	fence       = regexp.MustCompile("^[\\s>]*(?:```|~~~)")
)

// textReader finds messages in lines of text.
type textReader struct {
	out      *sink
	number   int // of the line
	skipped  int
	fromWide bool // the text was UTF-16
	sipp     sippEntry
	current  *passage
}

func readText(in *bufio.Reader, out *sink) error {
	t := &textReader{out: out}
	lines := bufio.NewScanner(t.decoded(in))
	lines.Buffer(nil, 2*maxMessage)
	lines.Split(lineSplitter())
	for out.err == nil && lines.Scan() {
		t.number++
		t.takeLine(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
	}
	t.finish()
	switch err := lines.Err(); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		out.note("the file is cut short in line %d: all before that is read", t.number)
	case errors.Is(err, bufio.ErrTooLong):
		return errors.New("a line is longer than 16 MiB, so this is neither a capture nor a log")
	case err != nil:
		return err
	}
	if out.found == 0 {
		return errors.New("it is no capture, and holds neither an XML body nor a start line such as MESSAGE sip:lms@mc.example.org SIP/2.0")
	}
	out.note("lines around the messages were skipped: %d", t.skipped)
	return nil
}

func (t *textReader) decoded(in *bufio.Reader) io.Reader {
	start, _ := in.Peek(4)
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(start, []byte("\xef\xbb\xbf")):
		t.out.notes = append(t.out.notes, "a byte-order mark was skipped")
		return in
	case bytes.HasPrefix(start, []byte("\xff\xfe")), len(start) == 4 && start[0] != 0 && start[1] == 0 && start[3] == 0:
	case bytes.HasPrefix(start, []byte("\xfe\xff")), len(start) == 4 && start[0] == 0 && start[1] != 0 && start[2] == 0:
		order = unicode.BigEndian
	default:
		return in
	}
	t.fromWide = true
	t.out.notes = append(t.out.notes, "the text is in UTF-16")
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(in)
}

// lineSplitter keeps each line's end. Until it has met an LF, it takes a CR alone for one.
func lineSplitter() bufio.SplitFunc {
	hasLF := false
	return func(data []byte, atEOF bool) (int, []byte, error) {
		if end := bytes.IndexByte(data, '\n'); end >= 0 {
			hasLF = true
			return end + 1, data[:end+1], nil
		}
		if end := bytes.IndexByte(data, '\r'); !hasLF && end >= 0 && (atEOF || end+1 < len(data) && data[end+1] != '\r') {
			return end + 1, append(bytes.Clone(data[:end]), '\n'), nil
		}
		if atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	}
}

func (t *textReader) takeLine(line []byte) {
	if entry, isFrame := t.sipp.after(line); isFrame {
		t.finish()
		t.sipp = entry
		return
	}
	switch {
	case t.sipp.aside:
	case t.current != nil && t.sipp.length > 0 && len(t.current.Data) < maxMessage:
		t.current.Data = append(t.current.Data, line...)
	case fence.Match(line):
		t.finish()
		t.skipped++
	default:
		lines, escaped := unescape(line, t.current != nil && t.current.escaped)
		for line := range bytes.Lines(lines) {
			for len(line) > 0 {
				line = t.take(line, escaped)
			}
		}
	}
}

// take returns what is left of the line after the end of a message.
func (t *textReader) take(line []byte, escaped bool) (rest []byte) {
	if t.current == nil {
		return t.begin(line, escaped)
	}
	rest, ended := t.current.add(line)
	if ended {
		t.finish()
	}
	return rest
}

func (t *textReader) begin(line []byte, escaped bool) (rest []byte) {
	start, isSIP := findStart(line), true
	if at := bodyStart.FindIndex(line); at != nil && (start < 0 || at[0] < start) {
		start, isSIP = at[0], false
	} else if start < 0 && (delimiter.Match(line) || t.out.found+t.skipped == 0 && markupStart.Match(line)) {
		start, isSIP = len(line)-len(bytes.TrimLeft(line, " \t")), false
	}
	if start < 0 {
		if !isBlank(line) {
			t.skipped++
		}
		return nil
	}
	t.current = &passage{Message: Message{Line: t.number, Pasted: true}, margin: bytes.Clone(line[:start]), escaped: escaped, bare: !isSIP}
	if escaped {
		t.current.note(`escapes such as \r\n were undone`)
	}
	if !isBlank(line[:start]) {
		t.current.note("the text before it on its line was skipped")
	}
	if isSIP {
		t.current.Data = bytes.Clone(line[start:])
		return nil
	}
	return line
}

var wideDeclaration = regexp.MustCompile(`(?i)(<\?xml[^>]*encoding\s*=\s*["'])utf-16(?:[bl]e)?`)

func (t *textReader) finish() {
	p := t.current
	if t.current = nil; p == nil {
		return
	}
	if p.bare && p.Data[0] == '-' && !bytes.Contains(bytes.ToLower(p.Data), []byte("content-type")) { // a rule, not a delimiter
		t.skipped++
		return
	}
	if t.fromWide {
		p.Data = wideDeclaration.ReplaceAll(p.Data, []byte("${1}UTF-8"))
	}
	t.out.emit(t.sipp.describe(p.Message))
	t.sipp = sippEntry{}
}
