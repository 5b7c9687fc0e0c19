package plugin

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/util/retry"
	"k8s.io/utils/ptr"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/cli"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func (c *cluster) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run FOLDER | SPEC",
		Short: "Upload records, apply their run, follow it and fetch its results",
		Long: `Upload records, apply their run, follow it and fetch its results.

The flags that describe records are those of solver run. Without any, a spec in the folder is used if there is one.
Only the files that the run reads are uploaded, and none if its spec has inputs of its own.

If this command is interrupted the run goes on, and the same command follows it again.`,
		Example: "  kubectl inversion run line1 --geophone 4.5\n  kubectl inversion run site.yaml --inputs s3://surveys/uploads",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("give one folder of records, or one spec, as in: kubectl inversion run line1")
			}
			return nil
		},
	}
	u := c.newUpload(command)
	name := command.Flags().String("name", "", "the run's name (default: the spec's, or the folder's)")
	inputs := command.Flags().String("inputs", "", "the claim, or the bucket's URL, to upload to (default: the claim NAME-inputs)")
	out := command.Flags().StringP("out", "o", "", "the local `folder` for the results (default: runs/NAME)")
	readJob := cli.JobFlags(command)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if err := c.connect(); err != nil {
			return err
		}
		job, err := readJob(args[0])
		for _, warning := range job.Warnings {
			u.note("warning: %s", warning)
		}
		if err != nil {
			return err
		} else if job.Spec != "" {
			u.note("the spec is %s", job.Spec)
		}
		run := job.Run
		if !command.Flags().Changed("namespace") {
			c.namespace = cmp.Or(run.Namespace, c.namespace)
		}
		run.Name, run.Namespace = cmp.Or(*name, run.Name), c.namespace
		if run, err = u.submit(command.Context(), job, cmp.Or(*inputs, run.Name+"-inputs")); err != nil {
			return err
		}
		return u.followAndFetch(command.Context(), run, cmp.Or(*out, filepath.Join("runs", run.Name)))
	}
	return command
}

// submit uploads a job's files to a claim or a bucket, and creates or edits its run.
func (u *upload) submit(ctx context.Context, job cli.Job, destination string) (_ *v1alpha1.InversionRun, err error) {
	run, files := job.Run, os.DirFS(job.Dir)
	if job.Files != nil {
		// A folder named after its content never holds a file that the user has since changed or removed.
		if u.to, err = digest(files, job.Files); err != nil {
			return nil, err
		}
		run.Spec.Inputs = &v1alpha1.Inputs{ClaimName: destination, SubPath: u.to}
		if bucket.IsURL(destination) {
			run.Spec.Inputs = &v1alpha1.Inputs{Bucket: v1alpha1.BucketURL(destination), SubPath: u.to}
		}
	}
	earlier, err := u.apply(ctx, run.DeepCopy(), true) // a refusal should come before the upload
	if err != nil {
		return nil, err
	}
	if job.Files != nil && earlier != *run.Spec.Inputs {
		totals, err := u.send(ctx, destination, listedFiles(files, job.Files))
		if err != nil {
			return nil, err
		}
		u.note("uploaded %s to %s", amount(totals), destination)
	}
	_, err = u.apply(ctx, run, false)
	return run, err
}

// apply creates a run, or gives its spec to the one that has its name. It returns the inputs that that one had.
func (u *upload) apply(ctx context.Context, run *v1alpha1.InversionRun, dryRun bool) (earlier v1alpha1.Inputs, err error) {
	api := u.api
	if dryRun {
		api = client.NewDryRunClient(api)
	}
	err = retry.RetryOnConflict(retry.DefaultBackoff, func() error {
		existing, err := u.run(ctx, run.Name)
		if apierrors.IsNotFound(err) {
			return api.Create(ctx, run)
		} else if err != nil {
			return err
		}
		// The operator takes new inputs for the same files in another place, and would keep the old result.
		earlier = ptr.Deref(existing.Spec.Inputs, v1alpha1.Inputs{})
		neverBegan := existing.Status.Phase == v1alpha1.PhaseFailed && existing.Status.Checkpoint == ""
		if u.to != "" && earlier.SubPath != u.to && !neverBegan {
			return fmt.Errorf("a run named %s has other files already: choose another --name", run.Name)
		}
		existing.Spec = run.Spec
		if err := api.Update(ctx, existing); apierrors.IsInvalid(err) {
			return fmt.Errorf("%w; for another problem, choose another --name", err)
		} else if err != nil {
			return err
		}
		*run = *existing
		return nil
	})
	return earlier, err
}

// followAndFetch also fetches what a run has left if it fails or is suspended.
func (u *upload) followAndFetch(ctx context.Context, run *v1alpha1.InversionRun, folder string) error {
	out, name := u.command.OutOrStdout(), run.Name
	run, err := u.watch(ctx, run, out)
	if err != nil {
		return fmt.Errorf("%w; %s goes on, and the same command follows it again", err, name)
	}
	if _, err := io.WriteString(out, describe(run)); err != nil {
		return err
	}
	var unfinished error
	if run.Status.Phase != v1alpha1.PhaseSucceeded {
		unfinished = fmt.Errorf("%s is %s; once the cause is gone, go on with: kubectl inversion resume %[1]s", name, run.Status.Phase)
	}
	if unfinished != nil && !hasWritten(run) {
		return unfinished
	}
	totals, err := u.fetch(ctx, run, folder, false)
	if err == nil { // this marks a run's folder, so that it is not taken for records if it lies among them
		err = os.WriteFile(filepath.Join(folder, protocol.HeartbeatFile), nil, 0o664)
	}
	if err == nil {
		err = printFetched(out, totals, folder, protocol.PageFile)
	}
	return errors.Join(unfinished, err)
}

// digest stands for the names and the content of files.
func digest(files fs.FS, names []string) (string, error) {
	hash := sha256.New()
	for _, name := range names {
		file, err := files.Open(name)
		if err != nil {
			return "", err
		}
		size, err := io.Copy(hash, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
		_, _ = fmt.Fprintf(hash, "%q %d\n", name, size)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil)), nil
}

// listedFiles keeps each one's path.
func listedFiles(files fs.FS, names []string) packer {
	return func(archiver *archive.Writer) error {
		for _, name := range names {
			if err := archiver.Add(files, name, nil); err != nil {
				return err
			}
		}
		return nil
	}
}
