package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// State is how a desk stands on one daemon.
type State string

// The states. A daemon is ready with each of its desks on standby or consuming.
const (
	StateStandby   State = "standby"
	StateStarting  State = "starting"
	StateConsuming State = "consuming"
	StateDown      State = "down"
	StateStopped   State = "stopped"
)

// Status is what /status serves, and what the gauges are read from.
type Status struct {
	Ready    bool            `json:"ready"`
	Services []ServiceStatus `json:"services"`
	Desks    []DeskStatus    `json:"desks"`
}

// ServiceStatus says whether Kafka, Redis or the consumer group answers.
type ServiceStatus struct {
	Name  string `json:"name"`
	Up    bool   `json:"up"`
	Error string `json:"error,omitempty"`
}

// DeskStatus is one desk.
type DeskStatus struct {
	Name  string    `json:"name"`
	State State     `json:"state"`
	Since time.Time `json:"since"`
	// Part is what failed, where the desk is down.
	Part   desk.Part `json:"part,omitempty"`
	Error  string    `json:"error,omitempty"`
	Lag    []Lag     `json:"lag"`
	Outbox int       `json:"outbox"`
	// Roster is nil until this daemon has caught up with the desk.
	Roster *RosterStatus `json:"roster,omitempty"`
}

// Lag is how much of one partition is still to be read.
type Lag struct {
	ingest.Partition
	Records int64 `json:"records"`
}

// RosterStatus sums up a desk's latest view. The score, fixtures and priority are those of the open days.
type RosterStatus struct {
	Revision   int64             `json:"revision"`
	LastReplan time.Time         `json:"last_replan,omitzero"`
	Window     horizon.Window    `json:"window"`
	Score      roster.Score      `json:"score"`
	Fixtures   int               `json:"fixtures"`
	Priority   int               `json:"priority"`
	Facts      int               `json:"facts"`
	Unmet      []roster.Unmet    `json:"unmet"`
	Waiting    []horizon.Waiting `json:"waiting"`
	Rejected   []desk.Rejection  `json:"rejected"`
	// Hours has each operator's present week, with the work that is done and published.
	Hours []OperatorWeek `json:"hours"`
	// Warnings are whole sentences about facts that probably do not do what was meant.
	Warnings []string `json:"warnings"`
}

// OperatorWeek is a week with its operator's name, where they have one.
type OperatorWeek struct {
	roster.Week
	Name string `json:"name,omitempty"`
}

// Status is how the daemon stands now.
func (d *Daemon) Status() Status {
	var status Status
	services := d.services.all()
	for _, name := range slices.Sorted(maps.Keys(services)) {
		status.Services = append(status.Services, ServiceStatus{
			Name: name, Up: services[name] == nil, Error: textOf(services[name]),
		})
	}
	for _, s := range d.desks {
		status.Desks = append(status.Desks, s.status())
	}
	status.Ready = len(status.Faults()) == 0
	return status
}

// Faults says what keeps the daemon from being ready. It leaves out
// the errors' own words, since /readyz needs no token.
func (s Status) Faults() (faults []string) {
	for _, service := range s.Services {
		if !service.Up {
			faults = append(faults, service.Name+" is down")
		}
	}
	for _, d := range s.Desks {
		switch d.State {
		case StateStarting:
			faults = append(faults, fmt.Sprintf("desk %s is catching up with its input", d.Name))
		case StateDown:
			faults = append(faults, fmt.Sprintf("desk %s is down: its %s failed", d.Name, d.Part))
		case StateStopped:
			faults = append(faults, fmt.Sprintf("desk %s has stopped, and the log says what to do", d.Name))
		}
	}
	return faults
}

func (s *supervisor) status() DeskStatus {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := DeskStatus{
		Name: s.desk.Name, State: s.state, Since: s.since.UTC(), Error: textOf(s.cause), Lag: []Lag{}, Outbox: s.outbox,
	}
	if port := new(desk.PortError); errors.As(s.cause, &port) {
		status.Part = port.Part
	}
	if s.source != nil {
		for partition, records := range s.source.Lag() {
			status.Lag = append(status.Lag, Lag{partition, records})
		}
		slices.SortFunc(status.Lag, func(a, b Lag) int {
			return cmp.Or(cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.Number, b.Number))
		})
	}
	if s.view != nil {
		status.Roster = Summarise(s.view)
		status.Roster.LastReplan = s.lastReplan.UTC()
	}
	return status
}

// Summarise sums up a view, which does not know LastReplan.
func Summarise(view *desk.View) *RosterStatus {
	r := &RosterStatus{
		Revision: view.Revision, Window: view.Window, Score: view.Score, Facts: view.Facts,
		Unmet: view.Unmet, Waiting: view.Waiting, Rejected: view.Rejected,
	}
	exclusions := view.Problem.ExclusionsByFixture()
	for _, f := range view.Problem.Fixtures {
		if view.Window.Open.Has(f.Start) && !exclusions.Bar(f, "") {
			r.Fixtures++
			r.Priority += f.Priority
		}
	}
	weeks := explain.Weeks(view)
	r.Hours = presentWeeks(view, weeks)
	r.Warnings = warnings(view, weeks)
	return r
}

// presentWeeks has every operator, also one who neither works nor is available this week, in order of id.
func presentWeeks(view *desk.View, weeks []roster.Week) []OperatorWeek {
	now, facts := roster.Floor(view.At), view.Problem
	work := map[string]roster.Week{}
	for _, week := range weeks {
		if week.Has(now) {
			work[week.Operator] = week
		}
	}
	present := []OperatorWeek{}
	for _, id := range slices.Sorted(maps.Keys(facts.Operators)) {
		week, listed := work[id]
		if !listed {
			rules, _ := facts.RulesFor(id)
			span := roster.WeekOf(now, facts.ZoneOf(id))
			week = roster.Week{Operator: id, Span: span, Limit: rules.MaxWeek, Target: rules.TargetWeek}
		}
		present = append(present, OperatorWeek{week, facts.Operators[id].Name})
	}
	return present
}

// warnings leaves out what is over, and what the list of waiting facts already says.
func warnings(view *desk.View, weeks []roster.Week) []string {
	texts := []string{}
	if text := (describe.Words{Problem: view.Problem}).NoWeeklyLimit(weeks); text != "" {
		texts = append(texts, text)
	}
	for _, warning := range view.Problem.Warnings() {
		a, isAvailability := view.Problem.Get(warning.Key).(roster.Availability)
		if !isAvailability || a.End > roster.Floor(view.At) && view.Problem.WaitsFor(a) == "" {
			texts = append(texts, warning.Text)
		}
	}
	return texts
}

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
