package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rosterd/rosterd/internal/spelling"
)

// checkFragments refuses an unknown key that may be the rest of a secret, and says where it is but not what it is.
// In braces a comma ends a value, so {token: ab,cd} has the key cd.
func (d *document) checkFragments(prefix string, mapping *yaml.Node) error {
	inBraces := mapping.Style&yaml.FlowStyle != 0
	afterSecret := false
	for pair := range slices.Chunk(mapping.Content, 2) {
		written, hasValue := pair[0], !isNull(pair[1])
		key := prefix + strings.ToLower(written.Value)
		known := d.isKnown(key) || written.ShortTag() == "!!merge"
		if !known && (afterSecret || inBraces && !hasValue) {
			return fmt.Errorf("%s: column %d: %s", d.origin(written), written.Column, d.withheld(key))
		}
		// An unknown key may be a secret's, misspelt.
		secret := !known || d.known[key].secret
		afterSecret = inBraces && (afterSecret || secret) || d.known[key].secret && !hasValue
	}
	return nil
}

// withheld suggests only what is near enough to be a slip of the finger, which no secret is.
func (d *document) withheld(key string) string {
	const text = "no such setting here, and it is not shown since it may be part of a secret; "
	key = plainKey.FindString(key)
	for _, candidate := range slices.Sorted(maps.Keys(d.known)) {
		if spelling.Distance(key, candidate) <= 1 {
			return text + "did you mean " + candidate + ": VALUE?"
		}
	}
	return text + "a value that holds a comma, a colon or a bracket needs quotes"
}

// isKnown takes a setting or a section.
func (d *document) isKnown(key string) bool {
	for candidate := range d.known {
		if candidate == key || strings.HasPrefix(candidate, key+".") {
			return true
		}
	}
	return false
}

// firstLeaf makes an unknown section's error name a whole key. It goes only by words that settings have, since
// "tokn: {ab}" is a section to YAML.
func (d *document) firstLeaf(key string, node *yaml.Node) string {
	words := strings.Split(strings.Join(slices.Collect(maps.Keys(d.known)), "."), ".")
	for node.Kind == yaml.MappingNode && len(node.Content) > 1 && slices.Contains(words, node.Content[0].Value) {
		key, node = key+"."+node.Content[0].Value, node.Content[1]
	}
	return key
}

// swallowsSecret reports whether a value has run on into a secret's setting, for want of a comma or a space.
func (d *document) swallowsSecret(node *yaml.Node) bool {
	if node.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 {
		return false
	}
	for _, match := range innerKey.FindAllStringSubmatch(node.Value, -1) {
		for key, v := range d.known {
			if v.secret && strings.HasSuffix("."+key, "."+strings.ToLower(match[1])) {
				return true
			}
		}
	}
	return false
}

var innerKey = regexp.MustCompile(`\s([\w.]+)[:=]`)
