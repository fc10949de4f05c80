package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	ics "github.com/arran4/golang-ical"
)

// component is what lies between a BEGIN and its END. The library parses each
// line, but its own tree keeps no line numbers, and refuses much that people's files have.
type component struct {
	name       string
	line       int
	properties []property
	children   []*component
}

type property struct {
	name, value string
	parameters  map[string]string
	line        int
}

const maxDepth = 8

// Only these are parsed, so that a fault in an address or an attachment stops nothing.
var wantedLine = regexp.MustCompile(`(?i)^(BEGIN|END|METHOD|UID|SEQUENCE|SUMMARY|STATUS|DTSTART|DTEND|DURATION|` +
	`RRULE|RDATE|EXRULE|EXDATE|` +
	`RECURRENCE-ID|TZID|TZOFFSETFROM|TZOFFSETTO|X-WR-TIMEZONE|TIMEZONE-ID)[;:]`)

// These add to what an event says, so a fault in one stops nothing either.
var helpfulLine = regexp.MustCompile(`(?i)^(CATEGORIES|DESCRIPTION|X-[A-Z-]*(BUSYSTATUS|INTENDEDSTATUS|` +
	`EVENT-?TYPE))[;:]`)

// parse returns the calendars in the text, as the children of one root.
func parse(text string) (*component, error) {
	open := []*component{{}}
	lines := strings.Split(text, "\n")
	for i := 0; i < len(lines); {
		first := i
		for i++; i < len(lines) && isFolded(lines[i]); i++ {
			lines[i] = lines[i][min(1, len(lines[i])):]
		}
		content := strings.TrimSpace(strings.Join(lines[first:i], ""))
		wanted := wantedLine.MatchString(content)
		if !wanted && !helpfulLine.MatchString(content) {
			continue
		}
		p, err := parseProperty(content, first+1)
		if err != nil && wanted {
			return nil, err
		} else if err != nil {
			continue
		}
		switch inner, name := open[len(open)-1], strings.ToUpper(p.value); {
		case p.name == "BEGIN" && len(open) > maxDepth:
			return nil, p.fault("components are nested over %d deep", maxDepth)
		case p.name == "BEGIN":
			child := &component{name: name, line: p.line}
			inner.children, open = append(inner.children, child), append(open, child)
		case p.name != "END":
			inner.properties = append(inner.properties, p)
		case len(open) == 1:
			return nil, p.fault("%.40q has no BEGIN", name)
		case name != inner.name:
			return nil, p.fault("%.40q comes before the END of %.40q from line %d", name, inner.name, inner.line)
		default:
			open = open[:len(open)-1]
		}
	}
	if last := open[len(open)-1]; len(open) > 1 {
		return nil, fmt.Errorf("line %d: %.40q has no END: the file is cut short", last.line, last.name)
	}
	return open[0], nil
}

func isFolded(line string) bool { return line == "" || line[0] == ' ' || line[0] == '\t' }

func parseProperty(content string, line int) (property, error) {
	parsed, err := ics.ParseProperty(ics.ContentLine(content))
	if err != nil || parsed == nil {
		return property{}, fmt.Errorf("line %d: %.60q is not of the form NAME;PARAMETER=VALUE:VALUE", line, content)
	}
	p := property{
		name: strings.ToUpper(parsed.IANAToken), value: strings.TrimSpace(parsed.Value),
		parameters: map[string]string{}, line: line,
	}
	for name, values := range parsed.ICalParameters {
		p.parameters[strings.ToUpper(name)] = strings.Join(values, ",")
	}
	return p, nil
}

func (p property) fault(format string, args ...any) error {
	return fmt.Errorf("line %d: %s: %w", p.line, p.name, fmt.Errorf(format, args...))
}

// get returns the first property of this name that has a value, else the zero property.
func (c *component) get(name string) property {
	if i := slices.IndexFunc(c.properties, func(p property) bool { return p.name == name && p.value != "" }); i >= 0 {
		return c.properties[i]
	}
	return property{}
}

func (c *component) all(name string) []property {
	return slices.DeleteFunc(slices.Clone(c.properties), func(p property) bool {
		return p.name != name || p.value == ""
	})
}

// each lists the values of every property of this name, one to a property.
func (c *component) each(name string) []property {
	var found []property
	for _, p := range c.all(name) {
		for value := range strings.SplitSeq(p.value, ",") {
			p.value = strings.TrimSpace(value)
			if p.value != "" {
				found = append(found, p)
			}
		}
	}
	return found
}
