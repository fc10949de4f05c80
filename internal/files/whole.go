package files

import (
	"bytes"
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
	if path != Stdin {
		file, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err) // the caller names the file
		}
		defer func() { _ = file.Close() }()
		stdin = file
	}
	stored, err := readAll(stdin, MaxBytes, ErrTooLarge)
	if err != nil {
		return nil, err
	}
	content, err := unpack(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	return readAll(content, MaxBytes, ErrTooLarge)
}

// readAll refuses a file that is empty, and gives tooLarge for one that is over the limit.
func readAll(from io.Reader, limit int, tooLarge error) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(from, int64(limit)+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > limit:
		return nil, tooLarge
	case len(bytes.TrimSpace(data)) == 0:
		return nil, errors.New("the file is empty")
	}
	return data, nil
}
