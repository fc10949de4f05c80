package store

import (
	"bytes"
	"context"
	"sync"
)

// Memory is a store that lasts as long as the process, for replay and simulations.
type Memory struct {
	mu      sync.Mutex
	head    head
	records map[string][]byte
	outbox  [][]byte
}

// NewMemory returns an empty store.
func NewMemory() *Memory { return &Memory{records: map[string][]byte{}} }

// Snapshot copies the whole content out, and fences nobody.
func (m *Memory) Snapshot() Snapshot {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.snapshot()
}

// RollBack puts back what Snapshot gave, its lease included. The zero Snapshot loses everything.
func (m *Memory) RollBack(to Snapshot) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.head = head{lease: to.Lease, serial: to.Serial}
	if to.Lease != (Lease{}) {
		m.head.format = Format
	}
	m.records, m.outbox = map[string][]byte{}, nil
	m.apply(Commit{Put: to.Records, Append: to.Outbox})
}

// Acquire implements Store.
func (m *Memory) Acquire(context.Context) (Snapshot, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.head = m.head.acquired()
	return m.snapshot(), nil
}

// Commit implements Store.
func (m *Memory) Commit(_ context.Context, commit Commit) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	fresh, err := m.head.admit(commit, len(m.outbox))
	if fresh {
		m.head.serial = commit.Serial
		m.apply(commit)
	}
	return err
}

// Verify implements Store.
func (m *Memory) Verify(_ context.Context, lease Lease, serial uint64) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.head.verify(lease, serial)
}

// Read implements Backend.
func (m *Memory) Read(context.Context) (Snapshot, error) { return m.Snapshot(), nil }

// Close implements Backend.
func (m *Memory) Close() error { return nil }

func (m *Memory) apply(commit Commit) {
	for _, key := range commit.Delete {
		delete(m.records, key)
	}
	for key, value := range commit.Put {
		m.records[key] = bytes.Clone(value)
	}
	clear(m.outbox[:commit.Trim])
	m.outbox = m.outbox[commit.Trim:]
	for _, entry := range commit.Append {
		m.outbox = append(m.outbox, bytes.Clone(entry))
	}
}

func (m *Memory) snapshot() Snapshot {
	s := Snapshot{Lease: m.head.lease, Serial: m.head.serial, Records: make(map[string][]byte, len(m.records))}
	for key, value := range m.records {
		s.Records[key] = bytes.Clone(value)
	}
	for _, entry := range m.outbox {
		s.Outbox = append(s.Outbox, bytes.Clone(entry))
	}
	return s
}
