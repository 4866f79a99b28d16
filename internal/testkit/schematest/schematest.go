// Package schematest validates bodies against the 3GPP schemas. Those are not part of the project, so a test is skipped
// unless MCXLOC_SCHEMAS names a folder with location-rel17.xsd, location-rel18.xsd, mcpttinfo.xsd and mcvideoinfo.xsd.
package schematest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
)

// Schema is the file of one release's location schema.
type Schema string

// The location schemas.
const (
	Rel17 Schema = "location-rel17.xsd"
	Rel18 Schema = "location-rel18.xsd"
)

var roots = regexp.MustCompile(`(?s)<location-info[\s>].*?</location-info>|<mc(?:ptt|data|video)info[\s>].*?</mc(?:ptt|data|video)info>`)

// BodiesIn returns each location and info document in a text, also those inside other documents.
func BodiesIn(text string) []string { return roots.FindAllString(text, -1) }

// Require skips the test unless it can validate, and returns the folder of the schemas.
func Require(t testing.TB) string {
	t.Helper()
	folder := os.Getenv("MCXLOC_SCHEMAS")
	if folder == "" {
		t.Skip("MCXLOC_SCHEMAS does not name a folder with the 3GPP schemas")
	}
	return folder
}

// AssertValid fails the test for each body that does not fit its schema, and if there is no body.
func AssertValid(t testing.TB, location Schema, bodies []string) {
	t.Helper()
	for i, complaint := range Complaints(t, location, bodies) {
		if complaint != "" {
			t.Errorf("%s%s", complaint, bodies[i])
		}
	}
	if len(bodies) == 0 {
		t.Error("there is no body to validate")
	}
}

// Complaints returns what xmllint has against each body, or "" for a valid one.
func Complaints(t testing.TB, location Schema, bodies []string) []string {
	t.Helper()
	folder, program, dir := Require(t), testprog.Require(t, "xmllint", "libxml2-utils"), t.TempDir()
	files := map[string][]string{} // by schema
	for i, body := range bodies {
		schema, text := schemaOf(body, location)
		files[schema] = append(files[schema], fileOf(dir, i))
		if err := os.WriteFile(fileOf(dir, i), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var lines []string
	for schema, names := range files {
		arguments := append([]string{"--nonet", "--noout", "--schema", filepath.Join(folder, schema)}, names...)
		output, _ := exec.CommandContext(t.Context(), program, arguments...).CombinedOutput() // each verdict is checked below
		lines = append(lines, strings.Split(string(output), "\n")...)
	}
	complaints := make([]string, len(bodies))
	for i := range bodies {
		for _, line := range lines {
			if complaint, ok := strings.CutPrefix(line, fileOf(dir, i)+":"); ok {
				complaints[i] += complaint + "\n"
			}
		}
		if complaints[i] == "" && !slices.Contains(lines, fileOf(dir, i)+" validates") {
			t.Fatalf("xmllint gave no verdict on %s:\n%.2000s", bodies[i], strings.Join(lines, "\n"))
		}
	}
	return complaints
}

func fileOf(dir string, i int) string { return filepath.Join(dir, fmt.Sprintf("%d.xml", i)) }

var (
	asMCPTT           = strings.NewReplacer("mcdata", "mcptt", "Mcdata", "Mcptt", "mcvideo", "mcptt", "Mcvideo", "Mcptt")
	mcdataRequestType = regexp.MustCompile(`(<mcdata-Params>\s*|</mcdata-access-token>\s*)<request-type>[^<]*</request-type>`)
)

// schemaOf gives a body MCPTT's names where its own schema is not to be had. MCData's request type has no twin there.
func schemaOf(body string, location Schema) (schema, text string) {
	switch {
	case strings.Contains(body, "<mcvideoinfo"):
		return "mcvideoinfo.xsd", body
	case strings.Contains(body, "<mcpttinfo"), strings.Contains(body, "<mcdatainfo"):
		return "mcpttinfo.xsd", asMCPTT.Replace(mcdataRequestType.ReplaceAllString(body, "$1"))
	}
	return string(location), asMCPTT.Replace(body)
}
