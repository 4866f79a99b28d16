package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	markdownLink = regexp.MustCompile(`\[([^\]\n]+)\]\(([^)#:\s]*)(?:#([^)]+))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor  = regexp.MustCompile(`[^a-z0-9 -]`)
)

// A link must lead to a file, its anchor to a heading, and a test's name to that test.
func TestLinksOfTheManualLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("the manual has no pages: %v", err)
	}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range markdownLink.FindAllStringSubmatch(string(text), -1) {
			label, path, anchor := link[1], page, link[3]
			if link[2] != "" {
				path = filepath.Join(filepath.Dir(page), link[2])
			}
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				continue
			}
			target, err := os.ReadFile(path)
			switch {
			case err != nil:
				t.Errorf("%s: %s: %v", page, link[0], err)
			case anchor != "" && !hasAnchor(string(target), anchor):
				t.Errorf("%s: %s: no such heading", page, link[0])
			case strings.HasSuffix(path, "_test.go") && !strings.Contains(string(target), "func "+label+"("):
				t.Errorf("%s: %s: no such test", page, link[0])
			}
		}
	}
}

func hasAnchor(page, anchor string) bool {
	for _, title := range heading.FindAllStringSubmatch(page, -1) {
		if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}
