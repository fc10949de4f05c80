package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/rosterd/rosterd/internal/files"
)

const (
	keyDesks = "desks"
	// fromFile ends the key that names the file which holds a secret.
	fromFile = "_file"
)

// Load reads the settings: a flag outranks a variable, which outranks the file. With no path, the file is
// that of ROSTERD_CONFIG, if any. The flags may be nil. The error names every key at fault, and no secret.
func Load(path string, flags *pflag.FlagSet) (*Config, error) {
	c, shared := defaults()
	all := slices.Concat(c.settings(), shared.settings())
	file := &document{known: keysOf(all, keyDesks), values: map[string]given{}}
	keys := slices.Sorted(maps.Keys(file.known))
	if err := errors.Join(file.load(cmp.Or(path, os.Getenv(fileVariable))), checkVariables(keys)); err != nil {
		return nil, err
	}
	values, err := layer(keys, file.values, flags)
	if err != nil {
		return nil, err
	}
	if err := apply(all, values); err != nil {
		return nil, err
	}
	c.effective = describe(all, values, "")
	err = errors.Join(c.addDesks(*shared, file, values[keyDesks]), c.checkKafka(), c.checkRedis(values), c.checkTokens())
	if err != nil {
		return nil, err
	}
	return c, nil
}

func keysOf(settings []setting, more string) map[string]value {
	keys := map[string]value{more: {}}
	for _, s := range settings {
		keys[s.key] = s.value
		if s.value.secret {
			keys[s.key+fromFile] = value{}
		}
	}
	return keys
}

func (d *document) load(path string) error {
	if path == "" {
		return nil
	}
	content, err := readSmallFile(path)
	if err != nil {
		return err
	}
	root, err := parseYAML(content)
	if err != nil {
		return fmt.Errorf("%s: %w", files.Name(path), err)
	}
	d.origin = func(node *yaml.Node) string { return fmt.Sprintf("%s:%d", files.Name(path), node.Line) }
	return d.read("", root)
}

// layer gives the value that counts for each key that is set. An empty variable is not set.
func layer(keys []string, file map[string]given, flags *pflag.FlagSet) (map[string]given, error) {
	layers, values := viper.New(), map[string]given{}
	for _, key := range keys {
		origin := file[key].origin
		if origin != "" {
			layers.SetDefault(key, file[key].text)
		}
		if err := layers.BindEnv(key, variableOf(key)); err != nil {
			return nil, err
		} else if os.Getenv(variableOf(key)) != "" {
			origin = variableOf(key)
		}
		if flags != nil && flags.Changed(flagOf(key)) {
			origin = "--" + flagOf(key)
			if err := layers.BindPFlag(key, flags.Lookup(flagOf(key))); err != nil {
				return nil, err
			}
		}
		if origin != "" {
			values[key] = given{layers.GetString(key), origin}
		}
	}
	return values, nil
}

func apply(settings []setting, values map[string]given) error {
	var errs []error
	for _, s := range settings {
		if path := values[s.key+fromFile]; s.value.secret && path.text != "" {
			content, err := readSecret(path.text, values[s.key])
			if err != nil {
				errs = append(errs, fmt.Errorf("%s: %s: %w", path.origin, s.key+fromFile, err))
				continue
			}
			values[s.key] = given{content, path.text}
		}
		if g, ok := values[s.key]; ok {
			if err := s.value.set(g.text); err != nil {
				errs = append(errs, fmt.Errorf("%s: %s: %w", g.origin, s.key, err))
			}
		}
	}
	return errors.Join(errs...)
}

func readSecret(path string, direct given) (string, error) {
	if direct.text != "" {
		return "", fmt.Errorf("the secret itself is given too, in %s: keep one", direct.origin)
	}
	content, err := readSmallFile(path)
	if cause := new(os.PathError); errors.As(err, &cause) {
		err = cause.Err // the path may be the secret, given under the wrong key
	}
	if err != nil {
		return "", fmt.Errorf("cannot read the file: %w", err)
	}
	secret := strings.TrimRight(string(content), "\r\n")
	if secret == "" {
		return "", fmt.Errorf("%s is empty", path)
	}
	return secret, nil
}

// describe writes a line of YAML for each setting.
func describe(settings []setting, values map[string]given, indent string) string {
	var lines strings.Builder
	for _, s := range settings {
		shown := s.value.show()
		if !slices.Contains([]string{"number", "bool", "duration"}, s.value.kind) {
			shown = fmt.Sprintf("%q", shown)
		}
		line := indent + s.key + ": " + shown
		if g, ok := values[s.key]; ok {
			line = fmt.Sprintf("%-50s # %s", line, g.origin)
		}
		lines.WriteString(line + "\n")
	}
	return lines.String()
}
