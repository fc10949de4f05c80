package importer

import (
	"os"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

type publishedFile struct {
	name, zone string
	fixtures   int
	earliest   string
}

// The files in testdata/published have made-up fixtures in the layouts of files that leagues publish.
// Those are not ours to distribute, and are read too where they lie beside the checkout.
func TestPublishedFiles(t *testing.T) {
	for _, file := range []publishedFile{
		{"season.csv", "Europe/London", 3, "2023-08-11T19:00:00Z"},
		{"odds.csv", "Europe/London", 2, "2026-05-30T14:15:00Z"},
		{"spielplan.csv", "Europe/Berlin", 2, "2026-03-21T16:15:00Z"},
		{"floating.ics", "Asia/Tokyo", 2, "2025-09-26T17:30:00Z"},
		// Four Tuesdays, of which the first two are taken out by dates in UTC. The clocks go back before the third.
		{"exceptions.ics", "Asia/Tokyo", 2, "2019-10-29T15:15:00Z"},
		// Three days, of which the first is moved an hour sooner.
		{"moved.ics", "Asia/Tokyo", 3, "2019-03-07T00:00:00Z"},
	} {
		file.hold(t, "testdata/published/"+file.name)
	}
	for _, file := range []publishedFile{
		{"epl-2023-GMTStandardTime.csv", "Europe/London", 380, "2023-08-11T19:00:00Z"},
		{"fixtures.csv", "Europe/London", 12, "2026-05-30T14:15:00Z"},
		{"Spielplan_1._Bundesliga_Frauen_Playoffs.csv", "Europe/Berlin", 16, "2026-03-21T16:15:00Z"},
		{"Baskets_2526.ics", "Asia/Tokyo", 34, "2025-09-26T17:30:00Z"},
		{"issue_20_exdate_ignored.ics", "Asia/Tokyo", 7, "2019-10-29T15:15:00Z"},
		{"issue_27_t1.ics", "Asia/Tokyo", 2, "2020-04-26T12:00:00Z"},
		{"recurring_events_moved.ics", "Asia/Tokyo", 7, "2019-03-07T01:00:00Z"},
	} {
		if path, present := testkit.Shared(t, "data/userfiles/"+file.name); present {
			file.hold(t, path)
		}
	}
}

func (f publishedFile) hold(t *testing.T, path string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	events, err := Events(roster.KindFixture, data, testOptions(t, f.zone))
	earliest := roster.Always().End
	for _, event := range events {
		earliest = min(earliest, event.Fact.(roster.Fixture).Start)
	}
	if len(events) != f.fixtures || earliest.String() != f.earliest {
		t.Errorf("%s: %d fixtures from %s, %v", f.name, len(events), earliest, err)
	}
}
