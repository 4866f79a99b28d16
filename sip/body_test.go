package sip

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"slices"
	"strings"
	"testing"
)

const cleanMultipart = "--b\r\nContent-Type: a/x\r\n\r\n<x/>\r\n--b\r\nContent-Type: a/y\r\n\r\n<y>\r\n</y>\r\n--b--\r\n"

func multipartDialects() map[string]Body {
	changed := func(pairs ...string) Body {
		return Body{"multipart/mixed;boundary=b", []byte(strings.NewReplacer(pairs...).Replace(cleanMultipart))}
	}
	return map[string]Body{
		"clean":                    changed(),
		"quoted boundary":          {`multipart/mixed; boundary="b"`, []byte(cleanMultipart)},
		"letter case":              {`Multipart/Related; type="a/x;y"; BOUNDARY=b`, []byte(cleanMultipart)},
		"marks in the boundary":    {`multipart/mixed;boundary="b;= c"`, changed("--b", "--b;= c").Data},
		"LF only":                  changed("<y>\r\n", "<y>\r\n", "\r\n", "\n"),
		"no closing delimiter":     changed("--b--\r\n", ""),
		"plain closing delimiter":  changed("--b--", "--b"),
		"no line end at the end":   changed("--b--\r\n", "--b--"),
		"no space after the colon": changed(": ", ":"),
		"compact and lower case":   changed("Content-Type: a/x", "c: a/x", "Content-Type", "content-type"),
		"further headers":          changed("a/x\r\n", "a/x\r\nContent-ID: <x@y>\r\nContent-Length: 4\r\n"),
		"folded type":              changed("Type: a/x", "Type:\r\n a/x"),
		"no empty line":            changed("\r\n\r\n", "\r\n"),
		"padded delimiters":        changed("--b\r\n", "--b \t\r\n"),
		"indented delimiters":      changed("--b", " --b"),
		"folded Content-ID":        changed("a/x\r\n", "a/x\r\nContent-ID:\r\n <x@y>\r\n"),
		"stray header line":        changed("Content-Type: a/y", "hello\r\nContent-Type: a/y"),
		"LF in one header":         changed("a/y\r\n", "a/y\n"),
		"marks without quotes":     {"multipart/mixed;boundary=b=1", changed("--b", "--b=1").Data},
		"preamble and epilogue":    {"multipart/mixed;boundary=b", []byte("before\r\n" + cleanMultipart + "after")},
	}
}

func TestPartsReadsEveryDialect(t *testing.T) {
	for name, body := range multipartDialects() {
		t.Run(name, func(t *testing.T) {
			parts, err := body.Parts()
			must(t, err)
			equal(t, parts, []Body{{"a/x", []byte("<x/>")}, {"a/y", []byte("<y>\r\n</y>")}})
		})
	}
}

func TestSplitNamesWhatMIMEForbidsAndNoMore(t *testing.T) {
	const unclosed = "the closing delimiter is missing"
	want := map[string][]Deviation{
		"LF only":                 {{"multipart", "a line ends in LF, not CRLF"}},
		"LF in one header":        {{"multipart/2", "a line ends in LF, not CRLF"}},
		"no closing delimiter":    {{"multipart", unclosed}},
		"plain closing delimiter": {{"multipart", unclosed}},
		"compact and lower case":  {{"multipart/1", "Content-Type has its compact name, which MIME lacks"}},
		"no empty line":           {{"multipart/1", "no empty line ends the header"}},
		"indented delimiters":     {{"multipart", "a delimiter is indented"}},
		"stray header line":       {{"multipart/2", "a header line has no colon"}},
		"marks without quotes":    {{"multipart", "a boundary with such marks needs quotes"}},
	}
	for name, body := range multipartDialects() {
		t.Run(name, func(t *testing.T) {
			_, deviations, err := body.Split()
			must(t, err)
			equal(t, deviations, want[name])
		})
	}
}

func TestPartsKeepsBinaryData(t *testing.T) {
	const data = "\r\n\x00\xff\r\n--bb\r\n--b-x\n\r\n"
	parts, err := Body{"multipart/mixed;boundary=b", []byte("--b\r\nContent-Type: a/z\r\n\r\n" + data + "\r\n--b--")}.Parts()
	must(t, err)
	equal(t, parts, []Body{{"a/z", []byte(data)}})
}

func TestPartsOfPlainBodies(t *testing.T) {
	lone := Body{`Application/X+XML; Charset="UTF-16"`, []byte("<x/>")}
	parts, err := lone.Parts()
	must(t, err)
	equal(t, parts, []Body{lone})
	equal(t, lone.MediaType(), "application/x+xml")
	equal(t, lone.Charset(), "UTF-16")
	parts, err = text("\r\n").Parts()
	must(t, err)
	equal(t, len(parts), 0)
}

func TestPartsRefuses(t *testing.T) {
	_, err := Body{"multipart/mixed", []byte(cleanMultipart)}.Parts()
	wantRefusal(t, err, StatusBadRequest)
	_, err = Body{"multipart/mixed;boundary=other", []byte(cleanMultipart)}.Parts()
	wantRefusal(t, err, StatusBadRequest)
	_, err = Multipart(slices.Repeat([]Body{text("x")}, 32)...).Parts()
	must(t, err)
	_, err = Multipart(slices.Repeat([]Body{text("x")}, 33)...).Parts()
	wantRefusal(t, err, StatusTooLarge)
}

func TestMultipartIsReadByTheStandardLibrary(t *testing.T) {
	want := []Body{{"a/x", []byte("<x/>\n")}, {"a/y", []byte("<y/>")}}
	body := Multipart(want...)
	_, params, err := mime.ParseMediaType(body.Type)
	must(t, err)
	equal(t, body.Type, "multipart/mixed;boundary="+params["boundary"])
	var got []Body
	reader := multipart.NewReader(bytes.NewReader(body.Data), params["boundary"])
	for part, err := reader.NextPart(); !errors.Is(err, io.EOF); part, err = reader.NextPart() {
		must(t, err)
		data, err := io.ReadAll(part)
		must(t, err)
		got = append(got, Body{part.Header.Get("Content-Type"), data})
	}
	equal(t, got, want)
	equal(t, Multipart(want[0]), want[0])
	equal(t, Multipart(), Body{})
}

func FuzzMultipart(f *testing.F) {
	for _, body := range multipartDialects() {
		f.Add(body.Type, body.Data)
	}
	f.Fuzz(func(t *testing.T, contentType string, data []byte) {
		parts, deviations, err := Body{contentType, data}.Split()
		if len(deviations) > 7 {
			t.Fatalf("a kind of deviation is named twice: %q", deviations)
		}
		if _, refused := errors.AsType[*Refusal](err); err != nil && !refused || len(parts) > maxParts {
			t.Fatalf("%d parts, %v", len(parts), err)
		}
		for _, part := range parts {
			if !bytes.Contains(data, part.Data) {
				t.Fatalf("the part %q is not in the body", part.Data)
			}
		}
		parts, deviations, err = Multipart(Body{"a/x", data}, text("last")).Split()
		if err != nil || len(parts) != 2 || !bytes.Equal(parts[0].Data, data) || deviations != nil {
			t.Fatalf("what was joined splits into %q, %q, %v", parts, deviations, err)
		}
	})
}
