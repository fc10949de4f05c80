// Package replay runs the desk loop over a log on the log's own clock, and says what came of it.
package replay

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/recorder"
	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/roster"
)

var errInterrupted = errors.New("interrupted before the replay was over")

// Options say what to replay, and what to set beside it.
type Options struct {
	// Log is a file, or files.Stdin. Out is the folder for the results.
	Log, Out string
	Ours     Policy
	Rivals   []Policy
	// Actual is the file of the plan that was really worked, if any.
	Actual              string
	Hindsight           bool
	HindsightIterations int
	// Day is the date of the report's timeline. Empty means the busiest day.
	Day      string
	Progress recorder.Progress
	Logger   *slog.Logger
}

type run struct {
	Options
	// path can be read again and again, and name is what the user knows it by.
	path, name string
	scratch    string
	log        survey
	shown      roster.Span
	report     *report.Report
	// stages is how many long steps there are, and stage how many are done.
	stage, stages int
}

// Run replays the log and writes the results. But for the time taken, they depend on nothing except the log and the
// options.
func Run(ctx context.Context, options Options) (*report.Report, error) {
	r := &run{Options: options, name: files.Name(options.Log), stages: 1 + len(options.Rivals)}
	r.Ours.Name, r.Ours.about = nameOurs, "The daemon, with the settings given."
	if r.Hindsight {
		r.stages++
	}
	defer r.Progress.Clear()
	defer func() { _ = os.RemoveAll(r.scratch) }()

	worked, err := r.prepare(ctx)
	if err != nil {
		return nil, err
	}
	accounts, err := r.playAll(ctx)
	if err != nil {
		return nil, err
	}
	if r.Hindsight {
		r.report.Hindsight, err = r.hindsight(ctx)
		if err != nil {
			return nil, err
		}
	}
	if r.Actual != "" {
		r.report.Actual, err = r.actual(worked)
		if err != nil {
			return nil, err
		}
	}
	for _, a := range accounts {
		if err := a.writeSummary(r.summaryOf(a.column)); err != nil {
			return nil, err
		}
	}
	return r.report, writeFile(filepath.Join(r.Out, reportFile), r.report.WriteHTML)
}

// prepare reads all that can be wrong before it touches the results of an earlier replay. It returns the actual plan.
func (r *run) prepare(ctx context.Context) (worked []roster.Shift, err error) {
	location := r.Ours.Settings.Horizon.Location
	var noon time.Time
	if r.Day != "" {
		zone := dates.Zone{Location: location}
		day, err := dates.Flag{Options: dates.Options{Zone: zone}, Now: time.Now(), Back: true, Fixed: true}.Day(r.Day)
		if err != nil {
			return nil, fmt.Errorf("--day: %w", err)
		}
		noon = dates.Place(day.Add(12*time.Hour), location).First()
	}
	if r.Actual != "" {
		worked, err = files.ReadPlan(r.Actual)
		if err != nil {
			return nil, fmt.Errorf("--actual: %w", err)
		}
	}
	for _, policy := range r.Rivals {
		if zone := policy.Settings.Horizon.Location; zone.String() != location.String() {
			r.Logger.Warn("a policy plans in another time zone than ours; its file must repeat the settings that it "+
				"shares", "policy", policy.Name, "timezone", zone)
		}
	}
	r.scratch, err = os.MkdirTemp("", "rosterd-replay-")
	if err != nil {
		return nil, err
	}
	r.path, err = r.rereadable()
	if err != nil {
		return nil, err
	}
	r.log, err = r.survey(ctx)
	if err != nil {
		return nil, err
	}
	if r.Day == "" {
		noon = r.log.busiest.Time()
	}
	r.shown = r.Ours.Settings.Horizon.WindowAt(noon).Days[0]
	r.report = &report.Report{Log: filepath.Base(r.name), Location: location, Shown: r.shown}
	return worked, r.clearResults()
}

// rereadable copies standard input or a pipe to a file, since a log is read once to survey it and once for each policy.
func (r *run) rereadable() (string, error) {
	if info, err := os.Stat(r.Log); r.Log != files.Stdin && err == nil && info.Mode().IsRegular() {
		return r.Log, nil
	}
	text, err := files.Open(r.Log)
	if err != nil {
		return "", err
	}
	defer func() { _ = text.Close() }()
	path := filepath.Join(r.scratch, "events.jsonl.gz")
	return path, writeFile(path, func(out io.Writer) error {
		if _, err := io.Copy(out, text); err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		return nil
	})
}

func (r *run) playAll(ctx context.Context) ([]*account, error) {
	ours, rejected, err := r.play(ctx, r.Ours)
	if err != nil {
		return nil, err
	}
	if rejected != nil && r.log.start.IsZero() {
		return nil, fmt.Errorf("%s holds no valid event: line %d: %s", r.name, rejected.Line,
			describe.Text(rejected.Reason))
	}
	r.warn(ours, rejected)
	r.report.Ours = ours.column
	accounts := []*account{ours}
	for _, policy := range r.Rivals {
		r.stage++
		a, _, err := r.play(ctx, policy)
		if err != nil {
			return nil, fmt.Errorf("policy %q: %w", policy.Name, err)
		}
		accounts, r.report.Rivals = append(accounts, a), append(r.report.Rivals, a.column)
	}
	r.stage++
	return accounts, nil
}

func (r *run) warn(ours *account, rejected *rejection) {
	r.Progress.Clear()
	total := ours.column.Total
	if rejected != nil {
		r.Logger.Warn("events were rejected", "count", total.Events.Rejected, "see", filepath.Join(r.Out, rejectedFile),
			"first_line", rejected.Line, "reason", rejected.Reason)
	}
	if total.Events.OutOfOrder > 0 {
		r.Logger.Warn("events were dated over a day behind the log's clock, and took effect that late; sort the log "+
			"by time if they did not really come late",
			"count", total.Events.OutOfOrder)
	}
	if total.Events.Read == 0 {
		r.Logger.Warn("the log is empty", "file", r.name)
	} else if total.Work.Shifts == 0 {
		r.Logger.Warn("no shift was worked; the log needs operators, their availabilities and fixtures, in events " +
			"dated before the work")
	}
}

func (r *run) showProgress(share float64, note string) {
	r.Progress.Update((float64(r.stage)+min(1, share))/float64(r.stages), "%s", note)
}
