package xmlschema

// ReportingTrigger asks the server to make others report, now or on events (TS 23.280 10.9.2.4).
type ReportingTrigger struct {
	Exchange
	Immediate     bool
	Targets       Targets
	Configuration *Configuration
}

func readReportingTrigger(n node) Document {
	return &ReportingTrigger{readExchange(n), n.attr("immediate").boolean(), readTargets(n), readInnerConfiguration(n)}
}

func (t *ReportingTrigger) write(w *writer) {
	t.writeRoot(w, "reporting-trigger", func() { w.attr("immediate", ifTrue(t.Immediate)) }, func() {
		t.Targets.write(w)
		t.Configuration.write(w)
	})
}

func (t *ReportingTrigger) validate() error {
	const place = "reporting-trigger"
	asks := t.Immediate || t.Configuration != nil && !t.Configuration.Empty()
	return first(
		t.validateRoot(place),
		t.Targets.validateSome(place),
		unless(asks, place, "asks for nothing: it needs immediate or a Configuration that is not empty"),
		t.Configuration.validate(),
	)
}

// TriggerOverride replaces the triggers that users have set on the targets (TS 23.280 10.9.3.12).
type TriggerOverride struct {
	Exchange
	Targets       Targets
	Configuration *Configuration // nil lifts the override
}

func readTriggerOverride(n node) Document {
	return &TriggerOverride{readExchange(n), readTargets(n), readInnerConfiguration(n)}
}

func (t *TriggerOverride) write(w *writer) {
	t.writeRoot(w, "trigger-override", nothing, func() {
		t.Targets.write(w)
		t.Configuration.write(w)
	})
}

func (t *TriggerOverride) validate() error {
	const place = "trigger-override"
	return first(t.validateRoot(place), t.Targets.validateSome(place), t.Configuration.validate())
}
