package cli

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

func inspectCommand() *cobra.Command {
	var asJSON bool
	var sampleFormat string
	command := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Describe a seismic file or a geometry table",
		Long: `Describe a SEG-2, SEG-Y, SU or CSV file of traces, or a geometry table, as a run would read it.

The format is told from the content. Where a header is evidently wrong, the true value is shown and a
warning says so. Samples are raw, before descaling, and positions are in the file's own units.`,
		Example: `  solver inspect 11.dat
  solver inspect line1.sgy --json | jq .dt_s
  solver inspect receivers.csv`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			description, err := inspectFile(args[0], seismic.Options{SampleFormat: seismic.SampleFormat(sampleFormat)})
			if err != nil {
				return err
			}
			if asJSON {
				encoder := json.NewEncoder(command.OutOrStdout())
				encoder.SetIndent("", "  ")
				return encoder.Encode(description)
			}
			return description.facts().write(command.OutOrStdout())
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	command.Flags().StringVar(&sampleFormat, "sample-format", "", "read SEG-Y or SU samples as IBM, IEEE or Int32, whatever the header says")
	return command
}

// inspection is a description that marshals to JSON and can be listed for people.
type inspection interface{ facts() factList }

func inspectFile(name string, options seismic.Options) (inspection, error) {
	opened, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := seismic.ReadAll(name, opened)
	if err := errors.Join(err, opened.Close()); err != nil {
		return nil, err
	}
	file, err := seismic.Read(name, data, options)
	if errors.Is(err, seismic.ErrNotTraces) {
		return inspectTable(name, data)
	}
	if err != nil {
		return nil, err
	}
	return inspectTraces(file, data), nil
}

// fileIdentity gives the checksum that a spec needs to fetch the file.
type fileIdentity struct {
	Bytes  int    `json:"bytes"`
	SHA256 string `json:"sha256"`
}

func identifyFile(data []byte) fileIdentity {
	return fileIdentity{len(data), fmt.Sprintf("%x", sha256.Sum256(data))}
}
