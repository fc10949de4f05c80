package replay

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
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
	if filepath.Ext(path) != ".gz" {
		return &output{bufio.NewWriterSize(file, 64<<10), []io.Closer{file}}, nil
	}
	packed, _ := gzip.NewWriterLevel(file, gzip.BestSpeed) // only a bad level fails
	return &output{bufio.NewWriterSize(packed, 64<<10), []io.Closer{packed, file}}, nil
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
	folder, name := filepath.Split(path)
	partial := filepath.Join(folder, "partial-"+name)
	if err := writeFile(partial, write); err != nil {
		_ = os.Remove(partial)
		return err
	}
	return os.Rename(partial, path)
}
