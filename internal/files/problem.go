package files

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	maxFileBytes = 512 << 20
	sniffBytes   = 512 << 10
	// mostWarnings is how many are shown for each kind of fact.
	mostWarnings = 10
)

var errFileTooLarge = fmt.Errorf("the file is over the limit of %d MiB", maxFileBytes>>20)

// ReadProblem reads a problem file, or an event log as its final facts. What it passes over, it logs as a warning.
// That includes an event over maxGap ahead of the log's clock, which a replay rejects too.
func ReadProblem(path string, maxGap time.Duration, log *slog.Logger) (*roster.Problem, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	text := bufio.NewReaderSize(file, sniffBytes)
	var problem *roster.Problem
	var unknown []string
	if isLog(text) {
		problem, unknown, err = finalFacts(ingest.NewLogReader(text, Name(path)), maxGap, log)
	} else {
		problem, unknown, err = readProblemFile(text, Name(path))
	}
	for _, field := range unknown {
		log.Warn("ignoring an unknown field", "file", Name(path), "field", field)
	}
	if err != nil {
		return nil, err
	}
	warn(problem.Warnings(), log)
	return problem, nil
}

// warn logs the first of some warnings about facts, and counts the rest: one mistake in a table is often on every row.
func warn(warnings []roster.Warning, log *slog.Logger) {
	shown := map[roster.Kind]int{}
	more := 0
	for _, warning := range warnings {
		if shown[warning.Kind] == mostWarnings {
			more++
			continue
		}
		shown[warning.Kind]++
		log.Warn(warning.Text)
	}
	if more > 0 {
		log.Warn("there are more warnings like those above", "count", more)
	}
}

// ReadPlan reads the shifts of a plan file. Its fixtures may be bare ids: see roster.Problem.Resolve.
func ReadPlan(path string) ([]roster.Shift, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()

	data, err := readAll(file, maxFileBytes, errFileTooLarge)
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
	data, err := readAll(text, maxFileBytes, errFileTooLarge)
	if err == nil {
		problem, unknown, err = roster.DecodeProblem(data)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return problem, unknown, nil
}

// isLog looks for an event among the first lines, since the very first may be a bad one.
func isLog(text *bufio.Reader) bool {
	head, _ := text.Peek(sniffBytes)
	tries := 20
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 {
			continue
		}
		if line[0] == '{' && gjson.GetBytes(line, "specversion").Exists() {
			return true
		}
		tries--
		if tries == 0 {
			break
		}
	}
	return false
}
