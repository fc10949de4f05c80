package files

import (
	"bytes"
	"compress/gzip"
	"errors"
	"testing"
)

type endless struct{}

func (endless) Read(into []byte) (int, error) { return len(into), nil }

func TestAnEndlessPipeIsRefusedAtTheLimit(t *testing.T) {
	if _, err := ReadWhole("-", endless{}); !errors.Is(err, ErrTooLarge) {
		t.Error(err)
	}
}

func TestGzipIsUnpacked(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write([]byte("a,b")); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	if data, err := ReadWhole("-", &packed); string(data) != "a,b" {
		t.Errorf("%q, %v", data, err)
	}
}
