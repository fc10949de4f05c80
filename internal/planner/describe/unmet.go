package describe

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// mention is how a reason speaks of somebody or something: a quoted id with the word before it, or "the operator".
var mention = regexp.MustCompile(`(\w+ |, )("(?:[^"\\]|\\.)*")|the operator\b`)

// Reason is why a pin or a mandatory fixture is unmet, with names. The published reason has ids, for programs to find.
func (w Words) Reason(u roster.Unmet) string {
	reason := strings.ReplaceAll(u.Reason, "has no bandwidth left for it", "already has too much to watch at that time")
	if !strings.Contains(reason, `"`) && !strings.Contains(reason, "the operator") {
		return Text(reason) // as most are, and a file of the board has tens of thousands
	}
	return Text(mention.ReplaceAllStringFunc(reason, func(found string) string {
		parts := mention.FindStringSubmatch(found)
		id, err := strconv.Unquote(parts[2])
		switch lead := parts[1]; {
		case lead == "" && u.Operator != "":
			return w.Operator(u.Operator)
		case err != nil || lead == "ruleset ":
			return found
		case lead == "operator ":
			return w.Operator(id)
		case lead == "in ": // a group
			return lead + id
		default:
			return lead + w.Fixture(id)
		}
	}))
}
