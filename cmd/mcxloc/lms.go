package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/pprof"

	"github.com/mcxloc/mcxloc/lms"
)

type lmsCommand struct {
	serverFlags `set:"data=./mcxloc-data"`
	HTTP        string `name:"http" placeholder:"ADDRESS" help:"Serve the console and the API here, such as 127.0.0.1:8080, whatever the file says."`
	Node        string `placeholder:"NAME" help:"Be this node of the file's cluster, whatever the file says."`
	CPUProfile  string `name:"cpu-profile" placeholder:"FILE" help:"Write a profile for \"go tool pprof\", which is whole once the server has stopped."`
}

func (*lmsCommand) Help() string {
	return example("mcxloc lms --http 127.0.0.1:8080", "mcxloc lms --config lms.yaml --check")
}

func (c *lmsCommand) Run(in *invocation) error {
	config, err := c.load(in)
	if err != nil {
		return err
	}
	if c.Check {
		return c.printChecked(in)
	}
	if c.CPUProfile != "" {
		stop, err := profileCPU(c.CPUProfile)
		if err != nil {
			return fmt.Errorf("--cpu-profile: %w", err)
		}
		defer stop()
	}
	defer spaceOutCollections()()
	server, err := lms.Start(config, in.log)
	if err != nil {
		return err
	}
	if config.Lab {
		in.log.Warn().Msg("lab server: loopback only, any domain, From is believed, and everything is permitted")
	}
	if url := server.Console(); url != "" {
		in.log.Info().Str("url", url).Msg("console")
	}
	stopControl, err := serveControl(config.Data, server)
	if err != nil {
		in.log.Warn().Err(err).Msg("erase and backup cannot reach this server")
	}
	defer stopControl()
	return serve(in, config.Identity, drainingServer{server}, func() ([]string, error) {
		next, err := c.load(in)
		if err != nil {
			return nil, err
		}
		return server.Reload(next)
	})
}

func profileCPU(path string) (stop func(), err error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return func() {
		pprof.StopCPUProfile()
		_ = file.Close()
	}, pprof.StartCPUProfile(file)
}

type drainingServer struct{ *lms.Server }

func (s drainingServer) Close() error {
	s.Drain(context.Background())
	return s.Server.Close()
}

func (c *lmsCommand) load(in *invocation) (lms.Config, error) {
	config, notes, err := loadLMS(c.Config, c.Data)
	if err != nil {
		return config, err
	}
	logNotes(in, notes)
	if len(c.Listen) > 0 {
		config.Listen = c.Listen
	}
	if c.Node != "" && config.Cluster == nil {
		return config, usageError{errors.New("--node needs a file with the key cluster")}
	} else if c.Node != "" {
		config.Cluster.Node = c.Node
	}
	config.HTTP = cmp.Or(c.HTTP, config.HTTP)
	config.Tap, config.Trace = in.tap, config.Trace || in.tap != nil
	return config, config.Validate()
}

func loadLMS(path, data string) (config lms.Config, notes []string, err error) {
	config = lms.LabConfig()
	if path != "" {
		config, notes, err = lms.LoadConfig(path)
	}
	config.Data = cmp.Or(data, config.Data, "./mcxloc-data")
	return config, notes, err
}
