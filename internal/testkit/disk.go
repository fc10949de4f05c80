package testkit

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// SmallDisk is a file system of a few megabytes that ends with the test.
type SmallDisk struct {
	Dir string
	t   testing.TB
}

// MountSmallDisk skips the test where it may not mount one, which takes root on Linux.
func MountSmallDisk(t testing.TB) SmallDisk {
	t.Helper()
	dir := t.TempDir()
	said, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", dir).CombinedOutput()
	if err != nil {
		t.Skipf("cannot mount a small disk: %v: %s", err, said)
	}
	t.Cleanup(func() {
		if err := exec.Command("umount", "--lazy", dir).Run(); err != nil {
			t.Errorf("umount %s: %v", dir, err)
		}
	})
	return SmallDisk{Dir: dir, t: t}
}

func (d SmallDisk) filler() string { return filepath.Join(d.Dir, "filler") }

// Fill takes all the room that is left.
func (d SmallDisk) Fill() {
	d.t.Helper()
	if err := os.WriteFile(d.filler(), make([]byte, 5<<20), 0o600); !errors.Is(err, syscall.ENOSPC) {
		d.t.Fatalf("filling the disk gave %v", err)
	}
}

// Free gives the room back.
func (d SmallDisk) Free() {
	d.t.Helper()
	if err := os.Remove(d.filler()); err != nil {
		d.t.Fatal(err)
	}
}
