// Package fielddata gives tests the public field recordings, which keep their own licences and are not in the repository.
package fielddata

import (
	"os"
	"testing"
)

// Variable is the environment variable that names their folder.
const Variable = "TERRAFWI_FIELDDATA"

// Dir returns the folder. Without one it skips the test, or fails it if CI is set.
func Dir(t testing.TB) string {
	t.Helper()
	return named(t, Variable)
}

// Surveys is Dir for the folder of ambient noise and of refraction lines.
func Surveys(t testing.TB) string {
	t.Helper()
	return named(t, "TERRAFWI_SURVEYS")
}

func named(t testing.TB, variable string) string {
	t.Helper()
	dir := os.Getenv(variable)
	if dir == "" && os.Getenv("CI") != "" {
		t.Fatalf("%s must name the folder of field recordings when CI is set", variable)
	}
	if dir == "" {
		t.Skipf("set %s to the folder of field recordings to run this test", variable)
	}
	return dir
}
