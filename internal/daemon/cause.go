package daemon

import (
	"errors"
	"syscall"

	"github.com/redis/go-redis/v9"

	"github.com/rosterd/rosterd/internal/kafka/broker"
)

// causeOf says in fixed words why a service that can be reached takes no writes, and is empty for any other failure.
// An error's own words may name files and addresses, which /readyz must not.
func causeOf(err error) string {
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return "its disk is full"
	case errors.Is(err, syscall.EROFS):
		return "its disk is read-only"
	case errors.Is(err, syscall.EIO), redis.HasErrorPrefix(err, "MISCONF"):
		return "it cannot write to its disk"
	case errors.Is(err, broker.ErrDamaged):
		return "its data is damaged"
	case redis.HasErrorPrefix(err, "OOM"):
		return "its memory is full"
	case redis.HasErrorPrefix(err, "READONLY"):
		return "it is a read-only replica"
	case redis.HasErrorPrefix(err, "NOREPLICAS"):
		return "it has too few replicas to take writes"
	}
	return ""
}

// fault is the line in /readyz for a service that is down.
func (s ServiceStatus) fault() string {
	if s.Cause == "" {
		return s.Name + " is down"
	}
	return s.Name + " is down: " + s.Cause
}
