package latest

import (
	"encoding/hex"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func hour(n int) time.Time { return time.Date(2026, 3, 2, n, 0, 0, 0, time.UTC) }

func TestTheLatestEventWins(t *testing.T) {
	var judge Judge
	for _, step := range []struct {
		why, source, id, fact string
		hour                  int
		wins                  bool
	}{
		{"the first", "/a", "e1", "fx", 10, true},
		{"a tie", "/a", "e2", "fx", 10, true},
		{"a repeat, whatever its time", "/a", "e1", "fx", 11, false},
		{"a stale one", "/a", "e3", "fx", 9, false},
		{"the repeat of a stale one", "/a", "e3", "fx", 12, false},
		{"another source's id", "/b", "e1", "fx", 10, true},
		{"the same letters, cut elsewhere", "/", "ae1", "fx", 10, true},
		{"another fact", "/a", "e4", "other", 1, true},
	} {
		key := roster.Key{Kind: roster.KindFixture, ID: step.fact}
		got := judge.Wins(roster.Event{Source: step.source, ID: step.id, Time: hour(step.hour), Key: key})
		if got != step.wins {
			t.Errorf("%s: wins is %v", step.why, got)
		}
	}
}

func TestDigestsAreThoseThatStoresHold(t *testing.T) {
	digest := DigestOf(roster.Event{Source: "/staff", ID: "e81"})
	if got := hex.EncodeToString(digest[:]); got != "e447118f469d606622318acebb5b765f" {
		t.Errorf("got %s", got)
	}
}

func TestOnlyAWildFirstDateIsSetAside(t *testing.T) {
	const year = 365 * 24
	for name, c := range map[string]struct {
		hours []int
		want  int
	}{
		"one event":               {[]int{3}, 3},
		"a late second event":     {[]int{3, 0, 4}, 3},
		"sparse events":           {[]int{0, 700, 1400, 2100}, 0},
		"one against one":         {[]int{0, year}, 0},
		"a gap after a real part": {[]int{0, 1, 2, year, year, year, year}, 0},
		"the future":              {[]int{70 * year, 0, 1}, 0},
		"the past":                {[]int{-50 * year, 0, 1}, 0},
		"a wild event twice":      {append([]int{year, year}, make([]int, 20)...), 0},
	} {
		var times []time.Time
		for _, n := range c.hours {
			times = append(times, hour(n))
		}
		if got := NewClock(times, DefaultMaxGap).Now; !got.Equal(hour(c.want)) {
			t.Errorf("%s: the clock starts at %v, want %v", name, got, hour(c.want))
		}
	}
}
