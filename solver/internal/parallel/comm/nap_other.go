//go:build !linux

package comm

import "time"

func nap() { time.Sleep(napTime) }
