package dates

import (
	"strings"
	"testing"
	"time"
)

// onSaturday is at 00:30 on 28 March 2026 in Vienna, the day before the clocks go forward.
func onSaturday(t *testing.T) Flag {
	t.Helper()
	flag := Flag{Now: time.Date(2026, 3, 27, 23, 30, 0, 0, time.UTC)}
	if err := flag.Options.Zone.Set("Europe/Vienna"); err != nil {
		t.Fatal(err)
	}
	return flag
}

func inUTC(at time.Time, err error) string {
	if err != nil {
		return err.Error()
	}
	return at.UTC().Format(time.RFC3339Nano)
}

func TestAFlagTakesEveryFormOfDayAndTime(t *testing.T) {
	for text, want := range map[string]string{
		"now":                                 "2026-03-27T23:30:00Z",
		"2026-03-02t10:00:00.123456789+23:00": "2026-03-01T11:00:00.123456789Z",
		"2026-03-02":                          "2026-03-01T23:00:00Z",
		"2 March 2026 3pm America/New_York":   "2026-03-02T20:00:00Z",
		"Today 15:00":                         "2026-03-28T14:00:00Z",
		"15:00":                               "2026-03-28T14:00:00Z",
		"yesterday":                           "2026-03-26T23:00:00Z",
		"morgen 15 Uhr":                       "2026-03-29T13:00:00Z",
		"sat":                                 "2026-03-27T23:00:00Z",
		"friday 14:00":                        "2026-04-03T12:00:00Z",
		"03/04/2026":                          "give --date-order dmy",
		"tomorrow 02:30":                      "give --clock-change",
		"soon":                                "such as tomorrow",
	} {
		if got := inUTC(onSaturday(t).Start(text)); !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestAnEndIncludesItsDayAndFollowsItsStart(t *testing.T) {
	monday := time.Date(2026, 3, 30, 12, 0, 0, 0, time.UTC)
	for text, want := range map[string]string{
		"":           "2026-03-30T22:00:00Z",
		"sunday":     "2026-04-05T22:00:00Z",
		"2026-04-01": "2026-04-01T22:00:00Z",
		"15:00":      "2026-03-30T13:00:00Z",
		"01:00":      "2026-03-30T23:00:00Z",
	} {
		end, wholeDay, err := onSaturday(t).End(text, monday)
		if got := inUTC(end, err); got != want || wholeDay == strings.Contains(text, ":") {
			t.Errorf("%q gives %s, whole day %t, want %s", text, got, wholeDay, want)
		}
	}
}

func TestAWeekdayFollowsTheCommandAndTheWeek(t *testing.T) {
	flag := onSaturday(t)
	flag.Back = true
	if got := inUTC(flag.Day("monday")); got != "2026-03-23T00:00:00Z" {
		t.Errorf("looking back, Monday is %s", got)
	}
	if err := flag.Options.Week.Set("2 Feb 2026"); err != nil {
		t.Fatal(err)
	}
	if got := inUTC(flag.Day("friday")); got != "2026-02-06T00:00:00Z" {
		t.Errorf("in a given week, Friday is %s", got)
	}
}

func TestASpanMayHoldOtherSlashes(t *testing.T) {
	start, end, err := onSaturday(t).Span("2026/03/03 10:00 Europe/London/14/03/2026")
	if got := inUTC(start, err) + " " + inUTC(end, err); got != "2026-03-03T10:00:00Z 2026-03-13T23:00:00Z" {
		t.Error(got)
	}
}

func TestNoErrorAdvisesAFlagThatTheCommandLacks(t *testing.T) {
	flag := onSaturday(t)
	flag.Fixed = true
	for _, text := range []string{"03/04/2026", "3 April", "tomorrow 02:30"} {
		if got := inUTC(flag.Start(text)); strings.Contains(got, "--") || !strings.Contains(got, "write it in full") {
			t.Errorf("%q gives %s", text, got)
		}
	}
}
