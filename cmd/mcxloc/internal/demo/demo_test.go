package demo

import (
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/mcxloc/mcxloc/lms"
)

func TestStepFailsWhenTheServerMisbehaves(t *testing.T) {
	t.Parallel()
	for want, spoil := range map[string]func(*lms.Config){
		"where only ben should be": func(c *lms.Config) { c.Users = nil },
		"was not refused with 403": func(c *lms.Config) { c.Policy[0].Who = []lms.Pattern{"sip:*@mc.example.org"} },
		"cancel: 403":              func(c *lms.Config) { c.Policy = c.Policy[:1] },
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			var out strings.Builder
			s, err := newStage(&out, zerolog.Nop())
			if err != nil {
				t.Fatal(err)
			}
			spoil(&s.config)
			if err := s.play(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, after:\n%s", err, &out)
			}
			if err := s.close(); err != nil {
				t.Error(err)
			}
		})
	}
}
