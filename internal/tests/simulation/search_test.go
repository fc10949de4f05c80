package simulation

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// heldSearch is a search that takes simulated time. It has a goroutine of
// its own, but that and the desk's never run at once, so a seed still decides all.
type heldSearch struct {
	ctx     context.Context
	endsAt  time.Time
	holding chan struct{}
	release chan struct{}
	done    chan struct{}
}

// launch returns once the search has either ended, or found its plan and is holding it back.
func (o *owner) launch(search func()) {
	o.searchedOn = o.delivered()
	o.notePlanned(o.searchedOn)
	s := &heldSearch{holding: make(chan struct{}), release: make(chan struct{}), done: make(chan struct{})}
	o.search = s
	go func() {
		defer close(s.done)
		search()
	}()
	select {
	case <-s.holding:
	case <-s.done:
		o.search = nil
	}
}

func (o *owner) solve(ctx context.Context, request solver.Request, options solver.Options) (solver.Result, error) {
	result := solver.Result{Plan: roster.Plan{Shifts: request.From}}
	var err error
	if o.keepsPublished {
		result.Plan.Shifts = request.Stability.Published
	} else if o.flaw != noSearch && !o.searchOff {
		result, err = solver.Solve(ctx, request, options)
	}
	s := o.search
	switch {
	case o.strikes(slowSearch, 4):
		s.endsAt = o.now.Add(o.upTo(time.Hour))
	case o.strikes(searchOverlapped, 2):
		s.endsAt = o.now.Add(o.upTo(10 * time.Second))
	default:
		return result, err
	}
	s.ctx = ctx
	close(s.holding)
	<-s.release
	return result, err
}

// searchLeft is how much longer the search takes. One that the desk has stopped ends at once.
func (o *owner) searchLeft() time.Duration {
	if o.search.ctx.Err() != nil {
		return 0
	}
	return o.search.endsAt.Sub(o.now)
}

func (o *owner) endSearch() {
	if o.search != nil {
		close(o.search.release)
		<-o.search.done
		o.search = nil
	}
}
