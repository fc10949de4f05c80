package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileIsReplacedOnlyByAWholeOne(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "file")
	full := errors.New("the disk is full")
	for _, step := range []struct {
		text string
		err  error
		want string
	}{{"first", nil, "first"}, {"half", full, "first"}, {"second", nil, "second"}} {
		err := WriteAtomically(path, 0o600, func(out io.Writer) error {
			_, err := io.WriteString(out, step.text)
			return errors.Join(err, step.err)
		})
		got, _ := os.ReadFile(path)
		left, _ := os.ReadDir(folder)
		if !errors.Is(err, step.err) || string(got) != step.want || len(left) != 1 {
			t.Errorf("writing %q gives %v, and leaves %q among %v", step.text, err, got, left)
		}
	}
	if err := WriteAtomically(folder, 0o600, func(io.Writer) error { return nil }); err == nil {
		t.Error("a folder was replaced")
	}
}
