//go:build unix

package proctest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// binDir holds the binary while Main runs.
var binDir string

// Main runs a package's tests and then removes the binary. Call it from TestMain.
func Main(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "mcxloc-bin"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binDir) }()
	m.Run()
}

// Mcxloc starts the binary that `go install ./cmd/mcxloc` makes. The first call builds it.
func Mcxloc(t testing.TB, args ...string) *Process {
	t.Helper()
	return McxlocWith(t, nil, args...)
}

// McxlocWith is Mcxloc with further environment variables, each as NAME=VALUE.
func McxlocWith(t testing.TB, variables []string, args ...string) *Process {
	t.Helper()
	testprog.SkipIfShort(t)
	if binDir == "" {
		t.Fatal("TestMain must call proctest.Main")
	}
	if err := install(); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(filepath.Join(binDir, "mcxloc"), args...)
	cmd.Env = variables
	return start(t, cmd)
}

var install = sync.OnceValue(func() error {
	root, err := moduleRoot()
	if err != nil {
		return err
	}
	if err := noteSources(root); err != nil {
		return err
	}
	_, err = goCommand(root, "install", "./cmd/mcxloc")
	return err
})

// noteSources opens go.mod and the folder of each package in the binary. Go's test cache goes by what the test process
// has opened, and would otherwise repeat a pass after the product had changed.
func noteSources(root string) error {
	folders, err := goCommand(root, "list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", "./cmd/mcxloc")
	if err != nil {
		return err
	}
	for folder := range strings.SplitSeq(folders, "\n") {
		if _, err := os.ReadDir(folder); err != nil {
			return err
		}
	}
	_, err = os.ReadFile(filepath.Join(root, "go.mod"))
	return err
}

var moduleRoot = sync.OnceValues(func() (string, error) {
	file, err := goCommand("", "env", "GOMOD")
	return filepath.Dir(file), err
})

func goCommand(dir string, args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOBIN="+binDir), &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return strings.TrimSpace(string(out)), nil
}
