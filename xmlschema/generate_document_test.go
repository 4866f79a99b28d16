package xmlschema

import (
	"strings"

	"pgregory.net/rapid"
)

var services = []Service{MCPTT, MCData, MCVideo}

// drawers has one entry for each type of document.
var drawers = map[string]func(gen) Document{
	"report":        func(g gen) Document { return g.report() },
	"configuration": func(g gen) Document { return g.configuration() },
	"request": func(g gen) Document {
		filter := maybe(g, func() *AreaFilter { return &AreaFilter{g.event(), g.flag()} })
		return &Request{g.service, RequestID(g.text()), g.flag(), maybe(g, g.user), maybe(g, g.targets), filter}
	},
	"info": func(g gen) Document {
		uri := func() URI { return maybe(g, g.uri) }
		token := strings.Repeat(maybe(g, g.text), g.number(1, 100))
		return &Info{
			g.service, token, uri(), uri(), uri(), g.flag(), g.flag(), g.flag(), ClientID(uri()), uri(), uri(), string(uri()),
		}
	},
	"resource-lists": func(g gen) Document { return &ResourceLists{distinct(list(g, 0, g.uri))} },
	"presence":       func(g gen) Document { return g.presence() },
	"poc-settings":   func(g gen) Document { return &Settings{ClientID(g.text()), maybeNumber[int](g, 0, 255)} },
	"filter-set": func(g gen) Document {
		tuple := strings.ReplaceAll(withoutSpace(maybe(g, g.text)), `"`, "")
		return &Filter{g.service, GroupData(g.number(1, int(2*GroupDataRegroup-1))), URI(tuple)}
	},
	"subscription": func(g gen) Document {
		return &Subscription{Requester: maybe(g, g.user), Targets: g.targets(), Interval: g.seconds(0)}
	},
	"notification":        func(g gen) Document { return g.notification() },
	"cancel-subscription": func(g gen) Document { return &CancelSubscription{g.exchange(), maybe(g, g.uri), g.targets()} },
	"cancel-subscription-response": func(g gen) Document {
		return &CancelSubscriptionResponse{g.exchange(), list(g, 0, g.status)}
	},
	"reporting-trigger": func(g gen) Document {
		c := maybe(g, g.configuration)
		return &ReportingTrigger{g.exchange(), g.flag() || c == nil || c.Empty(), g.targets(), c}
	},
	"trigger-override":       func(g gen) Document { return &TriggerOverride{g.exchange(), g.targets(), maybe(g, g.configuration)} },
	"history-status-request": func(g gen) Document { return &HistoryStatusRequest{g.exchange(), g.targets()} },
	"history-status": func(g gen) Document {
		oldest, newest := g.period()
		return &HistoryStatus{g.exchange(), g.reporter(1), g.count(), oldest, newest, list(g, 0, g.event)}
	},
	"history-request": func(g gen) Document {
		start, end := g.period()
		count := maybe(g, func() *int { return new(g.count()) })
		return &HistoryRequest{g.exchange(), g.oneUser(), count, start, end, list(g, 0, g.event), g.seconds(0)}
	},
	"history-report": func(g gen) Document {
		return &HistoryReport{g.exchange(), max(g.count(), 1), g.flag(), g.flag(), g.reporter(1), list(g, 0, g.innerReport)}
	},
	"history-cancel":          func(g gen) Document { return &HistoryCancel{g.exchange(), g.oneUser()} },
	"history-cancel-response": func(g gen) Document { return &HistoryCancelResponse{g.exchange(), g.status()} },
	"temporary-configuration": func(g gen) Document {
		return &TemporaryConfiguration{g.exchange(), g.targets(), maybe(g, g.configuration), g.seconds(0), maybe(g, g.time)}
	},
	"temporary-configuration-response": func(g gen) Document {
		parameter := func() Parameter { return Parameter{ParameterName(g.text()), pick(g, parameterStatuses...)} }
		return &TemporaryConfigurationResponse{g.exchange(), g.reporter(1), list(g, 1, parameter)}
	},
	"outcome": func(g gen) Document { return &Outcome{g.exchange(), list(g, 0, g.status)} },
}

// examples returns the same documents of each type on every run.
func examples(service Service, ofEach int) (docs []Document) {
	for _, draw := range drawers {
		generator := rapid.Custom(func(t *rapid.T) Document { return draw(gen{t, service}) })
		for seed := range ofEach {
			docs = append(docs, generator.Example(int(service)*ofEach+seed))
		}
	}
	return docs
}

func (g gen) notification() *Notification {
	change := func() MembershipChange { return MembershipChange{g.uri(), g.uri(), g.flag()} }
	return &Notification{
		Subscriber: maybe(g, g.uri), Skipped: g.count(),
		Statuses: list(g, 0, g.status), Changes: list(g, 0, change), Reports: list(g, 0, g.innerReport),
	}
}

func (g gen) presence() *Presence {
	uri := func() URI { return maybe(g, g.uri) }
	state := func(states []MemberState) MemberState {
		return maybe(g, func() MemberState { return pick(g, states...) })
	}
	affiliation := func() Affiliation {
		return Affiliation{uri(), ClientID(uri()), state(affiliationStates), maybe(g, g.time)}
	}
	alias := func() AliasActivation {
		return AliasActivation{uri(), uri(), state(activationStates), maybe(g, g.time)}
	}
	tuple := func() Tuple { return Tuple{g.uri(), list(g, 0, affiliation), list(g, 0, alias), g.flag()} }
	status := func() GroupStatus { return GroupStatus{pick(g, GroupEmergency, GroupInPeril), uri()} }
	return &Presence{
		g.service, g.flag(), g.uri(), list(g, 0, tuple), maybe(g, g.text), list(g, 0, status), g.flag(), uri(), uri(),
	}
}
