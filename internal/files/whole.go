package files

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// MaxBytes is the limit on a file's size, both as it is stored and unpacked.
const MaxBytes = 64 << 20

// ErrTooLarge says that a file is over MaxBytes.
var ErrTooLarge = fmt.Errorf("the file is over the limit of %d MiB, stored or unpacked: split it", MaxBytes>>20)

// ReadWhole returns the bytes of the file at path, or of stdin where path is "-". It unpacks gzip.
func ReadWhole(path string, stdin io.Reader) ([]byte, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err) // the caller names the file
		}
		defer func() { _ = file.Close() }()
		stdin = file
	}
	data, err := readLimited(stdin)
	if err != nil || !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("not valid gzip: %w", err)
	}
	return readLimited(unpacked)
}

func readLimited(from io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(from, MaxBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > MaxBytes:
		return nil, ErrTooLarge
	case len(bytes.TrimSpace(data)) == 0:
		return nil, errors.New("the file is empty")
	}
	return data, nil
}
