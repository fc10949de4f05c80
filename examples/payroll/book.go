package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// periods name the period that a day lies in. The names sort in order of time.
var periods = map[string]func(day time.Time) string{
	"day":   func(day time.Time) string { return day.Format(time.DateOnly) },
	"month": func(day time.Time) string { return day.Format("2006-01") },
	"week": func(day time.Time) string {
		year, week := day.ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, week)
	},
}

// book holds the hours of each operator by day, so that the period can be chosen anew at each run.
type book struct {
	Timezone string                      `json:"timezone"`
	Days     map[string]map[string]hours `json:"days"`
}

type hours struct {
	Shifts       int            `json:"shifts"`
	ShiftMinutes roster.Minutes `json:"shift_minutes"`
	// BreakMinutes is all the unpaid time, and AwayMinutes the part of it that was time away.
	BreakMinutes roster.Minutes `json:"break_minutes"`
	AwayMinutes  roster.Minutes `json:"away_minutes"`
}

func (h hours) plus(other hours) hours {
	h.Shifts += other.Shifts
	h.ShiftMinutes += other.ShiftMinutes
	h.BreakMinutes += other.BreakMinutes
	h.AwayMinutes += other.AwayMinutes
	return h
}

// add counts a whole shift on the day on which it starts.
func (b *book) add(done publish.ShiftCompleted, zone *time.Location) {
	if b.Days[done.Operator] == nil {
		b.Days[done.Operator] = map[string]hours{}
	}
	days, day := b.Days[done.Operator], done.Shift.Start.Time().In(zone).Format(time.DateOnly)
	days[day] = days[day].plus(hours{1, done.ShiftMinutes, done.BreakMinutes, done.Shift.AwayMinutes()})
}

func (b *book) csv(periodOf func(time.Time) string) ([]byte, error) {
	table := []byte("operator,period,shifts,shift_minutes,break_minutes,worked_hours,away_minutes\n")
	for _, operator := range slices.Sorted(maps.Keys(b.Days)) {
		sums := map[string]hours{}
		for date, h := range b.Days[operator] {
			day, err := time.Parse(time.DateOnly, date)
			if err != nil {
				return nil, fmt.Errorf("the saved state is damaged: %w", err)
			}
			sums[periodOf(day)] = sums[periodOf(day)].plus(h)
		}
		for _, period := range slices.Sorted(maps.Keys(sums)) {
			h := sums[period]
			worked := float64(h.ShiftMinutes-h.BreakMinutes) / 60
			table = fmt.Appendf(table, "%s,%s,%d,%d,%d,%.2f,%d\n",
				textCell(operator), period, h.Shifts, h.ShiftMinutes, h.BreakMinutes, worked, h.AwayMinutes)
		}
	}
	return table, nil
}

// textCell keeps a spreadsheet from running an id as a formula: one that starts with anything but a letter or a digit
// gets an apostrophe. It is always quoted, as encoding/csv would not do, since some spreadsheets split at semicolons.
func textCell(text string) string {
	if first, _ := utf8.DecodeRuneInString(text); !unicode.IsLetter(first) && !unicode.IsDigit(first) {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}
