package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

const maxThreads = 256

// Solve searches for the best plan that the request allows. When the context ends it returns
// the best so far. Its only errors are for a request, a fact or options that make no sense.
func Solve(ctx context.Context, req Request, opts Options) (Result, error) {
	started := time.Now()
	if req.Open == (roster.Span{}) {
		req.Open = roster.Always()
	}
	opts.Method = cmp.Or(opts.Method, MethodTuned)
	opts.Threads = max(1, opts.Threads)
	if err := validate(&req, &opts); err != nil {
		return Result{}, err
	}
	from, err := overruleLocks(ctx, req, opts)
	if err != nil {
		return Result{}, err
	}
	req.From = from
	s, err := newSearch(&req, budget{ctx: ctx, opts: &opts, started: started})
	if err != nil {
		return Result{}, err
	}
	if len(s.movable) > 0 {
		s.improve(methods[opts.Method])
		s.shortenBreaks()
	}
	s.review()
	shifts := s.best.roster()
	return Result{Iterations: s.iterations, Operators: s.stats, Plan: roster.Plan{
		Shifts: shifts, Score: req.score(shifts),
		Unmet: s.demands.Unmet(shifts, req.scored()),
	}}, nil
}

// scored is the time in which fixtures may change.
func (r *Request) scored() roster.Span {
	if r.FixturesFrom == 0 {
		return r.Open
	}
	return roster.Span{Start: min(r.FixturesFrom, r.Open.Start), End: r.Open.End}
}

// past is the minute before which nothing is judged, or 0.
func (r *Request) past() roster.Minute { return min(r.FixturesFrom, r.Open.Start) }

func (r *Request) score(shifts []roster.Shift) roster.Score {
	score := r.Problem.ScoreWithin(shifts, r.Weights, r.scored())
	if r.Fairness == 0 {
		return score
	}
	return score.WithFairness(r.Fairness, r.Problem.Imbalance(shifts))
}

var methods = map[Method]func(*search){
	MethodTuned:         (*search).tuned,
	MethodPaper:         (*search).paper,
	MethodPriorityFirst: (*search).priorityFirst,
}

func validate(req *Request, opts *Options) error {
	w, st := req.Weights, req.Stability
	weights := []float64{w.Priority, w.Penalty, w.Groups, w.Consecutive, w.Workload}
	switch {
	case req.Problem == nil:
		return errors.New("the request has no problem")
	case methods[opts.Method] == nil:
		return fmt.Errorf("the method %q is not one of %s, %s and %s",
			opts.Method, MethodTuned, MethodPaper, MethodPriorityFirst)
	case opts.Threads > maxThreads:
		return fmt.Errorf("%d threads are more than the limit of %d", opts.Threads, maxThreads)
	case req.Open.End < req.Open.Start:
		return fmt.Errorf("the open time ends at %s, before it starts at %s", req.Open.End, req.Open.Start)
	case slices.ContainsFunc(weights, notFinite):
		return fmt.Errorf("the weights %v are not all finite", w)
	case notFinite(req.Fairness) || req.Fairness < 0:
		return fmt.Errorf("the fairness, %v, is not a number from 0 up", req.Fairness)
	case !(st.Assignment >= 0 && st.Hours >= 0 && st.Shift >= 0):
		return fmt.Errorf("the costs of change, %v, %v and %v, are not all 0 or more",
			st.Assignment, st.Hours, st.Shift)
	}
	return req.Problem.Validate()
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// search is one call of Solve.
type search struct {
	*model
	budget
	best    *plan
	movable []slotID
	focus   []span
	stats   []OperatorStats
	cross   crossover
	workers []*worker
}

func newSearch(req *Request, b budget) (*search, error) {
	r, err := newRates(req)
	if err != nil {
		return nil, err
	}
	s := &search{budget: b}
	s.best, s.focus = load(req, r)
	s.model = s.best.model
	for _, changed := range req.Focus {
		s.focus = append(s.focus, shiftfit.SpanOf(changed))
	}
	for i := range s.slots {
		if sl := &s.slots[i]; len(sl.candidates) > 0 || !sl.fixed && s.best.shifts[i].worked {
			s.movable = append(s.movable, slotID(i))
		}
	}
	return s, nil
}

// improve runs a method. Later steps of a search can take away the point of an earlier one, so
// where people would hear of each change, the outcome is weighed once more against the start.
func (s *search) improve(method func(*search)) {
	if !s.published {
		method(s)
		return
	}
	start := s.best.clone()
	method(s)
	if s.request.Concerns != nil {
		narrowed := start.clone()
		narrowed.take(s.best, s.concerned(start))
		s.best = narrowed
	}
	s.cross.improve(start, s.best, s.movable)
	s.best = start
}

// review follows each step of a search.
func (s *search) review() {
	s.optimal = s.best.perfect()
	if s.opts.Progress == nil {
		return
	}
	now := Progress{
		Share: min(1, s.spent()), Elapsed: time.Since(s.started), Iterations: s.iterations,
		Objective: s.best.objective(),
	}
	if s.opts.TimeLimit > 0 {
		now.Share = min(1, max(now.Share, float64(now.Elapsed)/float64(s.opts.TimeLimit)))
	}
	s.opts.Progress(now)
}

func (s *search) addStats(stats ...OperatorStats) {
	for _, more := range stats {
		i := slices.IndexFunc(s.stats, func(known OperatorStats) bool { return known.Name == more.Name })
		if i < 0 {
			i = len(s.stats)
			s.stats = append(s.stats, OperatorStats{Name: more.Name})
		}
		s.stats[i].add(more)
	}
}

// together runs one job on each thread, and counts the iterations that they report.
func (s *search) together(threads int, job func(thread int) int) {
	done, faults := make([]int, threads), make([]any, threads)
	var others sync.WaitGroup
	for thread := 1; thread < threads; thread++ {
		others.Go(func() {
			// The caller can recover only a panic on its own goroutine.
			defer func() {
				if fault := recover(); fault != nil {
					faults[thread] = fmt.Sprintf("%v\n%s", fault, debug.Stack())
				}
			}()
			done[thread] = job(thread)
		})
	}
	done[0] = job(0)
	others.Wait()
	for thread, iterations := range done {
		if faults[thread] != nil {
			panic(faults[thread])
		}
		s.iterations += iterations
	}
}
