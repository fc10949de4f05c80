package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// corrected imports each version of a file with the events of the one before.
func corrected(t *testing.T, args string, versions ...string) (all []imported) {
	t.Helper()
	for i, version := range versions {
		words := shellWords(fmt.Sprintf("%s --at 2026-03-01T00:%02d:00Z", args, i))
		if i > 0 {
			words = append(words, "--previous", savedLog(t, all[i-1]))
		}
		all = append(all, runImport(t, words, version))
		if all[i].err != nil {
			t.Fatalf("%q: %v", version, all[i].err)
		}
	}
	return all
}

func savedLog(t *testing.T, imports ...imported) string {
	t.Helper()
	var log []byte
	for _, one := range imports {
		log = append(log, one.log...)
	}
	path := filepath.Join(t.TempDir(), "previous.jsonl")
	if err := os.WriteFile(path, log, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// games makes a table from rows such as "2 A B", which is A v B at 15:00 on 2 March. A fourth word is the status.
func games(rows string) string {
	table := "Date,Time,Home,Away,Status\n"
	for row := range strings.SplitSeq(rows, ", ") {
		w := append(strings.Fields(row), "")
		table += fmt.Sprintf("2026-03-0%s,15:00,%s,%s,%s\n", w[0], w[1], w[2], w[3])
	}
	return table
}

func TestAFixtureKeepsItsIDWhateverBecomesOfTheOthers(t *testing.T) {
	const numbered = "No,Date,Home,Away\n"
	for _, c := range []struct {
		name     string
		versions []string
		want     string // each id, and its day
	}{
		{"the first is deleted", []string{caseFile(t, "meetings-before.csv"), caseFile(t, "meetings-after.csv")},
			"a-v-b-2 3, a-v-b-3 4"},
		{"a placeholder is filled", []string{
			caseFile(t, "placeholder-before.csv"), caseFile(t, "placeholder-after.csv"),
		},
			"1a-v-2b-1 2"},
		{"one is added before", []string{games("3 A B, 4 A B"), games("2 A B, 3 A B, 4 A B")},
			"a-v-b-1 3, a-v-b-2 4, a-v-b-3 2"},
		{"one moves past another", []string{games("2 A B, 3 A B"), games("3 A B, 5 A B")}, "a-v-b-1 5, a-v-b-2 3"},
		{"one goes and one moves", []string{games("2 A B, 6 A B"), games("7 A B")}, "a-v-b-2 7"},
		{"one is renamed, and stays so",
			[]string{games("2 A B, 3 A B"), games("2 FC-A B, 3 A B"), games("2 FC-A B, 3 A B")},
			"a-v-b-1 2, a-v-b-2 3"},
		{"another game takes a time", []string{games("2 A B"), games("2 C D")}, "c-v-d-1 2"},
		{"a new one does not get a deleted one's id",
			[]string{games("2 A B, 3 A B"), games("2 A B"), games("2 A B, 5 A B")}, "a-v-b-1 2, a-v-b-3 5"},
		{"one is called off, and on again after another has gone",
			[]string{games("2 A B, 3 A B, 4 A B"), games("2 A B, 3 A B off, 4 A B"), games("3 A B off, 4 A B"),
				games("3 A B, 4 A B")}, "a-v-b-2 3, a-v-b-3 4"},
		{"two placeholders at one time are filled, one after the other", []string{
			numbered + "1,2026-03-02 15:00,1A,2B\n2,2026-03-02 15:00,1C,2D\n",
			numbered + "1,2026-03-02 15:00,1A,2B\n2,2026-03-02 15:00,Reds,Blues\n",
			numbered + "2,2026-03-03 15:00,Reds,Blues\n1,2026-03-02 15:00,Golds,Greens\n",
		}, "1a-v-2b-1 2, 1c-v-2d-1 3"},
		{"the rows are numbered afresh", []string{
			numbered + "1,2026-03-02 15:00,A,B\n2,2026-03-03 15:00,A,B\n",
			numbered + "1,2026-03-02 15:00,A,B\n2,2026-03-03 15:00,A,B\n", numbered + "1,2026-03-03 15:00,A,B\n",
		}, "a-v-b-2 3"},
	} {
		var got []string
		for fixture := range strings.SplitSeq(standing(corrected(t, asFixtures, c.versions...)...), ", ") {
			got = append(got, strings.Join(strings.Fields(fixture)[:2], " "))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%s: got %v, want %s", c.name, got, c.want)
		}
	}
}

func TestPreviousTouchesOnlyItsOwnPrefix(t *testing.T) {
	prefixes := []string{"men-", "men-u21-", "women-", ""}
	var before []imported
	for _, prefix := range prefixes {
		before = append(before,
			runImport(t, shellWords(asFixtures+" --id-prefix="+prefix), caseFile(t, "meetings-before.csv")))
	}
	for _, prefix := range prefixes {
		args := append(shellWords(asFixtures+" --id-prefix="+prefix), "--previous", savedLog(t, before...))
		var changed []string
		for _, event := range runImport(t, args, caseFile(t, "meetings-after.csv")).events {
			changed = append(changed, fmt.Sprint(strings.TrimPrefix(event.Key.ID, prefix), " ", event.Fact != nil))
		}
		if got := strings.Join(changed, ", "); got != "a-v-b-2 true, a-v-b-3 true, a-v-b-1 false" {
			t.Errorf("under %q: %s", prefix, got)
		}
	}
}

func TestTheSecondHalfOfADayKeepsItsID(t *testing.T) {
	const header, early, late = "Name,Date,From,To\n", "op-1,2026-03-02,06:00,10:00\n", "op-1,2026-03-02,16:00,22:00\n"
	events := corrected(t, asHours, header+early+late, header+late)[1].events
	if len(events) != 2 || events[0].Key.ID != "op-1/2026-03-02/2" || events[1].Fact != nil {
		t.Errorf("%+v", events)
	}
}

func TestACorrectedFileTakesAnAbsenceBackAndAnotherFileDoesNot(t *testing.T) {
	const (
		hours = "Name,Date,From,To,Status\nop-1,2026-03-02,09:00,17:00,\n"
		grid  = "Name,2026-03-02\nop-1,9-17\n"
		free  = "free 2 09:00-2 17:00"
	)
	leave := caseFile(t, "holiday-range.csv")
	plain := func(args, file string) imported { return runImport(t, shellWords(args), file) }
	const asAbsences = "absences --timezone UTC"
	for name, c := range map[string]struct {
		imports []imported
		want    string
	}{
		"a row is deleted": {[]imported{plain(asHours, caseFile(t, "sick-row.csv")), plain(asHours, hours)}, free},
		"a cell is changed": {
			[]imported{plain(asHours, "Name,2026-03-02\nop-1,sick\n"), plain(asHours, grid)}, free,
		},
		"leave, then hours": {
			[]imported{plain(asHours, leave), plain(asHours, hours), plain(asHours, grid)}, "absent 2 00:00-5 00:00",
		},
		"a list is emptied": {
			append(corrected(t, asAbsences, leave, "Name,Start date\n"), plain(asHours, hours)), free,
		},
		"leave is put off": {
			append([]imported{plain(asHours, hours)}, corrected(t, asHours, leave,
				strings.Replace(leave, "03-02", "03-03", 1))...), free + ", absent 3 00:00-5 00:00",
		},
		"a request is refused": {
			[]imported{plain(asHours, hours), plain(asAbsences, leave),
				plain(asAbsences, strings.Replace(leave, "Holiday", "Rejected", 1))}, free,
		},
	} {
		if got := standing(c.imports...); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
