package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// A desk's name goes into a file's, and some file systems ignore letter case.
var deskName = regexp.MustCompile(`^[a-z0-9][a-z0-9_-]{0,62}$`)

// addDesks reads the list of desks from the variable or flag, or else the file. Each starts from the shared settings.
func (c *Config) addDesks(shared Desk, file *document, outside given) error {
	list, origin := file.desks, file.origin
	if outside.origin != "" {
		text := strings.TrimSpace(outside.text)
		if !strings.HasPrefix(text, "[") {
			text = "[" + text + "]"
		}
		var err error
		list, err = parseYAML([]byte(text))
		if err != nil {
			return fmt.Errorf("%s: desks: %w", outside.origin, err)
		}
		origin = func(*yaml.Node) string { return outside.origin }
	}
	if list == nil {
		return c.addDesk(shared)
	}
	if list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		return fmt.Errorf("%s: desks: expected a list of at least one desk", origin(list))
	}
	c.effective += "desks:\n"
	for _, node := range list.Content {
		d, values, err := readDesk(shared, unalias(node), origin)
		if err == nil {
			err = c.addDesk(d)
		}
		if err != nil {
			return err
		}
		own := slices.DeleteFunc(d.settings(), func(s setting) bool {
			return values[s.key].origin == "" && !strings.HasPrefix(s.key, "topics.")
		})
		c.effective += fmt.Sprintf("  - name: %q\n%s", d.Name, describe(own, values, "    "))
	}
	return nil
}

// readDesk reads a name alone, or a mapping with a name and the desk's own settings.
func readDesk(d Desk, node *yaml.Node, origin func(*yaml.Node) string) (Desk, map[string]given, error) {
	entry := &document{known: keysOf(d.settings(), "name"), origin: origin, values: map[string]given{}}
	if node.Kind == yaml.ScalarNode {
		entry.values["name"] = given{text: node.Value}
	} else if err := entry.read("", node); err != nil {
		return d, nil, err
	}
	name := entry.values["name"].text
	if !deskName.MatchString(name) {
		return d, nil, fmt.Errorf("%s: desks: name: %.70q must be 1 to 63 small letters, digits, hyphens and "+
			"underscores", origin(node), name)
	}
	if name != d.Name {
		for _, topic := range []*string{
			&d.Topics.Fixtures, &d.Topics.Availability, &d.Topics.Rosters, &d.Topics.Rejected,
		} {
			*topic = name + "." + *topic
		}
	}
	d.Name = name
	err := apply(d.settings(), entry.values)
	return d, entry.values, err
}

func (c *Config) addDesk(d Desk) error {
	d.KeyPrefix += ":" + d.Name
	c.Desks = append(c.Desks, d)
	if err := errors.Join(d.check(), c.checkApart()); err != nil {
		return fmt.Errorf("desk %s: %w", d.Name, err)
	}
	return nil
}

func (d *Desk) check() error {
	if h := d.Horizon; h.FrozenFirst+h.FrozenLast >= h.Days {
		return fmt.Errorf("horizon.days: %d leaves no open day between horizon.frozen_first (%d) and "+
			"horizon.frozen_last (%d)", h.Days, h.FrozenFirst, h.FrozenLast)
	}
	return nil
}

// checkApart refuses a topic with two uses. Desks may share input or rejected events, but never rosters, which recovery
// reads back.
func (c *Config) checkApart() error {
	type use struct{ role, key, desk string }
	uses := map[string]use{}
	for i, d := range c.Desks {
		if slices.ContainsFunc(c.Desks[:i], func(other Desk) bool { return other.Name == d.Name }) {
			return errors.New("desks: two have this name")
		}
		topics := []string{d.Topics.Fixtures, d.Topics.Availability, d.Topics.Rosters, d.Topics.Rejected}
		for j, u := range []use{
			{"input", "fixtures", d.Name}, {"input", "availability", d.Name},
			{"rosters of " + d.Name, "rosters", d.Name}, {"rejected", "rejected", d.Name},
		} {
			if first, used := uses[topics[j]]; used && first.role != u.role {
				return fmt.Errorf("topics.%s: %q is already topics.%s of desk %s",
					u.key, topics[j], first.key, first.desk)
			}
			uses[topics[j]] = u
		}
	}
	return nil
}
