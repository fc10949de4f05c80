package config

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

var flagOf = strings.NewReplacer(".", "-", "_", "-").Replace

// AddFlags adds a flag for each setting: kafka.brokers is --kafka-brokers, or --kafka.brokers. Help shows only those of
// the keys named. A password or token has none, because any user of a machine can read its command lines.
func AddFlags(flags *pflag.FlagSet, shown ...string) {
	flags.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(flagOf(name))
	})
	add := func(key, kind, initial, doc string) {
		flag := flags.VarPF(&flagText{kind, initial}, flagOf(key), "", doc)
		flag.Hidden = !slices.Contains(shown, key)
		if kind == "bool" {
			flag.NoOptDefVal = "true"
		}
	}
	c, d := defaults()
	for _, s := range slices.Concat(c.settings(), d.settings()) {
		if s.value.kind != "secret" {
			add(s.key, s.value.kind, s.value.show(), s.doc)
		}
		if s.value.secret {
			add(s.key+fromFile, "file", "", "A file that holds "+s.key+".")
		}
	}
	add(keyDesks, "list", "", "The desks' names.")
}

// flagText takes any text, so that Load checks it and names the key.
type flagText struct{ kind, text string }

func (f *flagText) Type() string     { return f.kind }
func (f *flagText) String() string   { return f.text }
func (f *flagText) IsBoolFlag() bool { return f.kind == "bool" }

func (f *flagText) Set(text string) error {
	f.text = text
	return nil
}
