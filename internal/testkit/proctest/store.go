//go:build unix

package proctest

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// Unpacked returns a new folder with the files of a .tar.gz in testdata.
func Unpacked(t testing.TB, name string) string {
	t.Helper()
	dir := t.TempDir()
	if err := unpack(Read(t, Testdata(t, name)), dir); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return dir
}

func unpack(archive, dir string) error {
	unzipped, err := gzip.NewReader(strings.NewReader(archive))
	if err != nil {
		return err
	}
	for files := tar.NewReader(unzipped); ; {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		data, err := io.ReadAll(files)
		path := filepath.Join(dir, header.Name)
		if err == nil && header.Typeflag == tar.TypeDir {
			err = os.MkdirAll(path, 0o700)
		} else if err == nil {
			err = os.WriteFile(path, data, 0o600)
		}
		if err != nil {
			return err
		}
	}
}

// RestartOn stops the server, and starts it again on the store in a .tar.gz in testdata.
func (s *Server) RestartOn(name string) {
	s.t.Helper()
	s.Stop()
	s.data = Unpacked(s.t, name)
	s.args[slices.Index(s.args, "--data")+1] = s.data
	s.Restart()
}
