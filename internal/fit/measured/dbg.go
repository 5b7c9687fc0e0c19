package measured

import (
	"os"
	"strconv"
)

func env(n string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(n), 64); err == nil {
		return v
	}
	return d
}

var coherencyRedundancy, ratioRedundancy, ratioError, arrivalRedundancy = env("CR", 3), env("RR", 2), env("RE", 0.15), env("AR", 3)
