package daemon

import (
	"errors"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// metrics are the counters and histograms. docs/operations.md lists them with the gauges.
type metrics struct {
	registry                                            *prometheus.Registry
	events, replans, changes, refused, failures, losses *prometheus.CounterVec
	rejectedWrites                                      *prometheus.CounterVec
	replanSeconds, eventToRoster                        *prometheus.HistogramVec
}

func newMetrics(gauges gauges) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(gauges, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return promauto.With(registry).NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	seconds := func(name, help string, labels ...string) *prometheus.HistogramVec {
		buckets := []float64{0.05, 0.1, 0.25, 0.5, 1, 1.5, 2, 3, 5, 10, 15, 30, 60, 300}
		options := prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets}
		return promauto.With(registry).NewHistogramVec(options, labels)
	}
	m := &metrics{registry: registry}
	m.events = counter("rosterd_events_total", "Events read, by what became of them.", "desk", "outcome")
	m.replans = counter("rosterd_replans_total", "Replans, whether or not they changed anything.", "desk", "trigger")
	m.changes = counter("rosterd_shift_changes_total", "Changes to shifts that were published.", "desk", "reason")
	m.refused = counter("rosterd_refused_plans_total", "Plans from the search that broke a rule, and were not "+
		"published.", "desk")
	m.failures = counter("rosterd_failures_total", "Failures after which the desk was run again.", "desk", "part")
	m.losses = counter("rosterd_store_losses_total", "Times that the store lost data or went back in time under a "+
		"running desk.", "desk")
	m.rejectedWrites = counter("rosterd_rejected_write_failures_total", "Writes to the rejected topic that failed.",
		"desk")
	m.replanSeconds = seconds("rosterd_replan_seconds", "How long a replan took.", "desk", "trigger")
	m.eventToRoster = seconds("rosterd_event_to_roster_seconds", "From reading the first change of a burst to the "+
		"acknowledgement of its revision.", "desk")
	return m
}

// startAtZero makes each series exist before its first event, which increase() would otherwise miss.
func (m *metrics) startAtZero(name string) {
	for _, outcome := range []horizon.Outcome{
		horizon.OutcomeApplied, horizon.OutcomeUnchanged, horizon.OutcomeRepeated, horizon.OutcomeStale,
		horizon.OutcomeRejected,
	} {
		m.events.WithLabelValues(name, string(outcome))
	}
	for _, trigger := range []horizon.Trigger{
		horizon.TriggerBurst, horizon.TriggerTick, horizon.TriggerRoll, horizon.TriggerOutage, horizon.TriggerRepair,
	} {
		m.replans.WithLabelValues(name, string(trigger))
		m.replanSeconds.WithLabelValues(name, string(trigger))
	}
	for _, reason := range []roster.Reason{
		roster.ReasonPlanned, roster.ReasonImproved, roster.ReasonForced, roster.ReasonPinned,
	} {
		m.changes.WithLabelValues(name, string(reason))
	}
	for _, part := range []desk.Part{desk.PartSource, desk.PartStore, desk.PartSink} {
		m.failures.WithLabelValues(name, string(part))
	}
	m.refused.WithLabelValues(name)
	m.losses.WithLabelValues(name)
	m.rejectedWrites.WithLabelValues(name)
	m.eventToRoster.WithLabelValues(name)
}

func (m *metrics) replanned(name string, replan desk.Replan) {
	m.replans.WithLabelValues(name, string(replan.Trigger)).Inc()
	m.replanSeconds.WithLabelValues(name, string(replan.Trigger)).Observe(replan.Took.Seconds())
	if replan.Revision > 0 && replan.Waited > 0 {
		m.eventToRoster.WithLabelValues(name).Observe(replan.Waited.Seconds())
	}
	if replan.Refused {
		m.refused.WithLabelValues(name).Inc()
	}
	for _, change := range replan.Changes {
		m.changes.WithLabelValues(name, string(change.Reason)).Inc()
	}
}

func (m *metrics) failed(name string, err *desk.PortError) {
	m.failures.WithLabelValues(name, string(err.Part)).Inc()
	if errors.Is(err, store.ErrDiverged) {
		m.losses.WithLabelValues(name).Inc()
	}
}
