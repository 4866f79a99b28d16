package lms

import (
	"time"

	"github.com/mcxloc/mcxloc/lms/internal/cluster"
)

// Cluster says how a node reaches the others, as docs/cluster.md describes.
type Cluster struct {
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
	Credentials string     `yaml:"credentials"`
	TLS         ClusterTLS `yaml:"tls"`
}

// ClusterTLS names PEM files, which are read for each connection to NATS. Any of them demands TLS.
type ClusterTLS struct {
	CA          string `yaml:"ca"`
	Certificate string `yaml:"certificate"`
	Key         string `yaml:"key"`
}

// Validate says what is wrong with the settings. It quotes no URL, which may hold a password.
func (c *Cluster) Validate() error { return new(c.settings()).Validate() }

func (c *Cluster) settings() cluster.Settings {
	return cluster.Settings{
		Node: c.Node, NATS: c.NATS, Name: c.Name, Replicas: c.Replicas, Keep: c.Keep, Credentials: c.Credentials, TLS: cluster.TLS(c.TLS),
		User: c.User, Password: c.Password, PasswordFile: c.PasswordFile, PasswordEnv: c.PasswordEnv,
		Token: c.Token, TokenFile: c.TokenFile, TokenEnv: c.TokenEnv,
	}
}
