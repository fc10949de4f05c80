package replay

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// Rivals gives the policies to compare with ours. Each word is a built-in policy's name, several with
// commas between them, or a configuration file for load to read. Where none is named, all built-in ones run.
func Rivals(ours Policy, words []string, load func(path string) (Policy, error)) ([]Policy, error) {
	all := builtIn(ours)
	reserved := []string{nameOurs}
	for _, policy := range all {
		reserved = append(reserved, policy.Name)
	}
	var named []string
	var fromFiles []Policy
	taken := append([]string{nameActual, nameHindsight}, reserved...)
	for _, word := range words {
		names := strings.Split(word, ",")
		if !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(reserved, name) }) {
			named = append(named, names...)
			continue
		}
		policy, err := load(word)
		if err != nil {
			return nil, fmt.Errorf("%q is not one of %s, and cannot be read as a configuration file: %w", word,
				strings.Join(reserved, ", "), err)
		}
		policy.Name, policy.about = freeName(word, taken), "The settings in "+filepath.Base(word)+"."
		taken, fromFiles = append(taken, strings.ToLower(policy.Name)), append(fromFiles, policy)
	}
	all = slices.DeleteFunc(all, func(policy Policy) bool {
		return len(named) > 0 && !slices.Contains(named, policy.Name)
	})
	return append(all, fromFiles...), nil
}

// freeName names a policy, and so its folder, after its file. Some file systems ignore case.
func freeName(path string, taken []string) string {
	stem := strings.Trim(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), ". ")
	if stem == "" {
		stem = "config"
	}
	name := stem
	for n := 2; slices.Contains(taken, strings.ToLower(name)); n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	return name
}
