package conformance

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// Settings replace the scenarios' defaults. An asterisk in an identity stands for a number that is new in each case.
type Settings map[string]string

// The values go into headers and XML as they are.
var (
	plainName     = regexp.MustCompile(`^[\w.+-]+$`)
	plainIdentity = regexp.MustCompile(`^(sips?|tel):[\w.+*@:%~-]+$`)
)

// Check refuses a setting that no case has, and a value that would break a message.
func (s Settings) Check(cases []Case) error {
	var known []string
	for _, c := range cases {
		known = append(known, c.settings...)
	}
	slices.Sort(known)
	known = slices.DeleteFunc(slices.Compact(known), func(name string) bool { return name == "run" })
	for _, name := range slices.Sorted(maps.Keys(s)) {
		switch value := s[name]; {
		case !slices.Contains(known, name):
			return fmt.Errorf("there is no setting %q; there are %s", name, strings.Join(known, ", "))
		case name == "password":
		case name == "login" || strings.HasSuffix(name, "domain"):
			if !plainName.MatchString(value) {
				return fmt.Errorf("the setting %s must be a plain name, not %q", name, value)
			}
		case !plainIdentity.MatchString(value):
			return fmt.Errorf("the setting %s must be an identity such as sip:ana@mc.example.org, not %q", name, value)
		}
	}
	return nil
}

// arguments are those of SIPp, which refuses a variable that the scenario lacks.
func (s Settings) arguments(c Case, run string) (args []string) {
	for _, name := range c.settings {
		switch value, given := s[name]; {
		case name == "run":
			args = append(args, "-set", name, run)
		case given && name == "password":
			args = append(args, "-set", name, value)
		case given:
			args = append(args, "-set", name, strings.ReplaceAll(value, "*", run))
		}
	}
	return args
}

// isFixed reports whether one of these identities is the same in every case.
func (s Settings) isFixed(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return s[name] != "" && !strings.Contains(s[name], "*") })
}
