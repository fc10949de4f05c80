package daemon

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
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
	// Cause is a few fixed words, where the service can be reached but takes no writes.
	Cause string `json:"cause,omitempty"`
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

// Status is how the daemon stands now.
func (d *Daemon) Status() Status {
	var status Status
	services := d.services.all()
	for _, name := range slices.Sorted(maps.Keys(services)) {
		status.Services = append(status.Services, ServiceStatus{
			Name: name, Up: services[name] == nil, Error: textOf(services[name]), Cause: causeOf(services[name]),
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
			faults = append(faults, service.fault())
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
		Name: s.desk.Name, State: s.state, Since: s.since.UTC(), Error: textOf(s.cause), Lag: s.lag(), Outbox: s.outbox,
	}
	if port := new(desk.PortError); errors.As(s.cause, &port) {
		status.Part = port.Part
	}
	if s.view != nil {
		status.Roster = summariseAt(s.view, time.Now())
		status.Roster.LastReplan = s.lastReplan.UTC()
	}
	return status
}

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
