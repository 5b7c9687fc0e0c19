// Command launcher is the entry point of the pods that the operator creates. It is not run by hand.
package main

import (
	"os"

	"github.com/terrafwi/terrafwi/internal/kube/launcher"
)

func main() { os.Exit(launcher.Main(os.Args[1:])) }
