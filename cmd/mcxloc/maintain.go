package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/sip"
)

// maintainFlags find an LMS's store the way that the server does.
type maintainFlags struct {
	Config string `placeholder:"FILE" help:"The server's configuration file. Without one, the lab server is meant."`
	Data   string `placeholder:"DIR" help:"The server's data folder, whatever the file says. The default is ./mcxloc-data."`
}

func (f maintainFlags) load() (lms.Config, error) {
	config, _, err := loadLMS(f.Config, f.Data)
	return config, err
}

type eraseCommand struct {
	User name `arg:"" help:"The user's MC service ID. A bare name such as ana is completed with the server's domain."`
	maintainFlags
}

func (*eraseCommand) Help() string {
	return example("mcxloc erase sip:ana@mc.example.org --config lms.yaml")
}

func (c *eraseCommand) Run(in *invocation) error {
	config, err := c.load()
	if err != nil {
		return err
	}
	user, err := c.User.required(cmp.Or(config.Domain, exampleDomain), "the user")
	if err != nil {
		return err
	}
	result, err := control(in.ctx, config.Data, controlOrder{Erase: sip.Identity(user)})
	if errors.Is(err, errNotRunning) {
		// Opening the store replays its log, and under other rules that would drop what they do not allow.
		if c.Config == "" && c.Data != "" {
			return usageError{fmt.Errorf("%w, so --config must give the server's file", err)}
		}
		result.Fixes, err = lms.Erase(config, sip.Identity(user), in.log)
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(in.stdout, "%s: erased, with %d fixes\n", user, result.Fixes)
	return err
}

type backupCommand struct {
	To string `arg:"" help:"The folder to write, which must not exist yet. It can serve as a data folder as it is."`
	maintainFlags
}

func (*backupCommand) Help() string {
	return example("mcxloc backup /var/backups/mcxloc-monday --config lms.yaml")
}

func (c *backupCommand) Run(in *invocation) error {
	config, err := c.load()
	if err != nil {
		return err
	}
	to, err := filepath.Abs(c.To) // the server has another working folder
	if err != nil {
		return err
	}
	if _, err = control(in.ctx, config.Data, controlOrder{Backup: to}); errors.Is(err, errNotRunning) {
		return fmt.Errorf("%w; to back up a stopped server, copy the folder", err)
	} else if err != nil {
		return err
	}
	_, err = fmt.Fprintln(in.stdout, to+": written")
	return err
}
