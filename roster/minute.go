package roster

import (
	"bytes"
	"fmt"
	"time"
)

// Minute is an instant, in whole minutes since 1970-01-01T00:00Z. As text it is RFC 3339 in UTC.
type Minute int64

// Minutes is a duration.
type Minutes int64

// Floor is the minute in which t falls.
func Floor(t time.Time) Minute {
	return Minute(t.Truncate(time.Minute).Unix() / 60)
}

// Ceil is the first whole minute at or after t.
func Ceil(t time.Time) Minute {
	return Floor(t.Add(time.Minute - time.Nanosecond))
}

// Add is the instant d after m.
func (m Minute) Add(d Minutes) Minute { return m + Minute(d) }

// Time is m in UTC.
func (m Minute) Time() time.Time { return time.Unix(int64(m)*60, 0).UTC() }

func (m Minute) String() string { return m.Time().Format(time.RFC3339) }

// MarshalText writes m as RFC 3339 in UTC.
func (m Minute) MarshalText() ([]byte, error) {
	return m.Time().AppendFormat(make([]byte, 0, len(time.RFC3339)), time.RFC3339), nil
}

// UnmarshalText reads RFC 3339 with any offset, and refuses seconds.
func (m *Minute) UnmarshalText(text []byte) error {
	t, err := ParseTime(string(text))
	if err != nil {
		return err
	}
	if Floor(t) != Ceil(t) {
		return fmt.Errorf("%q is not a whole minute", text)
	}
	*m = Floor(t)
	return nil
}

// ParseTime reads an RFC 3339 time with any offset, and returns it in UTC.
func ParseTime(text string) (time.Time, error) {
	// The RFC allows a lower-case t and z, and a space for the T. Go's parser does not.
	normal := []byte(text)
	if len(normal) > 10 && (normal[10] == 't' || normal[10] == ' ') {
		normal[10] = 'T'
	}
	if n := len(normal); n > 0 && normal[n-1] == 'z' {
		normal[n-1] = 'Z'
	}
	// Nor does it allow a leap second, which is read as the last instant before it so that events keep their order.
	const seconds = len("2016-12-31T23:59")
	leap := bytes.HasPrefix(normal[min(seconds, len(normal)):], []byte(":60"))
	if leap {
		copy(normal[seconds:], ":59")
	}
	t, err := time.Parse(time.RFC3339, string(normal))
	if leap {
		t = t.Truncate(time.Second).Add(time.Second - time.Nanosecond)
	}
	if err != nil || leap && t.UTC().Format("15:04") != "23:59" {
		return time.Time{}, fmt.Errorf(
			"%.60q is not an RFC 3339 time with an offset, such as 2026-03-02T10:00:00Z", text)
	}
	t = t.UTC()
	if t.Year() < firstYear || t.Year() > lastYear {
		return time.Time{}, fmt.Errorf("%q is outside the years %d to %d", text, firstYear, lastYear)
	}
	return t, nil
}

// Span is the half-open interval [Start, End).
type Span struct {
	Start Minute `json:"start"`
	End   Minute `json:"end"`
}

// Always is the span that holds every time that a fact can have.
func Always() Span { return Span{Start: 0, End: 1 << 30} }

// Length is how long s lasts.
func (s Span) Length() Minutes { return Minutes(s.End - s.Start) }

// Has reports whether the instant lies in s.
func (s Span) Has(m Minute) bool { return s.Start <= m && m < s.End }

// Covers reports whether all of other lies in s.
func (s Span) Covers(other Span) bool { return s.Start <= other.Start && other.End <= s.End }

// Overlaps reports whether the two share a minute.
func (s Span) Overlaps(other Span) bool { return s.Start < other.End && other.Start < s.End }
