package files

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	maxFileBytes = 512 << 20
	sniffBytes   = 512 << 10
)

// ReadProblem reads a problem file, or an event log as its final facts. What it passes over, it logs as a warning.
func ReadProblem(path string, log *slog.Logger) (*roster.Problem, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	text := bufio.NewReaderSize(file, sniffBytes)
	var problem *roster.Problem
	var unknown []string
	if isLog(text) {
		problem, unknown, err = finalFacts(ingest.NewLogReader(text, Name(path)), log)
	} else {
		problem, unknown, err = readProblemFile(text, Name(path))
	}
	for _, field := range unknown {
		log.Warn("ignoring an unknown field", "file", Name(path), "field", field)
	}
	return problem, err
}

// ReadPlan reads the shifts of a plan file. Its fixtures may be bare ids: see roster.Problem.Resolve.
func ReadPlan(path string) ([]roster.Shift, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	data, err := readAll(file)
	var shifts []roster.Shift
	if err == nil {
		shifts, err = roster.DecodePlan(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Name(path), err)
	}
	return shifts, nil
}

func readProblemFile(text io.Reader, name string) (problem *roster.Problem, unknown []string, err error) {
	data, err := readAll(text)
	if err == nil {
		problem, unknown, err = roster.DecodeProblem(data)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return problem, unknown, nil
}

func readAll(text io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(text, maxFileBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > maxFileBytes:
		return nil, fmt.Errorf("the file is over the limit of %d MiB", maxFileBytes>>20)
	case len(bytes.TrimSpace(data)) == 0:
		return nil, errors.New("the file is empty")
	}
	return data, nil
}

// isLog looks for an event among the first lines, since the very first may be a bad one.
func isLog(text *bufio.Reader) bool {
	head, _ := text.Peek(sniffBytes)
	tries := 20
	for line := range bytes.Lines(head) {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		if line[0] == '{' && gjson.GetBytes(line, "specversion").Exists() {
			return true
		}
		if tries--; tries == 0 {
			break
		}
	}
	return false
}

// finalFacts passes over bad events as the daemon does, but refuses a log that has no other kind.
func finalFacts(events *ingest.LogReader, log *slog.Logger) (*roster.Problem, []string, error) {
	problem := roster.NewProblem()
	seen, latest, unknown := map[[2]string]bool{}, map[roster.Key]time.Time{}, map[string]bool{}
	var firstBad error
	for {
		record, err := events.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, nil, err
		}
		event, fields, err := ingest.Decode(record)
		if err != nil {
			log.Warn("passing over a bad event", "file", record.Partition.Topic, "line", record.Offset, "reason", err)
			if firstBad == nil {
				firstBad = fmt.Errorf("%s: line %d: %w", record.Partition.Topic, record.Offset, err)
			}
			continue
		}
		for _, field := range fields {
			unknown[field] = true
		}
		name := [2]string{event.Source, event.ID}
		if !seen[name] && !event.Time.Before(latest[event.Key]) {
			latest[event.Key] = event.Time
			problem.Remove(event.Key)
			problem.Put(event.Fact)
		}
		seen[name] = true
	}
	if len(seen) == 0 {
		return nil, nil, firstBad
	}
	warnOfWaiting(problem, log)
	return problem, slices.Sorted(maps.Keys(unknown)), nil
}

func warnOfWaiting(problem *roster.Problem, log *slog.Logger) {
	for _, id := range slices.Sorted(maps.Keys(problem.Availabilities)) {
		a := problem.Availabilities[id]
		if _, known := problem.RulesOf(a); !known {
			log.Warn("an availability waits for its operator or ruleset, and holds no shift", "availability", id, "operator", a.Operator)
		}
	}
}
