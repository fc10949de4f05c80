package replay

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

// account fills one column of the report. Closed days wait on disk for summary.json, so that memory stays flat.
type account struct {
	column *report.Column
	ledger *tally.Ledger
	folder string
	shown  roster.Span

	days     *output
	daysPath string
	daysErr  error
}

func (r *run) openAccount(column *report.Column) (*account, error) {
	a := &account{
		column: column, folder: r.folder(column.Name), shown: r.shown,
		daysPath: filepath.Join(r.scratch, "days-"+column.Name+".json"),
	}
	column.Facts = roster.NewProblem()
	if err := os.MkdirAll(a.folder, 0o755); err != nil {
		return nil, err
	}
	// Every column is measured by our weights and days, whatever it was planned by.
	a.ledger = tally.New(r.Ours.Settings.Horizon, r.Ours.Settings.Weights, a.closeDay)
	var err error
	a.days, err = create(a.daysPath)
	return a, err
}

// scorePlan fills a column with a plan that no desk made, and writes its summary.
func (r *run) scorePlan(
	column *report.Column, problem *roster.Problem, cancelled map[string]bool, shifts []roster.Shift,
) error {
	a, err := r.openAccount(column)
	if err != nil {
		return err
	}
	a.ledger.Know(problem, cancelled)
	for _, shift := range shifts {
		a.completed(shift)
	}
	if err := a.close(); err != nil {
		return err
	}
	return a.writeSummary(r.summaryOf(column))
}

func (a *account) completed(shift roster.Shift) {
	facts := a.ledger.Completed(shift)
	if shift.Overlaps(a.shown) {
		a.column.Shifts = append(a.column.Shifts, shift)
		for _, fact := range facts.Facts() {
			a.column.Facts.Put(fact)
		}
	}
}

func (a *account) closeDay(day *tally.Period) {
	text, err := json.MarshalIndent(day, "  ", " ")
	a.daysErr = errors.Join(a.daysErr, err)
	if len(a.column.Days) > 0 {
		fmt.Fprint(a.days, ",")
	}
	fmt.Fprintf(a.days, "\n  %s", text)
	a.column.Days = append(a.column.Days, report.DayOf(day))
}

func (a *account) close() error {
	a.column.Total = a.ledger.Close()
	return errors.Join(a.daysErr, a.days.Close())
}

// writeSummary writes the head's fields, then the days as one more.
func (a *account) writeSummary(head summary) error {
	text, err := json.MarshalIndent(head, "", " ")
	if err != nil {
		return err
	}
	days, err := os.Open(a.daysPath)
	if err != nil {
		return err
	}
	defer func() { _ = days.Close() }()
	return writeFile(filepath.Join(a.folder, summaryFile), func(out io.Writer) error {
		fmt.Fprintf(out, "%s,\n \"days\": [", bytes.TrimSuffix(text, []byte("\n}")))
		_, err := io.Copy(out, days)
		fmt.Fprint(out, "\n ]\n}\n")
		return err
	})
}
