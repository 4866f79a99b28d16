package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mcxloc/mcxloc/xmlschema"
)

// changeGroup prints the group as it is afterwards. The other name, which may be empty, is passed to the change in full.
func (f *operatorFlags) changeGroup(in *invocation, group, other name, change func(*xmlschema.Presence, xmlschema.URI)) error {
	return f.with(in, func(ctx context.Context, o operator) error {
		id, err := group.required(o.domain, "the group")
		if err != nil {
			return err
		}
		otherID, err := other.in(o.domain)
		if err != nil {
			return err
		}
		doc, err := o.ChangeGroup(ctx, id, func(doc *xmlschema.Presence) { change(doc, xmlschema.URI(otherID)) })
		if err != nil {
			return fmt.Errorf("%s: %w", id, err)
		}
		o.printer.Group(doc)
		return nil
	})
}

type emergencyCommand struct {
	Group   name `arg:"" help:"The group's ID."`
	By      name `xor:"how" placeholder:"ID" help:"The user who has caused it (default the server)."`
	InPeril bool `help:"The state is imminent peril, and not emergency."`
	Clear   bool `xor:"how" help:"End the state."`
	operatorFlags
}

func (*emergencyCommand) Help() string {
	return example("mcxloc msserver emergency grp-fire --by ana", "mcxloc msserver emergency grp-fire --clear")
}

func (c *emergencyCommand) Run(in *invocation) error {
	state := xmlschema.GroupEmergency
	if c.InPeril {
		state = xmlschema.GroupInPeril
	}
	return c.changeGroup(in, c.Group, c.By, func(doc *xmlschema.Presence, by xmlschema.URI) {
		doc.GroupStatuses = slices.DeleteFunc(doc.GroupStatuses, func(s xmlschema.GroupStatus) bool { return s.State == state })
		if !c.Clear {
			doc.GroupStatuses = append(doc.GroupStatuses, xmlschema.GroupStatus{State: state, ModifiedBy: by})
		}
	})
}

type regroupCommand struct {
	Group name `arg:"" help:"The group's ID."`
	Alias name `arg:"" optional:"" help:"The functional alias of the user who has regrouped it."`
	Clear bool `help:"End the regroup."`
	operatorFlags
}

func (*regroupCommand) Help() string {
	return example("mcxloc msserver regroup grp-fire fa-control", "mcxloc msserver regroup grp-fire --clear")
}

func (c *regroupCommand) Run(in *invocation) error {
	if c.Clear == (c.Alias != "") {
		return usageError{errors.New("give either an <alias> or --clear")}
	}
	return c.changeGroup(in, c.Group, c.Alias, func(doc *xmlschema.Presence, alias xmlschema.URI) { doc.RegroupAlias = alias })
}
