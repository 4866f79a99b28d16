package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/mcxloc/mcxloc/internal/digestauth"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

// akaVariable has no flag, since the process list would show the keys.
const akaVariable = "MCXLOC_AKA"

// coreFlags make a command the client of an IMS core.
type coreFlags struct {
	Register        bool     `group:"IMS core" help:"Register first, and send all else along the Service-Route."`
	PrivateIdentity string   `group:"IMS core" env:"MCXLOC_PRIVATE_IDENTITY" placeholder:"ID" help:"The private identity, which is the digest user name. It implies --register. In a fleet it is numbered as --user is, or in place of %d."`
	AKAFile         string   `group:"IMS core" name:"aka-file" placeholder:"FILE" help:"Read the keys for IMS AKA from this file, as k=HEX opc=HEX (default from MCXLOC_AKA, if that is set)."`
	Header          []string `group:"IMS core" sep:"none" placeholder:"'NAME: VALUE'" help:"Add this header to every request. It can be repeated."`
}

func (f *coreFlags) fillForCore(config *lmc.Config) (err error) {
	config.PrivateIdentity, config.Register = f.PrivateIdentity, f.Register || f.PrivateIdentity != ""
	if config.Register && config.NoRegister {
		return usageError{errors.New("--no-register cannot go with --register or --private-identity")}
	}
	for _, line := range f.Header {
		field, err := sip.ParseField(line)
		if err != nil {
			return usageError{fmt.Errorf("--header: %w", err)}
		}
		config.Header = append(config.Header, field)
	}
	if config.AKA, err = f.akaKeys(); err == nil && config.AKA != nil && f.PrivateIdentity == "" {
		return usageError{errors.New("the keys for AKA need --private-identity")}
	}
	return err
}

// akaKeys returns nil if there are none. A file comes before the variable.
func (f *coreFlags) akaKeys() (*sip.AKAKeys, error) {
	source, text := akaVariable, os.Getenv(akaVariable)
	if f.AKAFile != "" {
		data, err := os.ReadFile(f.AKAFile)
		if err != nil {
			return nil, fmt.Errorf("--aka-file: %w", err)
		}
		source, text = f.AKAFile, string(data)
	} else if text == "" {
		return nil, nil
	}
	keys, err := digestauth.ParseAKA(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return new(sip.AKAKeys(keys)), nil
}
