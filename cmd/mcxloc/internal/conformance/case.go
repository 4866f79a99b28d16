// Package conformance runs the SIPp scenarios of testdata/sipp against a peer, and says why each that fails does so.
package conformance

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/mcxloc/mcxloc/testdata"
)

// Role is a part in an MC system.
type Role string

// The roles. The first three can be tested, and each has a folder of scenarios.
const (
	LMS      Role = "lms"
	Client   Role = "client"
	MSServer Role = "msserver"
	Partner  Role = "partner"
)

// Case is one scenario, as its first comment describes it.
type Case struct {
	Name     string // its path without .xml
	Role     Role
	Title    string
	Clause   string
	Standard bool
	Needs    string
	Plays    Role // a party that the target seeks at a fixed port, if any

	settings []string
}

// Tests says whose rules the case holds the target to.
func (c Case) Tests() string {
	if c.Standard {
		return "standard"
	}
	return "profile"
}

var (
	headingLine = regexp.MustCompile(`(?m)^  (Title|Clause|Tests|Plays|Needs): (.+)$`)
	// A setting is a variable that the scenario gives a default if it has no value.
	settingLine = regexp.MustCompile(`<nop condexec="\w+" condexec_inverse="true"><action><assignstr assign_to="(\w+)"`)
)

// Cases returns the whole suite.
func Cases() ([]Case, error) {
	var cases []Case
	for _, role := range []Role{LMS, Client, MSServer} {
		files, err := fs.Glob(testdata.Suite, path.Join("sipp", string(role), "*.xml"))
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			text, err := fs.ReadFile(testdata.Suite, file)
			if err != nil {
				return nil, err
			}
			c, err := readCase(role, strings.TrimSuffix(path.Base(file), ".xml"), string(text))
			if err != nil {
				return nil, fmt.Errorf("%s: %w", file, err)
			}
			cases = append(cases, c)
		}
	}
	return cases, nil
}

func readCase(role Role, name, text string) (Case, error) {
	comment, _, _ := strings.Cut(text, "-->")
	heading := map[string]string{}
	for _, line := range headingLine.FindAllStringSubmatch(comment, -1) {
		heading[line[1]] = strings.TrimSpace(line[2])
	}
	c := Case{
		Name: string(role) + "/" + name, Role: role, Title: heading["Title"], Clause: heading["Clause"],
		Standard: heading["Tests"] == "standard", Needs: heading["Needs"], Plays: Role(heading["Plays"]),
	}
	if role == Client {
		c.Plays = LMS
	}
	for _, line := range settingLine.FindAllStringSubmatch(text, -1) {
		c.settings = append(c.settings, line[1])
	}
	if c.Title == "" || c.Clause == "" || heading["Tests"] != c.Tests() {
		return c, fmt.Errorf("its first comment must have Title, Clause, and Tests with standard or profile, and has %q", heading)
	}
	return c, nil
}
