// Package consumer is what both examples share: it reads the rosters topic through a publish.Fold, and keeps
// the fold, the offsets and the program's own state in one file, so that they can never disagree after a crash.
package consumer

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/rosterd/rosterd/publish"
)

// Consumer gives each new message to Handle, in order for each operator.
type Consumer struct {
	Brokers, Topic, StateFile, File string
	Follow                          bool

	// State points to what Handle changes. It is loaded and saved as JSON.
	State  any
	Handle func(context.Context, publish.Message) error
	// SaveEach saves after every message, for a Handle whose effects lie outside State.
	SaveEach bool
	// CaughtUp, where not nil, is called once the end is reached, and again whenever more has been read.
	CaughtUp func() error

	saved checkpoint
}

type checkpoint struct {
	Topic   string        `json:"topic"`
	Offsets map[int]int64 `json:"offsets"`
	Fold    publish.Fold  `json:"fold"`
	State   any           `json:"state,omitempty"`
}

// Run reads to the end, or with Follow until ctx ends.
func (c *Consumer) Run(ctx context.Context) error {
	c.saved = checkpoint{Topic: c.Topic, Offsets: map[int]int64{}, State: c.State}
	if c.File != "" {
		return c.readFile(ctx)
	}
	data, err := os.ReadFile(c.StateFile)
	if err == nil {
		err = json.Unmarshal(data, &c.saved)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", c.StateFile, err)
	}
	if c.saved.Topic != c.Topic {
		return fmt.Errorf("%s belongs to the topic %q: name another file with -state", c.StateFile, c.saved.Topic)
	}
	return c.readTopic(ctx)
}

func (c *Consumer) readFile(ctx context.Context) error {
	file, err := os.Open(c.File)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	lines := bufio.NewScanner(file)
	lines.Buffer(nil, 4<<20)
	for number := 1; lines.Scan() && ctx.Err() == nil; number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		if err := c.take(ctx, line); err != nil {
			return fmt.Errorf("%s: line %d: %w", c.File, number, err)
		}
	}
	if err := errors.Join(lines.Err(), ctx.Err()); err != nil || c.CaughtUp == nil {
		return err
	}
	return c.CaughtUp()
}

// take skips a repeat, and gives a *publish.GapError where an earlier message is missing.
func (c *Consumer) take(ctx context.Context, value []byte) error {
	message, err := publish.Decode(value)
	if err != nil {
		return err
	}
	if fresh, err := c.saved.Fold.Apply(message); !fresh {
		return err
	}
	return c.Handle(ctx, message)
}

func (c *Consumer) save() error {
	data, err := json.Marshal(c.saved)
	if err != nil {
		return err
	}
	return Replace(c.StateFile, data)
}

// Replace writes a file so that a crash at any moment leaves either the old content or the new.
func Replace(path string, data []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
