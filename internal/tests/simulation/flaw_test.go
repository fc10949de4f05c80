package simulation

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// flaw is a mistake in the design, put in on purpose to show that the audit would find it.
type flaw string

const (
	intact           flaw = ""
	noFencing        flaw = "the fencing check removed"
	sendBeforeCommit flaw = "a send before the commit"
	noSearch         flaw = "the search never run"
	outageEndsShifts flaw = "every shift under way ended at an outage revision"
	unknownRevision  flaw = "a revision that the audit was not told of"
	noJournal        flaw = "a rebuild without the journal"
	// judgedToday hides the input from the rebuild, so that the desk's loop reads it as if it were new.
	judgedToday flaw = "old input judged by today's clock and limits"
)

func TestTheSimulationCatchesABrokenDesign(t *testing.T) {
	// Where a flaw lists errors, each of those audits must catch it on its own.
	for flaw, audits := range map[flaw][]error{
		noFencing:        nil,
		sendBeforeCommit: nil,
		noSearch:         {errUncovered},
		outageEndsShifts: {errNoCause, errUnderpaid},
		unknownRevision:  {errNoReading},
	} {
		t.Run(string(flaw), func(t *testing.T) {
			for seed := uint64(1); seed <= 40; seed++ {
				err := newWorld(seed, flaw).run()
				if err == nil || slices.ContainsFunc(audits, func(audit error) bool { return !errors.Is(err, audit) }) {
					continue
				}
				if sound := newWorld(seed, intact).run(); sound != nil {
					t.Fatalf("seed %d fails without the flaw too: %v", seed, sound)
				}
				t.Logf("seed %d: %v", seed, err)
				return
			}
			t.Error("no seed caught it")
		})
	}
}

// endShiftsUnderWay adds to a revision's commit the end of every shift under way whose operator it did not touch.
// It writes the records as well as the messages, so that nothing but the pay and the causes is wrong.
func (o *owner) endShiftsUnderWay(commit *store.Commit) (forged bool) {
	last := len(commit.Append) - 1
	plan := messageIn(commit.Append[last])
	now := roster.Floor(plan.Time)
	commit.Append = commit.Append[:last]
	stored := o.store.Snapshot().Records
	for _, name := range slices.Sorted(maps.Keys(stored)) {
		var shift roster.Shift
		if !strings.HasPrefix(name, "published/") || json.Unmarshal(stored[name], &shift) != nil {
			continue
		}
		sequenceName := "sequence/" + shift.Operator
		if shift.Start >= now || shift.End <= now || commit.Put[sequenceName] != nil {
			continue
		}
		ended := endedAt(shift, now)
		sequence, _ := strconv.ParseInt(string(stored[sequenceName]), 10, 64)
		sequence++
		commit.Put[sequenceName] = strconv.AppendInt(nil, sequence, 10)
		commit.Put[name] = must(json.Marshal(ended))
		commit.Append = append(commit.Append, entryOf(publish.Message{
			ID:     fmt.Sprintf("operator/%s/%d", url.PathEscape(shift.Operator), sequence),
			Source: plan.Source,
			Type:   publish.TypeRosterChanged,
			Time:   plan.Time,
			RosterChanged: &publish.RosterChanged{
				Operator: shift.Operator,
				Sequence: sequence,
				Revision: plan.PlanPublished.Revision,
				Changes:  []roster.Change{{Before: &shift, After: &ended, Reason: roster.ReasonForced}},
			},
		}))
		plan.PlanPublished.Messages++
		forged = true
	}
	commit.Append = append(commit.Append, entryOf(plan))
	return forged
}

func endedAt(shift roster.Shift, now roster.Minute) roster.Shift {
	ended := shift.Clone()
	ended.End = now
	ended.Breaks = roster.Spans(shift.Breaks).Within(ended.Span)
	ended.Away = roster.Spans(shift.Away).Within(ended.Span)
	ended.Fixtures = slices.DeleteFunc(ended.Fixtures, func(a roster.Assignment) bool { return a.Watched().End > now })
	return ended.Clone()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func recordIn(entry []byte) publish.Record {
	var record publish.Record
	err := json.Unmarshal(entry, &record)
	return must(record, err)
}

func messageIn(entry []byte) publish.Message { return must(publish.Decode(recordIn(entry).Value)) }

func entryOf(m publish.Message) []byte { return must(json.Marshal(must(publish.Encode(m)))) }
