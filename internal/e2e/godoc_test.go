package e2e

import (
	"os/exec"
	"reflect"
	"regexp"
	"testing"

	"github.com/mcxloc/mcxloc/internal/testkit/testprog"
	"github.com/mcxloc/mcxloc/lmc"
	"github.com/mcxloc/mcxloc/lms"
	"github.com/mcxloc/mcxloc/msserver"
)

// The documentation of an alias of an internal type shows none of its fields, so its comment lists them. It stays an
// alias, because to apidiff any other declaration is another type.
func TestAliasesListTheirFields(t *testing.T) {
	testprog.SkipIfShort(t)
	t.Parallel()
	for name, alias := range map[string]reflect.Type{
		"lmc.Query": reflect.TypeFor[lmc.Query](), "lmc.Watch": reflect.TypeFor[lmc.Watch](),
		"lmc.HistoryQuery": reflect.TypeFor[lmc.HistoryQuery](), "lmc.Trigger": reflect.TypeFor[lmc.Trigger](),
		"lmc.Temporary":  reflect.TypeFor[lmc.Temporary](),
		"msserver.Query": reflect.TypeFor[msserver.Query](), "msserver.Watch": reflect.TypeFor[msserver.Watch](),
		"msserver.HistoryQuery": reflect.TypeFor[msserver.HistoryQuery](),
		"lms.Rule":              reflect.TypeFor[lms.Rule](), "lms.Tokens": reflect.TypeFor[lms.Tokens](),
		"lms.Web": reflect.TypeFor[lms.Web](), "lms.Cluster": reflect.TypeFor[lms.Cluster](),
	} {
		text, err := exec.Command("go", "doc", "github.com/mcxloc/mcxloc/"+name).Output()
		if err != nil {
			t.Fatalf("go doc %s: %v", name, err)
		}
		for field := range alias.Fields() {
			if field.IsExported() && !regexp.MustCompile(`(?m)^\s+(\w+, )*`+field.Name+`\b`).Match(text) {
				t.Errorf("the documentation of %s does not list %s", name, field.Name)
			}
		}
	}
}
