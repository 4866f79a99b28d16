//go:build unix

package proctest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Testdata returns the absolute path of a file or folder in the module's testdata, and makes it known to the test cache.
func Testdata(t testing.TB, name string) string {
	t.Helper()
	root, err := moduleRoot()
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(root, "testdata", name)
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns the text of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// Write puts a text in a temporary file, and returns its path.
func Write(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Edited returns the path of a copy of a file in testdata, with the first occurrence of a text replaced.
func Edited(t testing.TB, name, old, replacement string) string {
	t.Helper()
	before, after, found := strings.Cut(Read(t, Testdata(t, name)), old)
	if !found {
		t.Fatalf("%s does not hold %q", name, old)
	}
	return Write(t, filepath.Base(name), before+replacement+after)
}
