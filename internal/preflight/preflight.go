// Package preflight looks at Kafka and Redis for what would lose data later. It changes nothing, and only warns.
package preflight

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// lookAgainAfter is the wait for a service that is down, or for a topic that the daemon is about to create.
const lookAgainAfter = 3 * time.Second

// Kind is what a finding means for its reader.
type Kind int

// The kinds.
const (
	// Risk is a setting or a missing right that would lose data, or stop a desk.
	Risk Kind = iota
	// Unchecked is a check that could not be made.
	Unchecked
	// Unreachable is a service that does not answer, or refuses the login.
	Unreachable
	// Pending is a topic that does not exist yet, and that the daemon can create.
	Pending
)

// Finding is one thing to tell whoever runs the daemon.
type Finding struct {
	Kind Kind
	// Subject names the topic, group or server.
	Subject, Text string
}

func (f Finding) String() string {
	label := map[Kind]string{Risk: "warning", Unchecked: "not checked", Unreachable: "unreachable", Pending: "note"}
	return fmt.Sprintf("%s: %s: %s", label[f.Kind], f.Subject, f.Text)
}

// report collects the findings on one subject.
type report struct {
	subject  string
	findings []Finding
}

func (r *report) add(kind Kind, format string, args ...any) {
	r.findings = append(r.findings, Finding{kind, r.subject, fmt.Sprintf(format, args...)})
}

// Watch logs each finding once, as the daemon starts. It returns when every service has been checked, or ctx ends.
func Watch(ctx context.Context, c *config.Config, client *kafkaconn.Client, log *slog.Logger) {
	var checks sync.WaitGroup
	checks.Go(func() { watch(ctx, log, func() []Finding { return Kafka(ctx, c, client) }) })
	checks.Go(func() { watch(ctx, log, func() []Finding { return Redis(ctx, c) }) })
	checks.Wait()
}

func watch(ctx context.Context, log *slog.Logger, check func() []Finding) {
	var told []Finding
	// A daemon that stands by creates no topic, so the wait for one must end.
	for waitsForTopics := 5; ; {
		findings := check()
		if ctx.Err() != nil {
			return
		}
		for _, finding := range findings {
			if !slices.Contains(told, finding) && finding.log(log) {
				told = append(told, finding)
			}
		}
		if !Any(findings, Unreachable) {
			if waitsForTopics == 0 || !Any(findings, Pending) {
				return
			}
			waitsForTopics--
		}
		if !kafkaconn.Pause(ctx, lookAgainAfter) {
			return
		}
	}
}

// log reports false for an outage, which the daemon logs itself, and for a topic that it is about to create.
func (f Finding) log(log *slog.Logger) bool {
	switch f.Kind {
	case Risk:
		log.Warn(f.Subject + ": " + f.Text)
	case Unchecked:
		log.Info("not checked: " + f.Subject + ": " + f.Text)
	default:
		return false
	}
	return true
}

// Any reports whether there is a finding of a kind.
func Any(findings []Finding, kind Kind) bool {
	return slices.ContainsFunc(findings, func(f Finding) bool { return f.Kind == kind })
}
