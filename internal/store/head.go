package store

import (
	"crypto/rand"
	"fmt"
	"strconv"
)

// head is what every store keeps beside its records, and decides who may commit. It is zero in an empty store.
type head struct {
	format uint64
	lease  Lease
	serial uint64
}

// parseHead reads the head of a store that is not empty. The format comes first, since a newer one may change the rest.
func parseHead(field func(name string) string) (head, error) {
	format, err := strconv.ParseUint(field("format"), 10, 64)
	if err != nil || format == 0 {
		return head{}, fmt.Errorf("%w: it names no format", ErrDamaged)
	}
	if err := checkFormat(format); err != nil {
		return head{}, err
	}
	epoch, epochErr := strconv.ParseUint(field("epoch"), 10, 64)
	serial, serialErr := strconv.ParseUint(field("serial"), 10, 64)
	if epochErr != nil || serialErr != nil {
		return head{}, fmt.Errorf("%w: its epoch or serial is not a number", ErrDamaged)
	}
	return head{format: format, lease: Lease{Epoch: epoch, Token: field("token")}, serial: serial}, nil
}

func checkFormat(format uint64) error {
	if format > Format {
		return fmt.Errorf("%w: it has format %d, and this release reads up to %d", ErrNewerFormat, format, Format)
	}
	return nil
}

// acquired is the head that fences this one's owner.
func (h head) acquired() head {
	return head{format: Format, lease: Lease{Epoch: h.lease.Epoch + 1, Token: rand.Text()}, serial: h.serial}
}

// verify gives the error for an owner whose last commit had this serial.
func (h head) verify(lease Lease, serial uint64) error {
	switch {
	case h.format == 0 || h.lease.Epoch < lease.Epoch:
		return fmt.Errorf("%w: it is at epoch %d, and the owner at %d", ErrDiverged, h.lease.Epoch, lease.Epoch)
	case h.lease != lease:
		return fmt.Errorf("%w, at epoch %d", ErrFenced, h.lease.Epoch)
	case h.serial != serial:
		return fmt.Errorf("%w: it is at commit %d, and the owner at %d", ErrDiverged, h.serial, serial)
	}
	return nil
}

// admit says whether to apply a commit. A repeat of the last one is neither applied nor an error.
func (h head) admit(commit Commit, outbox int) (bool, error) {
	if h.verify(commit.Lease, commit.Serial) == nil {
		return false, nil
	}
	if err := h.verify(commit.Lease, commit.Serial-1); err != nil {
		return false, err
	}
	if commit.Trim < 0 || commit.Trim > outbox {
		return false, fmt.Errorf("cannot trim %d entries from an outbox of %d", commit.Trim, outbox)
	}
	return true, nil
}
