package trigger

import "testing"

func TestPeriodic(t *testing.T) {
	play(t, []scenario{
		{"from the configuration", []step{observe(0, noFix), configure(5, full(0, every("a", 20)))}, "25:a 45:a"},
		{"two periods", walk(triggers{every("a", 20), every("b", 30)}, noFix), "20:a 30:b 40:a 60:a+b"},
		{"other reports do not move it", walk(triggers{every("a", 25), moved}, east(0), east(200)), "2:moved 25:a 50:a"},
		{"no point", []step{configure(0, full(0, every("a", 10)))}, ""},
		{"late first point", []step{configure(0, full(0, every("a", 20))), observe(45, noFix)}, "45:a 60:a"},
		{"no period", walk(triggers{every("a", 0)}, noFix), ""},
	})
}

func TestStallGivesOneReportAndKeepsTheCadence(t *testing.T) {
	var e Engine
	e.Configure(second(0), full(0, every("tick", 10)))
	e.Observe(second(0), east(0))
	mustPoll(t, &e, 1003)
	if firing, ok := e.Poll(second(1003)); ok {
		t.Errorf("second report %+v", firing)
	}
	if next, _ := e.Next(); !next.Equal(second(1010)) {
		t.Errorf("next at %v, want second 1010", next)
	}
}
