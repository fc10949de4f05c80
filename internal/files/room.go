package files

import (
	"errors"
	"os"
	"path/filepath"
)

// CheckRoom says why a file in this folder that has reached a size could not grow by so many bytes: the disk is full or
// read-only, or a quota is spent. What it writes is removed again, as a rule before it reaches the disk.
func CheckRoom(folder string, size int64, more int) error {
	file, err := os.OpenFile(filepath.Join(folder, "probe"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(make([]byte, more), size)
	closeErr := file.Close()
	removeErr := os.Remove(file.Name())
	if errors.Is(removeErr, os.ErrNotExist) { // another process was probing too
		removeErr = nil
	}
	return errors.Join(err, closeErr, removeErr)
}
