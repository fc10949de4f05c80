package meaning

import (
	"strings"
	"testing"
	"time"
)

func each(t *testing.T, read func(string) Meaning, lists map[Meaning]string) {
	t.Helper()
	for want, list := range lists {
		for text := range strings.SplitSeq(list, "|") {
			if got := read(text); got != want {
				t.Errorf("%q means %d, want %d", text, got, want)
			}
		}
	}
}

func TestTitles(t *testing.T) {
	each(t, OfTitle, map[Meaning]string{
		Leave: "Annual Leave|AL|A/L|OOO - back Monday|Vacation (Italy)|Desk One: holiday|Holiday - op-2 covers|" +
			"Shift - sick|Cancelled - sick|Leave|Unpaid leave|Training day|Bank holiday|Away|Sick day|PTO 🌴|" +
			"Urlaub (Vertretung: op-2)|Krankgeschrieben|Kind krank|Zahnarzttermin|Elternzeit|ZA|Außer Haus|Abwesend|" +
			"Sick - shift|Cover for my shift - sick|Cancelled due to holiday|Holiday (match cancelled)",
		Unavailable: "Not available|Unavailable for work|Off work|Can't work|Nicht verfügbar|Kein Dienst|Busy",
		Off:         "Off|Day off|Off - moving house|Frei|Office closed|Rest day",
		Work: "Work|Early|Late shift|Holiday cover|Covering for op-2 (sick)|Spätdienst|Work (bank " +
			"holiday)|WFH",
		Available:      "Available|Verfügbar|All day",
		Withdrawn:      "Canceled: Work|Schicht abgesagt",
		LeaveWithdrawn: "Holiday cancelled|Urlaub storniert|Canceled: Holiday in Spain|Holiday - rejected by manager",
		Unknown: "Lisbon|Christmas Day|Workshop|Work trip|Work?|Maybe available|Free|Back from " +
			"holiday|Kick-off|Al's party",
	})
}

func TestWorkThatIsDeniedSaysBoth(t *testing.T) {
	for text, want := range map[string]bool{"Not on call": true, "Shift OFF": true, "Kick-off shift": false} {
		if SaysBoth(text) != want {
			t.Errorf("%q says both: %t", text, !want)
		}
	}
}

func TestStatusesOfFixtures(t *testing.T) {
	each(t, func(text string) Meaning { return OfStatus(text, time.Time{}) }, map[Meaning]string{
		Withdrawn: "Cancelled - rain|canceled|Postp.|PP|P/P|PST|ABD|Called off: frost|Game off|Void|w/o|" +
			"fällt aus|FÄLLT AUS (Regen)|abges.|verlegt auf 3.4.|Verschoben|Absage|Off (snow)",
		Available: "Scheduled|TIMED|FT|Full Time|Final/OT|2-1|IN_PLAY|STATUS_SCHEDULED|Fixture|angesetzt|verlegt " +
			"vom 1.3.|TBC",
		Unknown: "Rescheduled|Not cancelled|Postponed?|7|Inspection at noon",
	})
}

func TestAMarkInANameLeavesTheName(t *testing.T) {
	for text, want := range map[string]string{
		"[CANCELED] A v B":              "A v B",
		"Match postponed: A v B":        "A v B",
		"A v B - Cancelled (rain)":      "A v B",
		"*** ABGESAGT *** A - B":        "A - B",
		"A (W) v B (W) [PPD]":           "A (W) v B (W)",
		"Postponed (snow) A v B":        "A v B",
		"OFF: A v B":                    "A v B",
		"A v B (postponed from 3 Jan)":  "",
		"Cancún v Offenbach (play-off)": "",
		"Off Road Cup":                  "",
	} {
		if name, off := CalledOffName(text, time.Time{}); off != (want != "") || off && name != want {
			t.Errorf("%q is %q, off: %t", text, name, off)
		}
	}
}

func TestACodeMustMeanSomething(t *testing.T) {
	for _, value := range []string{"E", "=off", "E=", "E=soon", "E=06:00"} {
		if err := new(Codes).Set(value); err == nil {
			t.Errorf("%q is taken", value)
		}
	}
}
