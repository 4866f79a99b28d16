package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mcxloc/mcxloc/internal/presence"
	"github.com/mcxloc/mcxloc/internal/view"
	"github.com/mcxloc/mcxloc/xmlschema"
)

// change is what a command does to a user's groups or aliases.
type change struct {
	aliases  bool
	names    []name
	remove   bool
	takeOver bool
}

type affiliateFlags struct {
	Groups []name `arg:"" optional:"" name:"group" help:"Group IDs. With none, the present ones are printed."`
	Leave  bool   `help:"Leave these groups."`
}

func (f *affiliateFlags) change() change { return change{names: f.Groups, remove: f.Leave} }

type activateFlags struct {
	Aliases  []name `arg:"" optional:"" name:"alias" help:"Functional aliases. With none, the present ones are printed."`
	TakeOver bool   `xor:"how" help:"Take them from their holders, where that is allowed."`
	Release  bool   `xor:"how" help:"Give these aliases up."`
}

func (f *activateFlags) change() change { return change{true, f.Aliases, f.Release, f.TakeOver} }

// apply makes the change through do, and prints what then holds.
func (c change) apply(p *view.Printer, domain string, user xmlschema.URI, do func([]xmlschema.URI) (presence.States, error)) error {
	what, show := "a group", p.Affiliations
	if c.aliases {
		what, show = "an alias", p.Aliases
	}
	ids, err := distinctIn(domain, what, c.names)
	if err != nil {
		return err
	}
	if len(ids) == 0 && (c.remove || c.takeOver) {
		return usageError{errors.New("name " + what)}
	}
	states, err := do(ids)
	if err != nil {
		return err
	}
	show(user, states)
	if err := unmet(ids, states, !c.remove); err != nil {
		return err
	}
	return p.Err()
}

// unmet says which of the groups or aliases are not as they were asked to be.
func unmet(ids []xmlschema.URI, states presence.States, wanted bool) error {
	var faults []string
	for _, id := range ids {
		switch state := states[id]; {
		case presence.Holds(state) == wanted:
		case state == "":
			faults = append(faults, string(id)+" is unknown, full or not allowed")
		case state == xmlschema.TakeOverPossible:
			faults = append(faults, string(id)+" is held by someone else, and activate --take-over would get it")
		default:
			faults = append(faults, fmt.Sprintf("%s is still %s", id, state))
		}
	}
	if len(faults) > 0 {
		return errors.New(strings.Join(faults, "; "))
	}
	return nil
}
