package xmlschema

import "time"

// TemporaryConfiguration is a location reporting temporary configuration request (TS 23.280 10.9.2.17).
type TemporaryConfiguration struct {
	Exchange
	Targets       Targets
	Configuration *Configuration
	// The expiration criteria, which do not count in a request that restores.
	ExpiresIn time.Duration
	ExpiresAt time.Time
}

// Restores reports whether the request asks for the original configuration at once (NOTE 1 of the table).
func (t *TemporaryConfiguration) Restores() bool {
	return t.Configuration == nil || t.Configuration.Empty()
}

func readTemporaryConfiguration(n node) Document {
	return &TemporaryConfiguration{
		Exchange:      readExchange(n),
		Targets:       readTargets(n),
		Configuration: readInnerConfiguration(n),
		ExpiresIn:     n.attr("expires-in").seconds(),
		ExpiresAt:     n.attr("expires-at").time(),
	}
}

func (t *TemporaryConfiguration) write(w *writer) {
	t.writeRoot(w, "temporary-configuration", func() {
		w.attr("expires-in", optionalSeconds(t.ExpiresIn))
		w.attr("expires-at", timestamp(t.ExpiresAt))
	}, func() {
		t.Targets.write(w)
		t.Configuration.write(w)
	})
}

func (t *TemporaryConfiguration) validate() error {
	const place = "temporary-configuration"
	return first(
		t.validateRoot(place),
		t.Targets.validateSome(place),
		inSeconds(place, "expires-in", t.ExpiresIn),
		inYears(place, t.ExpiresAt),
		t.Configuration.validate(),
	)
}

// TemporaryConfigurationResponse gives the status of every parameter, touched or not (TS 23.280 10.9.2.18).
type TemporaryConfigurationResponse struct {
	Exchange
	Reporter   Reporter // the configured user and device
	Parameters []Parameter
}

// Parameter is the status of one configuration parameter.
type Parameter struct {
	Name   ParameterName
	Status ParameterStatus
}

// ParameterName names a configuration parameter. A peer may use names of its own.
type ParameterName string

// ParameterStatus says what a temporary configuration did to a parameter.
type ParameterStatus string

// The statuses of a parameter.
const (
	ParameterApplied     ParameterStatus = "applied"
	ParameterAdjusted    ParameterStatus = "adjusted"
	ParameterUnchanged   ParameterStatus = "unchanged"
	ParameterRestored    ParameterStatus = "restored"
	ParameterUnsupported ParameterStatus = "unsupported"
)

var parameterStatuses = []ParameterStatus{
	ParameterApplied, ParameterAdjusted, ParameterUnchanged, ParameterRestored, ParameterUnsupported,
}

func readTemporaryConfigurationResponse(n node) Document {
	parameters := collect(n, "parameter", func(p node) Parameter {
		return Parameter{ParameterName(p.attr("name").short()), oneOf(p.attr("status"), parameterStatuses...)}
	})
	return &TemporaryConfigurationResponse{readExchange(n), readReporter(n), parameters}
}

func (t *TemporaryConfigurationResponse) write(w *writer) {
	t.writeRoot(w, "temporary-configuration-response", nothing, func() {
		t.Reporter.write(w)
		for _, p := range t.Parameters {
			w.own("parameter", func() {
				w.attr("name", string(p.Name))
				w.attr("status", string(p.Status))
			})
		}
	})
}

func (t *TemporaryConfigurationResponse) validate() error {
	const place = "temporary-configuration-response"
	return first(
		t.validateRoot(place),
		t.Reporter.validateNamed(place),
		unless(len(t.Parameters) > 0, place, "the status of the parameters is missing"),
		each(t.Parameters, func(p Parameter) error {
			return first(need("parameter", "name", p.Name), among("parameter", "status", p.Status, parameterStatuses...))
		}),
	)
}
