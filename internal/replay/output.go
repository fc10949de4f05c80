package replay

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/rosterd/rosterd/internal/files"
)

// output is a file being written. Its first failure sticks, so callers may write on and ask at Close.
type output struct {
	*bufio.Writer
	closers []io.Closer
}

// create packs what is written where the path ends in .gz.
func create(path string) (*output, error) {
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	out := newOutput(path, file)
	out.closers = append(out.closers, file)
	return out, nil
}

func newOutput(path string, file io.Writer) *output {
	if filepath.Ext(path) != ".gz" {
		return &output{Writer: bufio.NewWriterSize(file, 64<<10)}
	}
	packed, _ := gzip.NewWriterLevel(file, gzip.BestSpeed) // only a bad level fails
	return &output{bufio.NewWriterSize(packed, 64<<10), []io.Closer{packed}}
}

func (o *output) Close() error {
	err := o.Flush()
	for _, closer := range o.closers {
		err = errors.Join(err, closer.Close())
	}
	return err
}

// writeFile creates a file, has write fill it, and closes it.
func writeFile(path string, write func(io.Writer) error) error {
	file, err := create(path)
	if err != nil {
		return err
	}
	if err := write(file); err != nil {
		_ = file.Close()
		return err
	}
	return file.Close()
}

func writeLine(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// Save has write fill a file, packed where the path ends in .gz. The file appears whole or not at all.
func Save(path string, write func(io.Writer) error) error {
	return files.WriteAtomically(path, 0o666, func(file io.Writer) error {
		out := newOutput(path, file)
		return errors.Join(write(out), out.Close())
	})
}
