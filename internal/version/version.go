// Package version tells which release a program was built from.
package version

import "runtime/debug"

// stamp is set by release builds, through the linker's -X flag.
var stamp string

// String is the stamped version, or else what the Go toolchain recorded.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
