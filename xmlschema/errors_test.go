package xmlschema

import (
	"fmt"
	"strings"
	"testing"
)

func TestNoMessageQuotesACoordinate(t *testing.T) {
	const digits = "8584"
	for _, latitude := range []string{
		"48584000", "148.8584", "-4558584", "48,8584", "48.8584N", "48.8584.1", "<48.8584/>", "&48.8584;", "&#48584x;",
		"&#9858499;", "</n8584 x>", "<a b=48.8584/>",
	} {
		_, deviations, err := Parse("", []byte(coordinateXML(flatXML("106931", latitude))))
		if err == nil {
			t.Errorf("latitude %s is accepted", latitude)
		}
		if said := fmt.Sprint(err, deviations); strings.Contains(said, digits) || strings.Contains(said, "106931") {
			t.Errorf("a coordinate is quoted: %s", said)
		}
	}
	_, codeErr := Marshal(&Report{Location: Location{Point: &Point{Latitude: 48584000}}})
	_, degreesErr := PointAt(148.8584, 0)
	for _, err := range []error{codeErr, degreesErr} {
		if err == nil || strings.Contains(err.Error(), digits) {
			t.Errorf("got error %v", err)
		}
	}
}

func TestFlowsThatNeedATarget(t *testing.T) {
	for _, root := range []string{
		"subscription", "cancel-subscription", "reporting-trigger", "trigger-override", "history-status-request",
		"history-request", "history-cancel", "temporary-configuration",
	} {
		const attributes = `id="1" interval="0" immediate="true"`
		mustParse(t, ownXML(root, attributes, anaXML))
		assertRefused(t, ownXML(root, attributes, `<targets/>`), ErrNoTarget, root)
		assertRefused(t, ownXML(root, attributes, ""), ErrNoTarget, root)
	}
}
