package files

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteAtomically has write fill a new file with these permissions, less the umask. What was at the path stays until
// the new file is whole and on disk, so a failure or a crash leaves one or the other.
func WriteAtomically(path string, permissions fs.FileMode, write func(io.Writer) error) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a plain file: name one, or write to standard output", path)
	}
	partial := path + "." + rand.Text()[:8] + ".part"
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, permissions)
	if err != nil {
		return fmt.Errorf("%s: cannot write in its folder: %w", path, errors.Unwrap(err))
	}
	err = errors.Join(write(file), file.Sync(), file.Close())
	if err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(partial))
	}
	SyncFolder(filepath.Dir(path))
	return nil
}

// SyncFolder makes a new file's name durable, on the systems that allow it.
func SyncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
