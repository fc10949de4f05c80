package main

import (
	"fmt"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/roster"
)

// dateFlag reads days and times for a command that has no --date-order, --year or --clock-change.
func dateFlag(zone *time.Location) dates.Flag {
	return dates.Flag{Options: dates.Options{Zone: dates.Zone{Location: zone}}, Now: time.Now(), Fixed: true}
}

// optionalTime reads a time that an event can have, in UTC. It is zero for no text.
func optionalTime(flag dates.Flag, name, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	at, err := flag.Start(text)
	if err == nil {
		at, err = roster.ParseTime(at.UTC().Format(time.RFC3339Nano))
	}
	if err != nil {
		return time.Time{}, fmt.Errorf("%s: %w", name, err)
	}
	return at, nil
}
