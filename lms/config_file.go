package lms

import (
	"cmp"
	"fmt"

	"github.com/mcxloc/mcxloc/internal/reporting"
	"github.com/mcxloc/mcxloc/internal/yamlfile"
	"github.com/mcxloc/mcxloc/lms/internal/web"
)

// file has the keys of Config, and one that takes another form there.
type file struct {
	Config
	Spec *reporting.Spec `yaml:"reporting"`
}

// LoadConfig reads and validates a file. The notes are about settings that are valid, but will not do what they seem to.
func LoadConfig(path string) (config Config, notes []string, err error) {
	var f file
	if err := yamlfile.Read(path, &f); err != nil {
		return Config{}, nil, err
	}
	if f.Spec != nil {
		f.Reporting, err = f.Spec.Configuration()
	}
	if err = cmp.Or(err, f.Validate()); err != nil {
		return Config{}, nil, fmt.Errorf("%s: %w", path, err)
	}
	return f.Config, f.notes(), nil
}

func (f *file) notes() (notes []string) {
	note := func(applies bool, text string) {
		if applies {
			notes = append(notes, text)
		}
	}
	passwords := false
	for _, user := range f.Users {
		passwords = passwords || user.Password+user.PasswordFile+user.PasswordEnv != ""
	}
	address, _ := web.ParseAddress(f.HTTP)
	note(f.HTTP != "" && !address.Addr().IsLoopback() && !f.Web.TLS, "http carries positions and its token unencrypted: set web.tls, or keep it behind a proxy")
	note(f.Cluster != nil && f.Proxy.IsZero(), "a cluster has no proxy: a client must then take requests at its Contact from every node")
	note(!f.Lab && len(f.Trusted)+len(f.TrustedCertificates) == 0 && !passwords, "nobody can be authenticated: there is no trusted hop and no password")
	note(f.Lab && len(f.Policy) > 0, "policy is ignored: a lab server permits everything")
	note(f.Route != "" && f.Proxy.IsZero(), "route is ignored: there is no proxy")
	return notes
}
