package daemon

import (
	"cmp"
	"runtime"
	"slices"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// gauges are read from the status at each scrape, so a desk that has moved to another daemon leaves no stale figure
// here.
type gauges struct{ daemon *Daemon }

// Describe says nothing, which is how a collector declares that its series come and go.
func (gauges) Describe(chan<- *prometheus.Desc) {}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	status, all := g.daemon.Status(), gaugeWriter{out: out}
	all.with("version", cmp.Or(g.daemon.Version, "unknown")).with("goversion", runtime.Version()).
		set("rosterd_build_info", "Always 1. The labels say which release this is.", 1)
	all.set("rosterd_ready", "1 where /readyz gives 200.", oneIf(status.Ready))
	for _, service := range status.Services {
		all.with("service", service.Name).set("rosterd_service_up", "1 where the service answers.", oneIf(service.Up))
	}
	for _, d := range status.Desks {
		w := all.with("desk", d.Name)
		for _, state := range []State{StateStandby, StateStarting, StateConsuming, StateDown, StateStopped} {
			w.with("state", string(state)).set("rosterd_desk_state", "1 for the desk's state on this daemon.",
				oneIf(d.State == state))
		}
		if d.State != StateStandby {
			w.set("rosterd_outbox_depth", "Messages that are committed and not yet acknowledged.", float64(d.Outbox))
		}
		for _, lag := range d.Lag {
			w.with("topic", lag.Topic).with("partition", strconv.Itoa(lag.Number)).set("rosterd_input_lag",
				"Records still to be read.", float64(lag.Records))
		}
		if d.Roster != nil {
			w.roster(d.Roster)
		}
	}
	for _, s := range g.daemon.desks {
		var view *desk.View
		s.update(func() { view = s.view })
		if view != nil {
			all.with("desk", s.desk.Name).limits(view, s.desk.Horizon.MaxFacts)
		}
	}
}

// limits says how near a desk is to rejecting facts, and to being late with someone's pay.
func (w gaugeWriter) limits(view *desk.View, maxFacts int) {
	w.set("rosterd_facts_and_removals", "What counts towards horizon.max_facts.", float64(view.FactsAndRemovals))
	w.set("rosterd_max_facts", "The setting horizon.max_facts.", float64(maxFacts))
	var due []roster.Minute
	for _, shift := range view.Shifts {
		if !view.Completed[shift.ID] {
			due = append(due, shift.End.Add(view.Grace))
		}
	}
	if len(due) > 0 {
		w.set("rosterd_next_completion_timestamp_seconds", "When the next shift is due to be completed.",
			float64(slices.Min(due).Time().Unix()))
	}
}

func (w gaugeWriter) roster(r *RosterStatus) {
	const coverage = "The share of the open days' fixtures, or of their priority, that is covered."
	w.set("rosterd_revision", "The latest revision.", float64(r.Revision))
	w.set("rosterd_objective", "The objective over the open days.", r.Score.Objective)
	w.with("of", "fixtures").set("rosterd_coverage_ratio", coverage, share(r.Score.Assigned, r.Fixtures))
	w.with("of", "priority").set("rosterd_coverage_ratio", coverage, share(r.Score.Priority, r.Priority))
	w.set("rosterd_facts", "Facts held, in the window or not.", float64(r.Facts))
	w.set("rosterd_waiting_facts", "Facts that wait for another to be known.", float64(len(r.Waiting)))
	unmet := map[string]float64{"mandatory": 0, "pin": 0}
	for _, u := range r.Unmet {
		unmet[u.Kind]++
	}
	for kind, count := range unmet {
		w.with("kind", kind).set("rosterd_unmet", "Mandatory fixtures and pins that the roster does not honour.", count)
	}
	if !r.LastReplan.IsZero() {
		w.set("rosterd_last_replan_timestamp_seconds", "When the last replan ended.", float64(r.LastReplan.Unix()))
	}
}

type gaugeWriter struct {
	out           chan<- prometheus.Metric
	names, values []string
}

func (w gaugeWriter) with(name, value string) gaugeWriter {
	return gaugeWriter{w.out, slices.Concat(w.names, []string{name}), slices.Concat(w.values, []string{value})}
}

func (w gaugeWriter) set(name, help string, value float64) {
	w.out <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, w.names, nil), prometheus.GaugeValue, value,
		w.values...)
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
