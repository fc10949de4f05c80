package calendar

import (
	"log/slog"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

func event(lines ...string) string {
	return "BEGIN:VCALENDAR\r\nBEGIN:VEVENT\r\nUID:u\r\n" + strings.Join(lines, "\r\n") +
		"\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"
}

func read(text string) ([]Occurrence, error) {
	return Read([]byte(text), Options{Duration: time.Hour, Log: slog.New(slog.DiscardHandler)})
}

func TestOneEventHoweverItIsSaved(t *testing.T) {
	const start = "DTSTART:20260321T180000Z"
	plain := event(start, "SUMMARY:Köln")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plain)
	if err != nil {
		t.Fatal(err)
	}
	for trait, text := range map[string]string{
		"UTF-16":                 wide,
		"Windows-1252":           event(start, "SUMMARY:K\xf6ln"),
		"a fold within a letter": event(start, "SUMMARY:K\xc3", " \xb6ln"),
		"lower case":             event("dtstart;tzid=Europe/Berlin:20260321t190000", "summary:Köln"),
		"an alarm and a bad line": event(start, "BEGIN:VALARM", "SUMMARY:ring", "END:VALARM",
			"the rest of a description", "SUMMARY:Köln"),
		"after another calendar":   "BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n" + plain,
		"a rule that never recurs": event(start, "SUMMARY:Köln", "RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30;"),
	} {
		found, err := read(text)
		if !Is([]byte(text)) || len(found) != 1 || found[0].Summary != "Köln" || found[0].Start.UTC().Hour() != 18 {
			t.Errorf("%s: %+v, %v", trait, found, err)
		}
	}
}

func TestRulesThatWouldNotEndAreRefused(t *testing.T) {
	for rule, want := range map[string]string{
		"FREQ=HOURLY;INTERVAL=2;BYHOUR=7": "never reaches its hours",
		"FREQ=HOURLY;COUNT=999999999":     "over 250000 occurrences",
		"FREQ=FORTNIGHTLY":                "not a valid rule",
	} {
		if _, err := read(event("DTSTART:20260321T180000Z", "RRULE:"+rule)); err == nil ||
			!strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "line 5") {
			t.Errorf("%s: %v", rule, err)
		}
	}
}
