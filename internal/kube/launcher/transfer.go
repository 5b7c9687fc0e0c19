package launcher

import (
	"cmp"
	"encoding/json"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/archive"
)

// writeArchive writes a file or folder within folder to standard output, less hidden files and the given names.
func writeArchive(folder, top string, skipped []string) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	w := archive.NewWriter(os.Stdout)
	return cmp.Or(w.Add(root.FS(), top, func(name string) bool {
		return strings.HasPrefix(path.Base(name), ".") || slices.Contains(skipped, name)
	}), w.Close())
}

// extractArchive reads an archive from standard input. It prints what arrived, for the sender to check.
func extractArchive(folder string) error {
	totals, err := archive.Untar(os.Stdin, folder)
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(totals)
}
