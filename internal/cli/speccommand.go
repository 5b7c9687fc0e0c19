package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
)

// specCommand is what the commands that take a SPEC share.
type specCommand struct {
	options         solver.Options
	inputs, fromRun string
	out             string // the command's own folder, if it has one

	// records, if set, lets the command take files of records in place of a SPEC.
	records *draft.Choices

	// campaigns, if set, lets it take a campaign, and work on each run in turn.
	campaigns bool

	// abandon, if set, records an interruption when the leader is stuck waiting for other ranks.
	abandon func(error)
}

// manifest is a spec as it was read or drafted.
type manifest struct {
	run      *v1alpha1.InversionRun
	dir      string // where its paths start from
	warnings []string
	records  *records.Set // if drafting it has read them as it asks
}

// loaded is a spec ready to run.
type loaded struct {
	spec.Converted
	run    *v1alpha1.InversionRun
	dir    string // the absolute path that its own start from; empty if it names no file, or with --inputs
	source fs.FS  // the folder of the run that it starts from, if any
}

// inputsAnnotation holds loaded.dir in a run's own spec.yaml, which lies elsewhere, so that it runs as it is.
const inputsAnnotation = "terrafwi.io/inputs-folder"

// bind adds the shared flags, and makes the command run work on the leader while the other ranks follow.
func (c *specCommand) bind(command *cobra.Command, work func(ctx context.Context, pool *solver.Pool, l loaded) error) *cobra.Command {
	flags := command.Flags()
	flags.IntVar(&c.options.Threads, "threads", 0, "threads in each process (default: the CPUs it may use)")
	flags.StringVar(&c.options.Kernels, "kernels", "", "avx512, avx2, neon or go (default: the fastest that the processor has)")
	flags.IntVar(&c.options.RanksPerShot, "ranks-per-shot", 0, "MPI ranks that share one shot's domain (default: the fastest split)")
	flags.StringVar(&c.inputs, "inputs", "", "the folder, or a bucket's s3://, gs:// or azblob:// URL, of the files that the spec names, which may not reach outside it (default: the spec's folder)")
	flags.StringVar(&c.fromRun, "from-run", "", "the folder of the run that initialModel.fromRun names (default: beside this run's)")
	command.Args = func(command *cobra.Command, args []string) error {
		if len(args) != 1 && (c.records == nil || len(args) == 0 && !c.records.Other.Any()) {
			return fmt.Errorf("give one SPEC, as in: %s", command.UseLine())
		}
		return nil
	}
	command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
	command.RunE = func(command *cobra.Command, args []string) error {
		return c.inPool(command.Context(), func(ctx context.Context, pool *solver.Pool) error {
			do := func(m manifest) error {
				l, err := c.load(ctx, m)
				if err != nil {
					return err
				} else if err := work(ctx, pool, l); err != nil {
					return unexpected{err}
				}
				return nil
			}
			m, err := c.read(args)
			if c.campaigns && errors.Is(err, spec.ErrCampaign) {
				return c.eachRun(ctx, command, args[0], do)
			} else if err != nil {
				return err
			}
			return do(m)
		})
	}
	return command
}

func (c *specCommand) load(ctx context.Context, m manifest) (_ loaded, err error) {
	run := m.run
	var source fs.FS
	files := spec.Files{Inputs: openAnywhere(m.dir), FromRun: func(string) fs.FS { return source }, Records: m.records}
	if c.inputs != "" {
		files.Records = nil // they were read without being kept to that folder
		if files.Inputs, err = openInputs(ctx, c.inputs); err != nil {
			return loaded{}, fmt.Errorf("--inputs: %w", err)
		}
	}
	if name := run.Spec.InitialModel.FromRun; name != "" {
		if source, err = openSource(ctx, name, c.fromRun, c.folder(run)); err != nil {
			return loaded{}, fmt.Errorf("spec.initialModel.fromRun: %w", err)
		}
	}
	l := loaded{run: run, source: source}
	if l.Converted, err = spec.Convert(run, files); err != nil {
		return loaded{}, err
	}
	l.Warnings = together(m.warnings, l.Warnings)
	if c.options.Kernels == "avx512" && run.Spec.Solver.Precision == "Double" {
		l.Warnings = append(l.Warnings, "--kernels avx512 has no kernels for Double, so those of avx2 run")
	}
	if l.Site != nil {
		l.Site.Options.Threads = c.options.Threads
	}
	if l.FileField != "" && c.inputs == "" {
		l.dir, err = filepath.Abs(m.dir)
	}
	return l, err
}

func (c *specCommand) read(args []string) (manifest, error) {
	if c.records == nil || len(args) == 1 && !holdsRecords(args[0]) && reflect.ValueOf(*c.records).IsZero() {
		return readSpec(args[0])
	}
	if k := slices.IndexFunc(args, specFile.MatchString); k >= 0 {
		return manifest{}, fmt.Errorf("%s looks like a spec: give one SPEC, or files of records with their flags", args[k])
	}
	first := slices.Concat(args, c.records.Other.Noise, c.records.Other.Curves, []string{c.records.Other.Picks})[0]
	if bucket.IsURL(c.inputs) || bucket.IsURL(first) {
		return manifest{}, errors.New("records in a bucket need a spec that names them, and --inputs s3://BUCKET/PREFIX")
	}
	choices := *c.records
	choices.Name, choices.Files = nameAfter(first), args
	_, m, err := propose(choices, cmp.Or(c.inputs, "."))
	return m, err
}

// readSpec takes paths to start from the spec's own folder, unless it names another that is still there.
func readSpec(path string) (manifest, error) {
	run, err := spec.Load(path)
	if err != nil {
		return manifest{}, err
	}
	dir := run.Annotations[inputsAnnotation]
	if dir == "" || absent(dir) == nil {
		dir = filepath.Dir(path)
	}
	return manifest{run: run, dir: dir}, nil
}

var (
	specFile   = regexp.MustCompile(`(?i)\.(ya?ml|json)$`)
	recordFile = regexp.MustCompile(`(?i)\.(dat|se?gy|se?g2|su|csv|se?gd|sac|m(ini)?seed|zip)$`)
	notInName  = regexp.MustCompile(`[^a-z0-9]+`)
)

func holdsRecords(path string) bool {
	return recordFile.MatchString(path) || isCollection(path) || isPattern(path)
}

// isPattern is true of an argument that the shell has not expanded, as those of Windows never do.
func isPattern(path string) bool {
	_, err := os.Lstat(path)
	return err != nil && strings.ContainsAny(path, "*?")
}

// nameAfter names a run after the folder or the zip of its records.
func nameAfter(path string) string {
	if !isCollection(path) {
		path = filepath.Dir(path)
	}
	name := strings.TrimSuffix(strings.ToLower(filepath.Base(path)), ".zip")
	if len(validation.IsDNS1123Label(name)) == 0 {
		return name
	}
	name = strings.Trim(notInName.ReplaceAllString(name, "-"), "-")
	name = strings.TrimRight(name[:min(len(name), validation.DNS1123LabelMaxLength)], "-")
	return cmp.Or(name, "survey")
}

// folder is where a run's files go.
func (c *specCommand) folder(run *v1alpha1.InversionRun) string {
	return cmp.Or(c.out, filepath.Join("runs", run.Name))
}
