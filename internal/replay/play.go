package replay

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// play runs one policy over the whole log. It also returns the first line that was rejected, if any.
func (r *run) play(ctx context.Context, policy Policy) (*account, *rejection, error) {
	a, err := r.openAccount(&report.Column{
		Name: policy.Name, About: policy.about, Replayed: true, ByHand: policy.Name == namePriorityFirst,
	})
	if err != nil {
		return nil, nil, err
	}
	// A rival's messages are seldom read, and those of cold are very many.
	rosters, log := rostersFile+".gz", slog.New(slog.DiscardHandler)
	if policy.Name == nameOurs {
		rosters, log = rostersFile, slog.New(warningsOnly{r.Logger.Handler(), r.Progress})
	}
	out, began := &sink{completed: a.completed}, time.Now()
	err = writeFile(filepath.Join(a.folder, rosters), func(rosters io.Writer) error {
		return writeFile(filepath.Join(a.folder, rejectedFile), func(rejected io.Writer) error {
			out.rosters, out.rejected = rosters, rejected
			return r.runDesk(ctx, policy, a, out, log)
		})
	})
	a.column.Took = time.Since(began)
	if err := errors.Join(err, a.close()); err != nil {
		return nil, nil, err
	}
	a.column.Iterations = a.column.Total.Replans.Iterations
	return a, out.firstRejected, nil
}

func (r *run) runDesk(ctx context.Context, policy Policy, a *account, out *sink, log *slog.Logger) error {
	lines, err := openLines(r.path, r.name)
	if err != nil {
		return err
	}
	defer func() { _ = lines.Close() }()

	in := &source{lines: lines, now: r.log.start, clock: latest.Clock{Now: r.log.start, MaxGap: policy.MaxGap}}
	in.reject = func(line int64, reason string, event []byte) error {
		a.ledger.Event(in.now, roster.Event{}, horizon.OutcomeRejected)
		return out.reject(line, reason, event)
	}
	if err := in.readAhead(); err != nil || in.ended {
		return err // an empty log has no clock to run on
	}
	settings := policy.Settings
	settings.Burst.TimeLimit = 0
	settings.Tick.TimeLimit = 0
	settings.Roll.TimeLimit = 0
	err = desk.Run(ctx, settings, desk.Ports{
		Source: in, Store: discard{}, Sink: out, Now: in.Now, Solve: policy.solve(in.Now), Log: log,
		Observer: desk.Observer{
			Event: func(event roster.Event, outcome horizon.Outcome) { a.ledger.Event(in.now, event, outcome) },
			Replan: func(replan desk.Replan) {
				a.ledger.Replan(replan)
				r.showProgress(replan.At.Sub(r.log.start).Seconds()/max(1, r.log.end.Sub(r.log.start).Seconds()),
					describe.Text(policy.Name)+" "+replan.At.In(settings.Horizon.Location).Format("2006-01-02 15:04"))
			},
		},
	})
	var port *desk.PortError
	switch {
	case ctx.Err() != nil:
		return errInterrupted
	case errors.As(err, &port):
		return port.Err // it names the file, which tells a user more than the port
	}
	return err
}

// discard is a store that keeps nothing, since a replay never restarts.
type discard struct{}

func (discard) Acquire(context.Context) (store.Snapshot, error) {
	return store.Snapshot{Lease: store.Lease{Epoch: 1}}, nil
}

func (discard) Commit(context.Context, store.Commit) error { return nil }

func (discard) Verify(context.Context, store.Lease, uint64) error { return nil }
