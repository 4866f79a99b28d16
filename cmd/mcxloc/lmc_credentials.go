package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/mcxloc/mcxloc/internal/requester"
	"github.com/mcxloc/mcxloc/internal/secret"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/sip"
)

// tokenVariable has no flag, since the process list would show the token.
const tokenVariable = "MCXLOC_TOKEN"

// credentialFlags prove who the user is.
type credentialFlags struct {
	Password     string `group:"Credentials" env:"MCXLOC_PASSWORD" help:"The user's digest password."`
	PasswordFile string `group:"Credentials" placeholder:"FILE" help:"Read the password from this file instead."`
	TokenFile    string `group:"Credentials" placeholder:"FILE" help:"Read the access token for service authorisation from this file, at each use (default from MCXLOC_TOKEN, if that is set)."`
	Authorise    string `group:"Credentials" enum:"publish,register" default:"publish" placeholder:"HOW" help:"The request that carries the token: publish or register (default ${default})."`
}

// fill also names the user after the token, unless the configuration has IDs. A file comes before a variable.
func (f *credentialFlags) fill(config *lmc.Config) (err error) {
	if config.Password = f.Password; f.PasswordFile != "" {
		if config.Password, err = (secret.Source{Key: "--password", File: f.PasswordFile}).Read(); err != nil {
			return err
		}
	}
	source := secret.Source{Key: "--token", File: f.TokenFile}
	if f.TokenFile == "" {
		source.Value = os.Getenv(tokenVariable)
	}
	config.TokenInRegister = f.Authorise == "register"
	switch given := source.File+source.Value != ""; {
	case config.TokenInRegister && !given:
		return usageError{errors.New("--authorise register needs --token-file or " + tokenVariable)}
	case config.TokenInRegister && config.NoRegister:
		return usageError{errors.New("--authorise register cannot go with --no-register")}
	case !given:
		return nil
	}
	config.Token = source.Read
	token, err := source.Read()
	if id := requester.IDIn(token, config.Service); len(config.IDs) == 0 && id != "" && id != config.User {
		config.IDs = []sip.Identity{id}
	}
	return err
}

// withHint names the flag that a client's failure calls for.
func withHint(config lmc.Config, err error) error {
	refusal, refused := errors.AsType[*sip.Refusal](err)
	switch {
	case errors.Is(err, lmc.ErrNotStandard):
		return usageError{fmt.Errorf("--standard: %w", err)}
	case !refused:
	case requester.UserUnknown(err) && config.Token == nil:
		return fmt.Errorf("%w; if the server wants service authorisation, give --token-file or %s", err, tokenVariable)
	case refusal.Status == sip.StatusForbidden && refusal.Cause == "" && config.PrivateIdentity == "":
		return fmt.Errorf("%w; an IMS core wants --private-identity, or at least --register", err)
	case refusal.Status == sip.StatusForbidden && refusal.Cause == "" && strings.Contains(err.Error(), "register: "):
		return fmt.Errorf("%w; check the password, and that the private identity is the user's", err)
	case refusal.Status != sip.StatusUnsupportedMedia && refusal.Status != sip.StatusBadEvent:
	case errors.Is(err, requester.ErrAuthorisation):
		return fmt.Errorf("%w; try --authorise register, or no token", err)
	case !config.Standard:
		return fmt.Errorf("%w; the server may know only TS 24.379: --standard keeps to what that can do", err)
	}
	return err
}

// credentialHint says how to answer a challenge.
func credentialHint(challenge *sip.Refusal) string {
	if strings.Contains(strings.ToUpper(challenge.Header.Get("WWW-Authenticate")), "AKAV1") {
		return "Give the SIM's keys in " + akaVariable + " or with --aka-file."
	}
	return "Give the user's password in MCXLOC_PASSWORD or with --password."
}
