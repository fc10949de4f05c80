package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and bare containers have no zones of their own

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// value reads and shows one setting. Every source gives text, so each is held to the same rules.
type value struct {
	// kind is the word for it in help and docs.
	kind string
	set  func(string) error
	show func() string
	// secret values can come from a file, and neither set's errors nor show give them away.
	secret bool
	// list values may be a YAML list, which set gets with commas between the items.
	list bool
}

const hidden = "(hidden)"

func parsed[T any](kind string, place *T, parse func(string) (T, error)) value {
	return value{kind: kind, show: func() string { return fmt.Sprint(*place) }, set: func(given string) (err error) {
		*place, err = parse(strings.TrimSpace(given))
		return err
	}}
}

func text(place *string) value {
	return parsed("text", place, func(given string) (string, error) { return given, nil })
}

func required(place *string) value {
	return parsed("text", place, func(given string) (string, error) {
		if given == "" {
			return "", errors.New("must not be empty")
		}
		return given, nil
	})
}

var kafkaName = regexp.MustCompile(`^[A-Za-z0-9_-][A-Za-z0-9._-]{0,179}$`)

func name(place *string) value {
	return parsed("name", place, func(given string) (string, error) {
		if !kafkaName.MatchString(given) {
			return "", fmt.Errorf("%.60q must be 1 to 180 letters, digits, dots, hyphens and underscores, with no "+
				"dot first", given)
		}
		return given, nil
	})
}

func secret(place *string) value {
	return value{kind: "secret", secret: true,
		set: func(given string) error { *place = given; return nil },
		show: func() string {
			if *place == "" {
				return ""
			}
			return hidden
		},
	}
}

func redisURL(place *string) value {
	v := parsed("URL", place, func(given string) (string, error) {
		if given == "" {
			return "", nil
		}
		return given, store.RedisOptions{URL: given}.Check()
	})
	v.secret, v.show = true, func() string {
		address, err := url.Parse(*place)
		if err != nil || address.User == nil {
			return *place
		}
		return address.Scheme + "://" + hidden + "@" + address.Host + address.Path
	}
	return v
}

// oneOf takes any letter case. Empty text is a choice only where it is the default.
func oneOf[T ~string](place *T, choices ...T) value {
	return parsed("text", place, func(given string) (T, error) {
		if choice := T(strings.ToLower(given)); slices.Contains(choices, choice) || choice == *place {
			return choice, nil
		}
		return "", fmt.Errorf("%.60q is not one of %s",
			given, strings.Trim(strings.ReplaceAll(fmt.Sprint(choices), " ", ", "), "[]"))
	})
}

func boolean(place *bool) value {
	return parsed("bool", place, func(given string) (bool, error) {
		truth, err := strconv.ParseBool(given)
		if err != nil {
			return false, fmt.Errorf("%.60q is neither true nor false", given)
		}
		return truth, nil
	})
}

func whole[T int | uint64](place *T, least, most uint64) value {
	return parsed("number", place, func(given string) (T, error) {
		n, err := strconv.ParseUint(strings.ReplaceAll(given, "_", ""), 10, 64)
		if err != nil || n < least || n > most {
			return 0, fmt.Errorf("%.60q is not a whole number from %d to %d", given, least, most)
		}
		return T(n), nil
	})
}

func number(place *float64, least, most float64) value {
	return parsed("number", place, func(given string) (float64, error) {
		if n, err := strconv.ParseFloat(given, 64); err == nil && n >= least && n <= most {
			return n, nil
		}
		return 0, fmt.Errorf("%.60q is not a number from %.0f to %.0f", given, least, most)
	})
}

func duration(place *time.Duration, least, most time.Duration) value {
	v := parsed("duration", place, func(given string) (time.Duration, error) {
		d, err := time.ParseDuration(given)
		switch {
		case err != nil:
			return 0, fmt.Errorf("%.60q is not a duration with a unit of ms, s, m or h, such as 30s or 1h30m", given)
		case d < least || d > most:
			return 0, fmt.Errorf("%s is not from %s to %s", given, brief(least), brief(most))
		}
		return d, nil
	})
	v.show = func() string { return brief(*place) }
	return v
}

// brief writes 2h for 2h0m0s.
func brief(d time.Duration) string {
	return strings.Replace(strings.Replace(d.String(), "m0s", "m", 1), "h0m", "h", 1)
}

func checkAddress(given string) error {
	if strings.ContainsAny(given, "@/") { // a URL, which may hold a password
		return errors.New("must be host:port, with no scheme, user or path")
	}
	_, port, err := net.SplitHostPort(given)
	if _, notNumber := strconv.ParseUint(port, 10, 16); err != nil || notNumber != nil {
		return fmt.Errorf("%.60q is not host:port", given)
	}
	return nil
}

func address(place *string) value {
	return parsed("address", place, func(given string) (string, error) {
		if given == *place {
			return given, nil
		}
		return given, checkAddress(given)
	})
}

func addresses(place *[]string) value {
	v := parsed("list", place, func(given string) ([]string, error) {
		if strings.Contains(given, "@") { // before a comma in a password can part it from the sign
			return nil, checkAddress(given)
		}
		all := strings.Fields(strings.ReplaceAll(given, ",", " "))
		for _, one := range all {
			if err := checkAddress(one); err != nil {
				return nil, err
			}
		}
		return all, nil
	})
	v.list, v.show = true, func() string { return strings.Join(*place, ",") }
	return v
}

func level(place *slog.Level) value {
	v := parsed("text", place, func(given string) (level slog.Level, err error) {
		if level.UnmarshalText([]byte(given)) != nil {
			err = fmt.Errorf("%.60q is not one of debug, info, warn, error", given)
		}
		return level, err
	})
	v.show = func() string { return strings.ToLower(place.String()) }
	return v
}

func timezone(place **time.Location) value {
	return parsed("zone", place, func(given string) (*time.Location, error) {
		// Local would give a standby on another machine another window.
		if zone, err := time.LoadLocation(given); err == nil && given != "" && given != "Local" {
			return zone, nil
		}
		return time.UTC, fmt.Errorf("%.60q is not an IANA time zone, such as Europe/Vienna or UTC", given)
	})
}

func cronSpec(spec *string, timing *horizon.Timing) value {
	return parsed("cron", spec, func(given string) (_ string, err error) {
		timing.Cron, err = horizon.ParseCron(given)
		return given, err
	})
}

func rescue(place *horizon.Rescue) value {
	return parsed("text", place, func(given string) (horizon.Rescue, error) {
		return horizon.ParseRescue(strings.ToLower(given))
	})
}

func weights(place *roster.Weights) value {
	v := parsed("weights", place, roster.ParseWeights)
	v.list, v.show = true, func() string {
		return fmt.Sprintf("%g,%g,%g,%g,%g",
			place.Priority, place.Penalty, place.Groups, place.Consecutive, place.Workload)
	}
	return v
}
