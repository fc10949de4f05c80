package main

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rosterd/rosterd/examples/internal/daemontest"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hours(day time.Time, from, to roster.Minutes) roster.Span {
	return roster.Span{Start: roster.Floor(day).Add(from * 60), End: roster.Floor(day).Add(to * 60)}
}

func notify(t *testing.T, cluster *daemontest.Cluster, state string, args ...string) (string, error) {
	var out strings.Builder
	err := run(t.Context(), append([]string{"-brokers", cluster.Address, "-state", state}, args...), &out)
	return out.String(), err
}

func TestTellsOfEachChangeThatTheDaemonMakes(t *testing.T) {
	cluster, state := daemontest.Start(t), filepath.Join(t.TempDir(), "state.json")
	day := time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, 2)
	availability := roster.Availability{ID: "av", Operator: "op", Span: hours(day, 10, 14)}
	cluster.Upsert(time.Now(), availability,
		roster.Operator{ID: "op", Name: "Day desk", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Fixture{ID: "fx", Name: "Cup final", Group: "soccer", Span: hours(day, 11, 13), Priority: 90})
	cluster.RunDaemon()
	expect := func(messages int, want string) {
		t.Helper()
		testkit.Eventually(t, "the daemon has published", func() bool {
			return cluster.Count(publish.TypeRosterChanged) == messages
		})
		if got, err := notify(t, cluster, state); got != want || err != nil {
			t.Fatalf("got %q and %v\nwant %q", got, err, want)
		}
	}
	when := day.Format("Mon 2 Jan") + " from 10:00 to 14:00 UTC"
	expect(1, "Day desk: you have a new shift on "+when+". You watch Cup final (soccer, 11:00-13:00).\n")
	expect(1, "")
	cluster.Remove(availability)
	expect(2, "Day desk: your shift on "+when+" is cancelled."+reasons[roster.ReasonForced]+"\n")

	if got, err := notify(t, cluster, state+"2", "-since", day.Format(time.RFC3339)); got != "" || err != nil {
		t.Errorf("-since let through %q, %v", got, err)
	}
}

func TestAWebhookLosesNothing(t *testing.T) {
	var mu sync.Mutex
	var accepted []string
	answers := []int{
		http.StatusServiceUnavailable, http.StatusOK, http.StatusFound, http.StatusOK, http.StatusNoContent,
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		var n note
		if err := json.NewDecoder(r.Body).Decode(&n); err != nil || n.ID != r.Header.Get("Idempotency-Key") ||
			n.Operator != "op" {
			t.Errorf("got %+v, %v", n, err)
		}
		if answers[0] < 300 {
			accepted = append(accepted, n.ID[len(n.ID)-1:])
		}
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(answers[0])
		answers = answers[1:]
	}))
	defer server.Close()
	cluster, state := daemontest.Start(t), filepath.Join(t.TempDir(), "state.json")
	cluster.Publish(daemontest.Planned(monday,
		roster.Shift{ID: "a", Operator: "op", Span: hours(monday, 10, 14)}, roster.Shift{
			ID: "b", Operator: "op", Span: hours(monday, 34, 38),
		}))

	if _, err := notify(t, cluster, state, "-webhook", server.URL+"/secret"); err == nil ||
		!strings.Contains(err.Error(), "302") || strings.Contains(err.Error(), "secret") {
		t.Fatalf("a redirect gave %v", err)
	}
	for range 2 {
		if _, err := notify(t, cluster, state, "-webhook", server.URL); err != nil {
			t.Fatal(err)
		}
	}
	mu.Lock()
	defer mu.Unlock()
	if want := []string{"1", "1", "2"}; !slices.Equal(accepted, want) {
		t.Errorf("the webhook accepted the changes %q, want %q", accepted, want)
	}
}

func TestASentenceIsOneLineInTheOperatorsZone(t *testing.T) {
	held := func(id string, from, to roster.Minutes) roster.Assignment {
		return roster.Assignment{ID: id, Group: "tennis", Span: hours(monday, from, to)}
	}
	before := roster.Shift{
		Span: hours(monday, 16, 22), Fixtures: []roster.Assignment{held("a", 16, 17), held("b", 17, 18)},
	}
	after := roster.Shift{
		Span: hours(monday, 16, 24), Breaks: []roster.Span{hours(monday, 20, 21)},
		Fixtures: []roster.Assignment{held("b", 18, 19), held("c", 22, 24)},
	}
	message := publish.RosterChanged{
		Operator: "op", Name: "Night\ndesk\x1b", Timezone: "Europe/Vienna",
		FixtureNames: map[string]string{"c": "Final"},
	}
	want := "Night desk : your shift on Mon 2 Mar from 17:00 to 23:00 CET has changed. It is now on Mon 2 Mar from " +
		"17:00 to Tue 01:00 CET. Break: 21:00-22:00." +
		" Added: Final (tennis, 23:00-01:00). Moved: b (tennis, 19:00-20:00). Removed: a (tennis, 17:00-18:00). A " +
		"planner asked for this."
	if got := sentence(message,
		roster.Change{Before: &before, After: &after, Reason: roster.ReasonPinned}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTimeAwayAndAHandoverArePutInWords(t *testing.T) {
	final := roster.Assignment{ID: "final", Group: "tennis", Span: hours(monday, 10, 13)}
	whole := roster.Shift{Span: hours(monday, 10, 16), Fixtures: []roster.Assignment{final}}
	idle := roster.Shift{Span: whole.Span}
	leaves, takes := whole.Clone(), whole.Clone()
	leaves.Away = []roster.Span{hours(monday, 12, 14)}
	leaves.Fixtures[0].Until = leaves.Away[0].Start
	takes.Fixtures[0].From = leaves.Away[0].Start
	for want, change := range map[string]roster.Change{
		"Away, unpaid: 12:00-14:00. You now watch final (tennis, 10:00-13:00) until you leave it at 12:00.": {
			Before: &whole, After: &leaves,
		},
		"Added: final (tennis, 10:00-13:00) from 12:00.":                  {Before: &idle, After: &takes},
		"It has no time away. You now watch final (tennis, 10:00-13:00).": {Before: &leaves, After: &whole},
	} {
		if got := sentence(publish.RosterChanged{Operator: "op"},
			change); !strings.HasSuffix(got, "has changed. "+want) {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
