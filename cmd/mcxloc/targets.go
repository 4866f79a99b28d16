package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// targetFlags name users, groups and aliases.
type targetFlags struct {
	Targets []name `arg:"" optional:"" name:"target" help:"MC service IDs. A bare name such as ana gets the domain."`
	Group   []name `placeholder:"ID" help:"The users who are affiliated to this group. It can be repeated."`
	Alias   []name `placeholder:"ID" help:"The users who hold this functional alias. It can be repeated."`
}

// targets narrows the users that are named to one device, unless that is empty.
func (f *targetFlags) targets(domain string, device xmlschema.Label) (t xmlschema.Targets, err error) {
	users, err := distinctIn(domain, "a target", f.Targets)
	if err != nil {
		return t, err
	}
	for _, user := range users {
		t.Users = append(t.Users, xmlschema.TargetUser{ID: user, Label: device})
	}
	if t.Groups, err = distinctIn(domain, "--group", f.Group); err != nil {
		return t, err
	}
	if t.Aliases, err = distinctIn(domain, "--alias", f.Alias); err != nil {
		return t, err
	}
	switch {
	case t.Len() == 0:
		return t, usageError{errors.New("name a <target>, a --group or an --alias")}
	case device != "" && t.Len() > len(users):
		return t, usageError{errors.New("--device cannot go with --group or --alias")}
	}
	return t, checkLabel("--device", device)
}

func distinctIn(domain, what string, names []name) (ids []xmlschema.URI, err error) {
	for _, n := range names {
		id, err := n.required(domain, what)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

func (n name) required(domain, what string) (xmlschema.URI, error) {
	id, err := n.in(domain)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s: %w", what, err)
	case id == "":
		return "", usageError{errors.New(what + " is empty")}
	}
	return xmlschema.URI(id), nil
}
