package secret

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestRead(t *testing.T) {
	file := func(text string) string {
		path := filepath.Join(t.TempDir(), "password")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	t.Setenv("MADE_UP_SECRET", "horse")
	for name, c := range map[string]struct {
		source      Source
		want, fault string
	}{
		"none":           {},
		"value":          {source: Source{Value: "horse"}, want: "horse"},
		"variable":       {source: Source{Env: "MADE_UP_SECRET"}, want: "horse"},
		"file":           {source: Source{File: file(" horse \n")}, want: " horse "},
		"Notepad's file": {source: Source{File: file("\uFEFFhorse\r\n")}, want: "horse"},
		"empty file":     {source: Source{File: file("\n")}, fault: "must hold one line"},
		"two lines":      {source: Source{File: file("horse\nhorse\n")}, fault: "must hold one line"},
		"UTF-16":         {source: Source{File: file("h\x00o\x00")}, fault: "UTF-8"},
		"no file":        {source: Source{File: file("") + "-absent"}, fault: "password-file: open"},
		"no variable":    {source: Source{Env: "MADE_UP_ABSENT"}, fault: "MADE_UP_ABSENT is empty or not set"},
		"two ways":       {source: Source{Value: "horse", Env: "MADE_UP_SECRET"}, fault: "only one of"},
	} {
		c.source.Key = "password"
		got, err := c.source.Read()
		if got != c.want || (err == nil) != (c.fault == "") {
			t.Errorf("%s: got %q, %v", name, got, err)
		} else if err != nil && (!strings.Contains(err.Error(), c.fault) || strings.Contains(err.Error(), "horse")) {
			t.Errorf("%s: got %v, want %q and no secret", name, err, c.fault)
		}
	}
}
