package cli

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

func inspectCommand() *cobra.Command {
	var asJSON bool
	var sampleFormat, page string
	var c draft.Choices
	command := &cobra.Command{
		Use:   "inspect FILES...",
		Short: "Describe a seismic file, a geometry table or a whole survey",
		Long: `Describe a file of traces or a geometry table, as a run would read it.

The format is told from the content. Where a header is evidently wrong, the true value is shown and a
warning says so. Samples are raw, before descaling, and positions are in the file's own units.

Several files, a folder, a zip, or any of the flags that describe records make it describe the survey:
its shots and receivers, and the crew's mistakes. Of noise it gives the stations, their faults, and the peak of H/V.`,
		Example: `  solver inspect 11.dat
  solver inspect line1.sgy --json | jq .dt_s
  solver inspect receivers.csv
  solver inspect line1 --elevations profile.txt --page line1.html
  solver inspect --noise circle1`,
		Args: filesOrOthers(&c),
		RunE: func(command *cobra.Command, args []string) (err error) {
			var description inspection
			if format := seismic.SampleFormat(sampleFormat); len(args) == 1 && page == "" && reflect.ValueOf(c).IsZero() && !isCollection(args[0]) && !isPattern(args[0]) {
				description, err = inspectFile(args[0], seismic.Options{SampleFormat: format})
			} else {
				c.Files, c.SampleFormat = args, format
				description, err = inspectSurvey(c, page)
			}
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
	command.Flags().StringVar(&page, "page", "", "the page to create, with the map, each gather and what was left out")
	recordFlags(command, &c)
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
