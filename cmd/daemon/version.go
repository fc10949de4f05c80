package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by the linker in a release build.
var version string

// buildVersion falls back on the module's version, which Go derives from the tag or the commit.
func buildVersion() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		module = cmp.Or(info.Main.Version, module)
	}
	return fmt.Sprintf("%s (%s %s/%s)", cmp.Or(version, module), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
