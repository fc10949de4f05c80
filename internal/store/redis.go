package store

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"
)

//go:embed redis.lua
var changeSource string

var changeScript = redis.NewScript(changeSource)

// headFields are in the order that the script returns them.
var headFields = []string{"format", "epoch", "token", "serial", "trimmed", "appended"}

const (
	scanStep = 2000
	// attempts bounds the tries at what a commit or another owner can spoil halfway.
	attempts = 3
)

// Redis keeps a desk in one hash: the head, the records and the numbered outbox. One key
// needs no hash tag on a cluster, and cannot be evicted or migrated in part.
type Redis struct {
	client redis.UniversalClient
	key    string
}

// Acquire implements Store.
func (r *Redis) Acquire(ctx context.Context) (Snapshot, error) {
	before, _, err := r.head(ctx)
	if err != nil {
		return Snapshot{}, err
	}
	next := before.acquired()
	found, _, err := r.change(ctx, before, next.lease, "", Commit{})
	if err != nil {
		return Snapshot{}, err
	}
	// Where a rival came between the two requests, the scan finds its lease and says so.
	next.serial = found.serial
	return r.scan(ctx, next)
}

// Commit implements Store.
func (r *Redis) Commit(ctx context.Context, commit Commit) error {
	expected := head{format: Format, lease: commit.Lease, serial: commit.Serial - 1}
	found, outbox, err := r.change(ctx, expected, commit.Lease, strconv.FormatUint(commit.Serial, 10), commit)
	if err == nil {
		_, err = found.admit(commit, outbox)
	}
	return err
}

// Verify implements Store.
func (r *Redis) Verify(ctx context.Context, lease Lease, serial uint64) error {
	found, _, err := r.head(ctx)
	if err != nil {
		return err
	}
	return found.verify(lease, serial)
}

// Read implements Backend. It scans in small steps. Only where commits keep
// falling between them does it ask for everything at once, which holds Redis up.
func (r *Redis) Read(ctx context.Context) (Snapshot, error) {
	for range attempts {
		found, _, err := r.head(ctx)
		if err != nil || found.format == 0 {
			return Snapshot{Records: map[string][]byte{}}, err
		}
		if snapshot, err := r.scan(ctx, found); !errors.Is(err, ErrFenced) && !errors.Is(err, ErrDiverged) {
			return snapshot, err
		}
	}
	fields, err := r.client.HGetAll(ctx, r.key).Result()
	if err != nil {
		return Snapshot{}, r.failed(err)
	}
	return fromFields(fields)
}

// Close implements Backend.
func (r *Redis) Close() error { return r.client.Close() }

func (r *Redis) head(ctx context.Context) (head, int, error) {
	return r.parse(r.client.HMGet(ctx, r.key, headFields...).Result())
}

// change runs the script, and returns the head and the outbox's length from before it.
func (r *Redis) change(
	ctx context.Context, expected head, lease Lease, serial string, commit Commit,
) (head, int, error) {
	args := make([]any, 0, 11+len(commit.Delete)+2*len(commit.Put)+len(commit.Append))
	if expected.format == 0 {
		args = append(args, "", "", "", "")
	} else {
		args = append(args, expected.format, expected.lease.Epoch, expected.lease.Token, expected.serial)
	}
	args = append(args, Format, lease.Epoch, lease.Token, serial, commit.Trim, len(commit.Delete), len(commit.Put))
	for _, key := range commit.Delete {
		args = append(args, recordMark+key)
	}
	for key, value := range commit.Put {
		args = append(args, recordMark+key, value)
	}
	for _, entry := range commit.Append {
		args = append(args, entry)
	}
	return r.parse(changeScript.Run(ctx, r.client, []string{r.key}, args...).Slice())
}

func (r *Redis) parse(values []any, err error) (head, int, error) {
	if err != nil {
		return head{}, 0, r.failed(err)
	}
	if !slices.ContainsFunc(values, func(value any) bool { return value != nil }) {
		return head{}, 0, nil
	}
	field := func(name string) string {
		text, _ := values[slices.Index(headFields, name)].(string)
		return text
	}
	found, err := parseHead(field)
	if err != nil {
		return head{}, 0, r.failed(err)
	}
	return found, number(field("appended")) - number(field("trimmed")), nil
}

// scan loads the hash a step at a time, and fails unless its head was the same throughout.
func (r *Redis) scan(ctx context.Context, at head) (Snapshot, error) {
	fields := map[string]string{}
	for cursor, more := uint64(0), true; more; more = cursor != 0 {
		pairs, next, err := r.client.HScan(ctx, r.key, cursor, "", scanStep).Result()
		if err != nil {
			return Snapshot{}, r.failed(err)
		}
		for pair := range slices.Chunk(pairs, 2) {
			fields[pair[0]] = pair[1]
		}
		cursor = next
	}
	if err := r.Verify(ctx, at.lease, at.serial); err != nil {
		return Snapshot{}, err
	}
	return fromFields(fields)
}

func fromFields(fields map[string]string) (Snapshot, error) {
	found, err := parseHead(func(name string) string { return fields[name] })
	if err != nil {
		return Snapshot{}, err
	}
	s := Snapshot{Lease: found.lease, Serial: found.serial, Records: make(map[string][]byte, len(fields))}
	for name, value := range fields {
		if key, ok := strings.CutPrefix(name, recordMark); ok {
			s.Records[key] = []byte(value)
		}
	}
	for i, last := number(fields["trimmed"])+1, number(fields["appended"]); i <= last; i++ {
		entry, ok := fields["o:"+strconv.Itoa(i)]
		if !ok {
			return Snapshot{}, fmt.Errorf("%w: entry %d of its outbox is missing", ErrDamaged, i)
		}
		s.Outbox = append(s.Outbox, []byte(entry))
	}
	return s, nil
}

// number reads a counter that only the script writes. One that is absent is 0.
func number(text string) int {
	n, _ := strconv.Atoi(text)
	return n
}

func (r *Redis) failed(err error) error {
	if redis.HasErrorPrefix(err, "WRONGTYPE") {
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return fmt.Errorf("redis key %q: %w", r.key, err)
}
