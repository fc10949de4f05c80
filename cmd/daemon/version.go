package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by the linker in a release build.
var version string

// releaseVersion falls back on the module's version, which Go derives from the tag or the commit.
func releaseVersion() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		module = cmp.Or(info.Main.Version, module)
	}
	return cmp.Or(version, module)
}

func buildVersion() string {
	return fmt.Sprintf("%s (%s %s/%s)", releaseVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
