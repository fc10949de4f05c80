package importer

import (
	"bytes"
	"log/slog"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

func testOptions(t testing.TB, zone string) Options {
	t.Helper()
	options := Options{
		At: time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), Group: "soccer", Priority: new(50), Duration: 2 * time.Hour,
		Operator: "op-1", Log: slog.New(slog.DiscardHandler),
	}
	if err := options.Dates.Zone.Set(zone); err != nil {
		t.Fatal(err)
	}
	return options
}

func TestACorrectionAndItsUndoingAreNewEventsForTheSameFact(t *testing.T) {
	options := testOptions(t, "UTC")
	var history []roster.Event
	for _, start := range []string{"2026-03-21 18:00", "2026-03-22 15:00", "2026-03-21 18:00"} {
		options.At = options.At.Add(time.Microsecond)
		events, err := Events(roster.KindFixture, []byte("home,away,start\nA,B,"+start), options)
		if err != nil {
			t.Fatal(err)
		}
		event := roundTrip(t, events[0])
		for _, earlier := range history {
			if event.Key != earlier.Key || event.ID == earlier.ID || !event.Time.After(earlier.Time) {
				t.Errorf("%+v does not replace %+v", event, earlier)
			}
		}
		history = append(history, event)
	}
}

func roundTrip(t *testing.T, event roster.Event) roster.Event {
	t.Helper()
	line, err := ingest.Encode(event)
	if err != nil || bytes.ContainsRune(line, '\n') {
		t.Fatalf("%s: %v", line, err)
	}
	decoded, unknown, err := ingest.Decode(ingest.Record{Value: line})
	if err != nil || unknown != nil {
		t.Fatalf("%s: %v, unknown fields %q", line, err, unknown)
	}
	return decoded
}

// FuzzEvents holds that whatever is imported, the daemon accepts, with one event for each fact.
func FuzzEvents(f *testing.F) {
	for _, seed := range []string{
		"Datum;Uhrzeit;Heim;Gast;Dauer;Status\n21.03.2026;18:30-20:00;A;B;90;\n22.03.;TBD;B;A;;abgesagt\n",
		"name,2026-03-02,2026-03-03\na,\"9-12, 13-17\",off\n",
		"name,from,to,rest_minutes\na,2026-03-02,2026-03-04,600\n",
		"id,skills\na,\"soccer:80:2, tennis (60), golf\"\n",
		"name,soccer,soccer parallel,tennis\na,80,2,x\n",
		"BEGIN:VCALENDAR\nBEGIN:VTIMEZONE\nTZID:x\nBEGIN:STANDARD\nDTSTART:20901025T030000\nTZOFFSETFROM:+0200\n" +
			"TZOFFSETTO:+0100\nRRULE:FREQ=YEARLY\n" +
			"END:STANDARD\nEND:VTIMEZONE\nBEGIN:VEVENT\nUID:u\nDTSTART;TZID=x:20260302T090000\nDURATION:PT8H\n" +
			"RRULE:FREQ=WEEKLY;BYDAY=MO;COUNT=3\n" +
			"EXDATE:20260309\nRDATE:20260304T090000/PT1H\nEND:VEVENT\nBEGIN:VEVENT\nUID:u\n" +
			"RECURRENCE-ID;RANGE=THISANDFUTURE:20260309T090000\n" +
			"DTSTART:20260310\nEND:VEVENT\nEND:VCALENDAR\n",
	} {
		f.Add([]byte(seed))
	}
	options := testOptions(f, "Europe/Berlin")
	options.Daily, options.SkipUnscheduled, options.Until = true, true, options.At.AddDate(0, 2, 0)
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, kind := range []roster.Kind{roster.KindFixture, roster.KindAvailability, roster.KindOperator} {
			events, err := Events(kind, data, options)
			if err != nil && events != nil {
				t.Errorf("%d events beside %v", len(events), err)
			}
			seen := map[roster.Key]bool{}
			for _, event := range events {
				key := roundTrip(t, event).Key
				if seen[key] {
					t.Errorf("%v has two events", key)
				}
				seen[key] = true
			}
		}
	})
}
