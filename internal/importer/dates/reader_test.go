package dates

import (
	"strings"
	"testing"
	"time"
)

// readColumn gives the instant of the first cell, in UTC, or its error.
func readColumn(options Options, cells ...string) string {
	r := NewReader(options)
	for _, cell := range cells {
		r.Learn("row 9", cell)
	}
	s, err := r.Read(cells[0])
	if err != nil {
		return err.Error()
	} else if !s.HasDate {
		return s.Clock.String()
	}
	at, err := r.Instant(s)
	if err != nil {
		return err.Error()
	}
	return at.UTC().Format(time.DateTime)
}

func in(t testing.TB, zone string) (options Options) {
	t.Helper()
	if err := options.Zone.Set(zone); err != nil {
		t.Fatal(err)
	}
	return options
}

var spellings = []string{
	"2026-03-21 18:30", "2026-03-21T18:30:00", "2026/3/21 18:30", "20260321T183000", "2026-03-21 18:30:00.000",
	"2026-Mar-21 18:30",
	"21.03.2026, 18:30:00", "21.3.26 18.30 Uhr", "21. 3. 2026 18h30", "Sa., 21.03.2026 - 18:30",
	"Samstag, den 21. März 2026 um 18:30 Uhr",
	"21/03/2026 18:30", "3/21/26 6:30 PM", "3/21/2026 6:30\u202fp.m.", "21-Mar-26 1830", "21st of March 2026 at 6.30pm",
	"21 MRZ 2026 18:30",
	"Saturday, March 21, 2026 6:30p", "Mar 21st 2026 @ 6:30 pm", "18:30 21/03/2026", "6:30 PM, Sat 21 Mar 2026",
	"21/03/2026 (Sat) 18:30",
	"46102.770833333336", "46102,7708", "1774114200", "1774114200000",
	"2026-03-21T17:30:00Z", "2026-03-21 17:30 UTC", "2026-03-21 12:30:00-05:00", "2026-03-21 23:00 +0530",
	"2026-03-21 19:30 UTC+2", "2026-03-21 17:30:00+00",
	"2026-03-21 18:30 CET", "2026-03-21 1:30 pm ET", "2026-03-21 13:30 (EDT)", "2026-03-21 17:30 Europe/London",
	"2026-03-21 13:30 america/new_york",
	"2026-03-21T18:30+01:00[Europe/Berlin]", "Sat, 21 Mar 2026 17:30:00 GMT",
	"Sat Mar 21 2026 18:30:00 GMT+0100 (Central European Standard Time)",
}

func TestEverySpellingOfOneInstant(t *testing.T) {
	for _, cell := range spellings {
		if got := readColumn(in(t, "Europe/Berlin"), cell); got != "2026-03-21 17:30:00" {
			t.Errorf("%q: %s", cell, got)
		}
	}
}

func TestTimesOfDay(t *testing.T) {
	for cell, want := range map[string]string{
		"12am": "0s", "12:15 AM": "15m0s", "12 pm": "12h0m0s", "noon": "12h0m0s", "24:00": "24h0m0s", "930": "9h30m0s",
		"0930": "9h30m0s",
		"9":    "9h0m0s", "18 Uhr": "18h0m0s", "18h": "18h0m0s", "0.75": "18h0m0s", "0,25": "6h0m0s",
		"1899-12-30 18:30:00": "18h30m0s", "18:30:15": "18h30m15s",
	} {
		if got := readColumn(Options{}, cell); got != want {
			t.Errorf("%q: %s, want %s", cell, got, want)
		}
	}
	if got := readColumn(Options{}, "0.30", "18.30"); got != "30m0s" {
		t.Errorf("0.30 among dotted times: %s", got)
	}
}

func TestWhatIsOpenIsSettledOrRefused(t *testing.T) {
	utc, berlin, chicago := in(t, "UTC"), in(t, "Europe/Berlin"), in(t, "America/Chicago")
	monthFirst, yearFirst, season, earlier, later := utc, utc, utc, berlin, berlin
	monthFirst.Order, yearFirst.Order, earlier.ClockChange, later.ClockChange = MonthFirst, YearFirst, Earlier, Later
	if err := season.Year.Set("2026/27"); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		options     Options
		cells, want string
	}{
		{utc, "03/04/2026|13/04/2026", "2026-04-03"},
		{utc, "03/04/2026|04/13/2026", "2026-03-04"},
		{utc, "03/04/2026|Fri 03/04/2026", "2026-04-03"},
		{
			utc, "03/04/2026|05/06/2026",
			"could be 3 April 2026 or 4 March 2026, and no other date shows which: give --date-order dmy or " +
				"--date-order mdy",
		},
		{utc, "04/04/2026", "2026-04-04"},
		{utc, "03.04.2026", "2026-04-03"},
		{utc, "03.04.2026|04.13.2026", "2026-03-04"},
		{monthFirst, "03/04/2026", "2026-03-04"},
		{monthFirst, "03/04/2026|13/04/2026", "2026-04-03"},
		{utc, "21-03-26", "--date-order ymd"},
		{yearFirst, "26/03/21", "2026-03-21"},
		{utc, "21-03-2026", "2026-03-21"},
		{utc, "31/02/2026", "no day of the calendar"},
		{utc, "2026-13-01", "no day of the calendar"},
		{utc, "Mon 21 Mar 2026", "is a Saturday"},
		{utc, "21 Mar 18:30", "--year"},
		{season, "21 Mar 18:30", "2027-03-21 18:30"},
		{season, "21.09. 18.30", "2026-09-21 18:30"},
		{Options{}, "2026-03-21 18:30", "--timezone"},
		{berlin, "2026-03-29 02:30", "does not exist in Europe/Berlin, as the clocks change: give --clock-change"},
		{berlin, "2026-10-25 02:30", "occurs twice"},
		{earlier, "2026-03-29 02:30", "2026-03-29 00:30"},
		{later, "2026-03-29 02:30", "2026-03-29 01:30"},
		{earlier, "2026-10-25 02:30", "2026-10-25 00:30"},
		{later, "2026-10-25 02:30", "2026-10-25 01:30"},
		{utc, "2026-10-25 02:30 CEST", "2026-10-25 00:30"},
		{in(t, "America/Santiago"), "2026-09-06", "2026-09-06 04:00"},
		{utc, "2026-07-01 18:00 CET", "give --timezone Europe/Berlin for the time there, or --timezone UTC+1"},
		{berlin, "2026-07-01 18:00 CET", "2026-07-01 16:00"},
		{in(t, "UTC+1"), "2026-07-01 18:00 CET", "2026-07-01 17:00"},
		{utc, "2026-01-10 12:00 CST", "several zones"},
		{chicago, "2026-01-10 12:00 CST", "2026-01-10 18:00"},
		{in(t, "W. Europe Standard Time"), "2026-07-01 18:00", "2026-07-01 16:00"},
		{utc, "25:00", "is not a date or a time"},
		{utc, "18.5", "is not a date or a time"},
		{utc, "13:00 am", "is not a date or a time"},
		{utc, "2026-03-21 18:30 Mars/Olympus", "is not a date or a time"},
	} {
		if got := readColumn(c.options, strings.Split(c.cells, "|")...); !strings.Contains(got, c.want) {
			t.Errorf("%s: %s, want %s", c.cells, got, c.want)
		}
	}
}

func TestMixedOrdersNameBothCells(t *testing.T) {
	r := NewReader(Options{})
	r.Learn("row 2", "13/04/2026")
	r.Learn("row 3", "04/14/2026")
	if _, err := r.Read("04/14/2026"); err == nil || !strings.Contains(err.Error(), `"13/04/2026" in row 2`) {
		t.Error(err)
	}
}

func TestDurations(t *testing.T) {
	for _, text := range []string{
		"90 min", "90'", "1h30", "1h 30m", "1,5 Std.", "1.5h", "1:30", "01:30:00", "PT1H30M", "1 hour, 30 minutes",
		"90:00", "1h30m0s",
	} {
		if got, err := Duration(text, 0); got != 90*time.Minute {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "90", "-1h", "soon", "2 x 45", "1h 30 20", "9999999999h", "P"} {
		if got, err := Duration(text, 0); err == nil {
			t.Errorf("%q: %v", text, got)
		}
	}
}

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"09:00-17:00": "09:00|17:00", "9 – 17 Uhr": "9|17 Uhr", "1-5pm": "1 pm|5pm", "9 to 5pm": "9|5pm",
		"02.03.2026 06:00-12:00": "02.03.2026 06:00|12:00",
		"2026-03-02 09:00-17:00": "2026-03-02 09:00|17:00", "2026-03-02 - 2026-03-06": "2026-03-02|2026-03-06",
		"2026-03-02T18:00-05:00": "", "18:00:00-05:00": "", "21.03.2026 - 18:30": "", "03-04-2026": "", "3-4-26": "",
		"2026-03-02": "", "18:00 UTC-5": "",
		"03-04-2026 18:00": "", "21-Mar-26": "", "9.30-12": "9.30|12", "10:00 -12:00": "10:00|12:00",
		"2026-03-02 18:00 -05:00": "",
	} {
		start, end, ok := SplitRange(text)
		if got := strings.TrimPrefix(start+"|"+end, "|"); got != want || ok != (want != "") {
			t.Errorf("%q: %q, want %q", text, got, want)
		}
	}
}

func FuzzCell(f *testing.F) {
	for _, cell := range spellings {
		f.Add(cell)
	}
	options := in(f, "Europe/Berlin")
	f.Fuzz(func(t *testing.T, cell string) {
		r := NewReader(options)
		r.Learn("row 1", cell)
		if s, err := r.Read(cell); err == nil && s.HasDate {
			if at, err := r.Instant(s); err == nil && at.Sub(s.Date.Add(s.Clock)).Abs() > day {
				t.Errorf("%q is placed at %v", cell, at)
			}
		}
		if length, err := Duration(cell, time.Minute); err == nil && (length < 0 || length > longestDuration) {
			t.Errorf("%q lasts %v", cell, length)
		}
		if start, end, ok := SplitRange(cell); ok && (start == "" || end == "") {
			t.Errorf("%q splits into %q and %q", cell, start, end)
		}
	})
}
