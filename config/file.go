package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/rosterd/rosterd/internal/files"
)

const maxFileBytes = 1 << 20

// given is a setting's text, and where it was found.
type given struct{ text, origin string }

// document is the settings of a YAML mapping by their full keys. It keeps each value as
// it was written, where viper's reader would turn a password of 0123 into 83.
type document struct {
	known  map[string]value
	origin func(*yaml.Node) string
	values map[string]given
	desks  *yaml.Node
}

func readSmallFile(path string) ([]byte, error) {
	file, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(content) > maxFileBytes {
		return nil, fmt.Errorf("%s is over the limit of %d bytes", path, maxFileBytes)
	}
	return content, err
}

// parseYAML gives a null node for text that holds nothing.
func parseYAML(content []byte) (*yaml.Node, error) {
	for i, line := range bytes.Split(content, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("line %d: the text is not UTF-8", i+1)
		}
	}
	decoder, root := yaml.NewDecoder(bytes.NewReader(content)), &yaml.Node{}
	for {
		var next yaml.Node
		switch err := decoder.Decode(&next); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, withoutValues(err)
		case isNull(next.Content[0]):
		case !isNull(root):
			return nil, fmt.Errorf("line %d: a second YAML document, where one is expected", next.Line)
		default:
			root = next.Content[0]
		}
	}
}

var quotedValue = regexp.MustCompile("(anchor) '.*'| `.*`")

// withoutValues takes out of the parser's message what it quotes, since that may be a secret.
func withoutValues(err error) error {
	message := quotedValue.ReplaceAllString(strings.Join(strings.Fields(err.Error()), " "), "$1")
	message = strings.TrimPrefix(strings.TrimPrefix(message, "yaml: "), "unmarshal errors: ")
	if strings.Contains(message, "anchor") || strings.Contains(message, "alphabetic or numeric") {
		message += "; a value that starts with * or & needs quotes"
	}
	return errors.New("not valid YAML: " + message)
}

func isNull(node *yaml.Node) bool { return node.IsZero() || node.ShortTag() == "!!null" }

// isMarked reports whether a tag or an anchor has taken the place of some text.
func isMarked(node *yaml.Node) bool {
	return isNull(node) || node.Style&yaml.TaggedStyle != 0 && node.ShortTag() != "!!str"
}

func unalias(node *yaml.Node) *yaml.Node {
	if node.Alias != nil {
		return node.Alias
	}
	return node
}

// read takes in a mapping whose keys all start with the prefix.
func (d *document) read(prefix string, node *yaml.Node) error {
	var children map[string]yaml.Node
	node = unalias(node)
	if isNull(node) {
		return nil
	} else if node.Kind != yaml.MappingNode {
		return fmt.Errorf("%s: expected lines of %sKEY: value", d.origin(node), prefix)
	} else if err := d.checkFragments(prefix, node); err != nil {
		return err
	} else if err := node.Decode(&children); err != nil {
		return fmt.Errorf("%s: %w", d.origin(node), withoutValues(err))
	}
	var errs []error
	for _, written := range slices.Sorted(maps.Keys(children)) {
		key, child := prefix+strings.ToLower(written), children[written]
		if err := d.readOne(key, unalias(&child)); err != nil {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}

func (d *document) readOne(key string, node *yaml.Node) error {
	known := slices.Sorted(maps.Keys(d.known))
	v, isSetting := d.known[key]
	_, repeated := d.values[key]
	switch {
	case !isSetting && d.isKnown(key):
		return d.read(key+".", node)
	case !isSetting:
		return fmt.Errorf("%s: %w", d.origin(node), unknown(d.firstLeaf(key, node), known))
	case repeated:
		return fmt.Errorf("%s: %s: is given twice", d.origin(node), key)
	case isNull(node) && (node.Anchor == "" || !v.secret):
		return nil
	case key == keyDesks:
		d.desks = node
		return nil
	}
	items := []*yaml.Node{node}
	if v.list && node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	var texts []string
	for _, item := range items {
		// An unquoted value that starts with ! is a tag to YAML, and one with & an anchor. Both would be read as empty.
		item = unalias(item)
		tagged := !strings.HasPrefix(item.ShortTag(), "!!") || v.secret && isMarked(item)
		if item.Kind != yaml.ScalarNode || tagged {
			return fmt.Errorf("%s: %s: expected a plain value; one that starts with a sign may need quotes",
				d.origin(node), key)
		}
		if !v.secret && d.swallowsSecret(item) {
			return fmt.Errorf("%s: %s: its value runs on into a secret's setting: check the commas, the indents and "+
				"the space after each colon", d.origin(node), key)
		}
		texts = append(texts, item.Value)
	}
	d.values[key] = given{strings.Join(texts, ","), d.origin(node)}
	return nil
}
