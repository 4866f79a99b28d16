package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/mcxloc/mcxloc/xmlschema"
)

type showCommand struct {
	targetFlags
	operatorFlags
}

func (*showCommand) Help() string {
	return example("mcxloc msserver show ana --group grp-fire --alias fa-driver12")
}

func (c *showCommand) Run(in *invocation) error {
	return c.with(in, func(ctx context.Context, o operator) error {
		targets, err := c.targets(o.domain, "")
		if err != nil {
			return err
		}
		var failures []error
		try := func(show func(context.Context, xmlschema.URI) error, id xmlschema.URI) {
			if err := show(ctx, id); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", id, err))
			}
		}
		for _, user := range targets.Users {
			try(o.showUser, user.ID)
		}
		for _, group := range targets.Groups {
			try(o.showGroup, group)
		}
		for _, alias := range targets.Aliases {
			try(o.showAlias, alias)
		}
		return errors.Join(failures...)
	})
}

func (o operator) showUser(ctx context.Context, user xmlschema.URI) error {
	groups, err := o.list(user, false).Status(ctx)
	if err != nil {
		return err
	}
	o.printer.Affiliations(user, groups)
	aliases, err := o.list(user, true).Status(ctx)
	if err == nil {
		o.printer.Aliases(user, aliases)
	}
	return err
}

func (o operator) showGroup(ctx context.Context, group xmlschema.URI) error {
	doc, err := o.Group(ctx, group)
	if err == nil {
		o.printer.Group(doc)
	}
	return err
}

func (o operator) showAlias(ctx context.Context, alias xmlschema.URI) error {
	holders, err := o.Holders(ctx, alias)
	if err == nil {
		o.printer.Holders(alias, holders)
	}
	return err
}
