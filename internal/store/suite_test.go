package store

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
)

// subject is a store under test, and a way to save its bytes behind its back and put them back.
type subject struct {
	Backend
	save func() (rollBack func())
}

func eachStore(t *testing.T, test func(*testing.T, subject)) {
	t.Parallel()
	t.Run("memory", func(t *testing.T) {
		m := NewMemory()
		test(t, subject{m, func() func() {
			saved := m.Snapshot()
			return func() { m.RollBack(saved) }
		}})
	})
	t.Run("bolt", func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "store", "default.db")
		test(t, subject{NewBolt(path), func() func() { return saveFile(t, path) }})
	})
	t.Run("redis", func(t *testing.T) {
		server := testkit.StartRedis(t, "appendonly no")
		test(t, subject{openRedis(t, RedisOptions{URL: server.URL()}, "desk"), func() func() {
			server.Do("COPY", "desk:state", "saved", "REPLACE")
			return func() {
				server.Do("DEL", "desk:state")
				server.Do("COPY", "saved", "desk:state")
			}
		}})
	})
}

// owner commits as a desk does.
type owner struct {
	t     testing.TB
	store Store
	Snapshot
}

func acquire(t testing.TB, s Store) *owner {
	t.Helper()
	snapshot, err := s.Acquire(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return &owner{t, s, snapshot}
}

func (o *owner) try(commit Commit) error {
	commit.Lease, commit.Serial = o.Lease, o.Serial+1
	err := o.store.Commit(o.t.Context(), commit)
	if err == nil {
		o.Serial++
	}
	return err
}

func (o *owner) commit(commit Commit) {
	o.t.Helper()
	if err := o.try(commit); err != nil {
		o.t.Fatal(err)
	}
}

func (o *owner) wantRefused(want error) {
	o.t.Helper()
	if err := o.store.Verify(o.t.Context(), o.Lease, o.Serial); !errors.Is(err, want) {
		o.t.Errorf("Verify gave %v, want %v", err, want)
	}
	if err := o.try(Commit{Put: records("refused", "x"), Append: entries("refused")}); !errors.Is(err, want) {
		o.t.Errorf("Commit gave %v, want %v", err, want)
	}
}

func records(pairs ...string) map[string][]byte {
	all := map[string][]byte{}
	for pair := range slices.Chunk(pairs, 2) {
		all[pair[0]] = []byte(pair[1])
	}
	return all
}

func entries(texts ...string) (all [][]byte) {
	for _, text := range texts {
		all = append(all, []byte(text))
	}
	return all
}

func wantContent(t *testing.T, s Backend, records map[string][]byte, outbox [][]byte) {
	t.Helper()
	got, err := s.Read(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if !maps.EqualFunc(got.Records, records, bytes.Equal) || !slices.EqualFunc(got.Outbox, outbox, bytes.Equal) {
		t.Errorf("the store holds %.300s\nwant %.300s",
			fmt.Sprintf("%q %q", got.Records, got.Outbox), fmt.Sprintf("%q %q", records, outbox))
	}
}

func TestTheNextOwnerLoadsWhatWasCommitted(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		wantContent(t, s, nil, nil)
		first := acquire(t, s)
		first.commit(Commit{Put: records("a", "1", "b", "2", "c", "3"), Append: entries("m1", "m2", "m3")})
		first.commit(Commit{
			Put: records("a", "4", "c", "5"), Delete: []string{"b", "c", "absent"}, Trim: 2, Append: entries("m4"),
		})
		next := acquire(t, s)
		if next.Serial != 2 || next.Lease.Epoch != 2 {
			t.Errorf("serial %d and epoch %d, want 2 and 2", next.Serial, next.Lease.Epoch)
		}
		wantContent(t, s, records("a", "4", "c", "5"), entries("m3", "m4"))
		wantContent(t, s, next.Records, next.Outbox)
		next.commit(Commit{Trim: 2})
		next.commit(Commit{Append: entries("m5")})
		wantContent(t, s, next.Records, entries("m5"))
	})
}

func TestKeysAndValuesAreAnyBytes(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		odd := records("", "no key", "no value", "", "\x00\xff\r\n", "\xff\x00", "serial", "9", "o:1", "[]", "r:{x}*",
			"1.00000000000000001")
		acquire(t, s).commit(Commit{Put: odd, Append: entries("", "\xfe")})
		wantContent(t, s, odd, entries("", "\xfe"))
	})
}

func TestARepeatedCommitChangesNothing(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		o := acquire(t, s)
		o.commit(Commit{Append: entries("m1", "m2")})
		for range 2 {
			o.Serial = 1
			o.commit(Commit{Trim: 1, Append: entries("m3")})
		}
		o.Serial = 0
		if err := o.try(Commit{Append: entries("m1", "m2")}); !errors.Is(err, ErrDiverged) {
			t.Errorf("an older commit that lands late gave %v", err)
		}
		wantContent(t, s, nil, entries("m2", "m3"))
	})
}

func TestABadTrimWritesNothing(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		o := acquire(t, s)
		o.commit(Commit{Append: entries("m1")})
		for _, trim := range []int{-1, 2} {
			if o.try(Commit{Put: records("a", "1"), Trim: trim, Append: entries("m2")}) == nil {
				t.Errorf("trimmed %d of 1", trim)
			}
		}
		wantContent(t, s, nil, entries("m1"))
	})
}

func TestAnEarlierOwnerIsFenced(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		earlier, later := acquire(t, s), acquire(t, s)
		earlier.wantRefused(ErrFenced)
		later.commit(Commit{Put: records("a", "1")})
		earlier.wantRefused(ErrFenced) // its serial is now that of the last commit, and still it is no repeat
		wantContent(t, s, records("a", "1"), nil)
	})
}

func TestLostDataIsNoticed(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		lose := s.save()
		o := acquire(t, s)
		o.commit(Commit{Put: records("a", "1")})
		lose()
		o.wantRefused(ErrDiverged)
		wantContent(t, s, nil, nil)
		if rival := acquire(t, s); rival.Lease.Epoch != o.Lease.Epoch {
			t.Fatalf("the epochs are %d and %d, and should collide", rival.Lease.Epoch, o.Lease.Epoch)
		}
		o.Serial = 0
		o.wantRefused(ErrFenced)
	})
}

func TestGoingBackInTimeIsNoticed(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		o := acquire(t, s)
		o.commit(Commit{Put: records("a", "1")})
		rollBack := s.save()
		o.commit(Commit{Put: records("a", "2")})
		rollBack()
		o.wantRefused(ErrDiverged)
		later := acquire(t, s)
		rollBack()
		later.wantRefused(ErrDiverged)
		wantContent(t, s, records("a", "1"), nil)
	})
}

func TestACommitOfAHundredThousand(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		size := 100_000
		if testing.Short() {
			size = 10_000 // still past the limit of Lua's unpack
		}
		big := Commit{Put: map[string][]byte{}}
		for i := range size {
			big.Put[strconv.Itoa(i)] = []byte("value")
		}
		big.Append = slices.Repeat(entries("m"), size/10)
		o := acquire(t, s)
		o.commit(big)
		wantContent(t, s, big.Put, big.Append)
		o.commit(Commit{Delete: slices.Collect(maps.Keys(big.Put)), Trim: len(big.Append)})
		wantContent(t, s, nil, nil)
	})
}

func TestReadIsConsistentAndFencesNobody(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		o := acquire(t, s)
		generation := func() Commit {
			commit := Commit{Put: map[string][]byte{}}
			for i := range 2 * scanStep {
				commit.Put[strconv.Itoa(i)] = strconv.AppendUint(nil, o.Serial+1, 10)
			}
			return commit
		}
		o.commit(generation())
		done := make(chan error, 1)
		go func() {
			var err error
			for i := 0; i < 8 && err == nil; i++ {
				err = o.try(generation())
			}
			done <- err
		}()
		for len(done) == 0 {
			got, err := s.Read(t.Context())
			if err != nil || len(got.Records) != 2*scanStep {
				t.Fatalf("read %d records: %v", len(got.Records), err)
			}
			for key, value := range got.Records {
				if string(value) != strconv.FormatUint(got.Serial, 10) {
					t.Fatalf("record %s is from commit %s, and the snapshot from %d", key, value, got.Serial)
				}
			}
		}
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

func TestRestoreReplacesEverythingAndFences(t *testing.T) {
	eachStore(t, func(t *testing.T, s subject) {
		running := acquire(t, s)
		running.commit(Commit{Put: records("a", "old", "b", "old"), Append: entries("old")})
		backup := Backup{Records: records("a", "new", "\xff", "", "", "new"), Outbox: entries("m1", "m2")}
		var file bytes.Buffer
		if err := backup.Encode(&file); err != nil {
			t.Fatal(err)
		}
		decoded, err := DecodeBackup(&file)
		err = errors.Join(err, decoded.Restore(t.Context(), s))
		if err != nil {
			t.Fatal(err)
		}
		running.wantRefused(ErrFenced)
		wantContent(t, s, backup.Records, backup.Outbox)
	})
}
