package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/mcxloc/mcxloc/internal/secret"
	"github.com/mcxloc/mcxloc/sip"
)

// Settings are the keys under "cluster".
type Settings struct {
	// Node is this server's name, which no other node has and which a restart keeps.
	Node string `yaml:"node"`
	// NATS lists the servers, such as nats://10.0.0.1:4222.
	NATS []string `yaml:"nats"`
	// Name is that of the stream, and begins each subject. Default: mcxloc.
	Name string `yaml:"name"`
	// Replicas counts when the stream is made. Default: 3.
	Replicas int `yaml:"replicas"`
	// Keep is how long the stream holds a record for nodes that are away. Default: 1 hour.
	Keep time.Duration `yaml:"keep"`

	User         string `yaml:"user"`
	Password     string `yaml:"password"`
	PasswordFile string `yaml:"password-file"`
	PasswordEnv  string `yaml:"password-env"`
	Token        string `yaml:"token"`
	TokenFile    string `yaml:"token-file"`
	TokenEnv     string `yaml:"token-env"`
	// Credentials is a NATS credentials file.
	Credentials string `yaml:"credentials"`
	TLS         TLS    `yaml:"tls"`
}

// TLS names PEM files, which are read for each connection. Any of them demands TLS.
type TLS struct {
	CA          string `yaml:"ca"`
	Certificate string `yaml:"certificate"`
	Key         string `yaml:"key"`
}

var plainName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// Validate says what is wrong with the settings. It quotes no URL, which may hold a password.
func (s *Settings) Validate() error {
	switch {
	case s.Node == "":
		return errors.New("node is missing; it is this server's name in the cluster, such as a")
	case !plainName.MatchString(s.Node):
		return fmt.Errorf("node: %q must be up to 64 letters, digits, - and _", s.Node)
	case s.Name != "" && !plainName.MatchString(s.Name):
		return fmt.Errorf("name: %q must be up to 64 letters, digits, - and _", s.Name)
	case len(s.NATS) == 0:
		return errors.New("nats is missing; it takes addresses such as nats://127.0.0.1:4222")
	case s.Replicas < 0 || s.Replicas > 5:
		return errors.New("replicas must be from 1 to 5")
	case s.Keep < 0:
		return errors.New("keep is negative")
	}
	for i, address := range s.NATS {
		u, err := url.Parse(address)
		if err != nil || !slices.Contains([]string{"nats", "tls"}, u.Scheme) || u.Hostname() == "" || strings.Contains(address, ",") {
			return fmt.Errorf("nats: address %d must be written as nats://HOST:PORT or tls://HOST:PORT", i+1)
		}
	}
	_, err := s.access()
	return err
}

func (s Settings) withDefaults() Settings {
	s.Name = cmp.Or(s.Name, "mcxloc")
	s.Replicas = cmp.Or(s.Replicas, 3)
	s.Keep = cmp.Or(s.Keep, time.Hour)
	return s
}

// access returns the options that get a node into NATS.
func (s *Settings) access() (options []nats.Option, err error) {
	password, passwordErr := secret.Source{Key: "password", Value: s.Password, File: s.PasswordFile, Env: s.PasswordEnv}.Read()
	token, tokenErr := secret.Source{Key: "token", Value: s.Token, File: s.TokenFile, Env: s.TokenEnv}.Read()
	if err := cmp.Or(passwordErr, tokenErr, sip.TLSConfig{CA: s.TLS.CA, Certificate: s.TLS.Certificate, Key: s.TLS.Key}.Check()); err != nil {
		return nil, err
	}
	if (s.User == "") != (password == "") {
		return nil, errors.New("user and password go together")
	}
	add := func(setting string, option nats.Option) {
		if setting != "" {
			options = append(options, option)
		}
	}
	add(s.User, nats.UserInfo(s.User, password))
	add(token, nats.Token(token))
	add(s.Credentials, nats.UserCredentials(s.Credentials))
	if len(options) > 1 {
		return nil, errors.New("give only one of user, token and credentials")
	}
	add(s.TLS.CA, nats.RootCAs(s.TLS.CA))
	add(s.TLS.Certificate, nats.ClientCert(s.TLS.Certificate, s.TLS.Key))
	for _, option := range options {
		if err := option(new(nats.GetDefaultOptions())); err != nil {
			return nil, err
		}
	}
	return options, nil
}
