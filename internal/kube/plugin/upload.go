package plugin

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/kube/defaults"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
)

// upload copies local files to a claim.
type upload struct {
	*claimClient
	to, size, class string // its flags
}

func (c *cluster) newUpload(command *cobra.Command) *upload {
	u := &upload{claimClient: c.newClaimClient(command)}
	command.Flags().StringVar(&u.size, "size", "", "the size of a new claim (default: twice the files', in whole GiB, and at least 10Gi)")
	command.Flags().StringVar(&u.class, "storage-class", "", "the class of a new claim (default: the cluster's)")
	return u
}

func (c *cluster) uploadCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "upload CLAIM|BUCKET-URL PATH...",
		Short: "Copy local records to a volume claim or a bucket, for spec.inputs",
		Long: `Copy local records to a volume claim, which is created if it does not exist, or with your own credentials to a bucket,
such as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX.

Each file or folder keeps its own name, as with cp -r, so a spec that lies beside them needs no other paths
on the cluster. The path . copies what is in the current folder. Hidden files within folders are left out.`,
		Example: `  kubectl inversion upload surveys records geometry.csv
  kubectl inversion upload surveys . --to north-site`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) < 2 {
				return errors.New("give a claim and at least one file or folder, as in: kubectl inversion upload surveys records")
			}
			return nil
		},
	}
	u := c.newUpload(command)
	command.Flags().StringVar(&u.to, "to", "", "the `folder` on the claim, for spec.inputs.subPath (default: its root)")
	command.RunE = func(_ *cobra.Command, args []string) error {
		totals, err := u.send(command.Context(), args[0], givenPaths(args[1:]))
		if err != nil {
			return err
		}
		inputs := fmt.Sprintf("claimName: %q", args[0])
		if bucket.IsURL(args[0]) {
			inputs = fmt.Sprintf("bucket: %q", args[0])
		}
		if u.to != "" {
			inputs += fmt.Sprintf(", subPath: %q", u.to)
		}
		_, err = fmt.Fprintf(command.OutOrStdout(), "uploaded %s; use them in a spec with\n  inputs: {%s}\n", amount(totals), inputs)
		return err
	}
	return command
}

func (u *upload) send(ctx context.Context, claim string, files packer) (totals archive.Totals, err error) {
	if u.to != "" && !filepath.IsLocal(u.to) {
		return totals, fmt.Errorf("--to: %s must be a relative path within the claim", u.to)
	}
	// A first pass finds unreadable files before anything is created.
	if totals, err = writeArchive(io.Discard, files); err != nil {
		return totals, err
	}
	if bucket.IsURL(claim) {
		return totals, uploadToBucket(ctx, bucket.Join(claim, filepath.ToSlash(u.to)), files)
	}
	if err := u.connect(); err != nil {
		return totals, err
	}
	chart, err := u.followOperator(ctx)
	if err != nil {
		return totals, err
	}
	if err := u.ensureClaim(ctx, claim, totals.Bytes); err != nil {
		return totals, err
	}

	var answer bytes.Buffer
	archived := streamArchive(files)
	defer archived.Close()
	command := []string{"launcher", "unpack", path.Join(claimFolder, filepath.ToSlash(u.to))}
	if err := u.execute(ctx, claimCommand{claim: claim, execution: *defaults.Fill(&v1alpha1.Execution{}, chart), command: command, stdin: archived, stdout: &answer}); err != nil {
		return totals, err
	}
	var arrived archive.Totals
	if err := json.Unmarshal(answer.Bytes(), &arrived); err != nil || arrived != totals {
		return totals, fmt.Errorf("of %s, %s arrived; try again", amount(totals), amount(arrived))
	}
	return totals, nil
}

// packer adds the files of an upload to an archive.
type packer func(*archive.Writer) error

func streamArchive(pack packer) io.ReadCloser {
	archived, archiver := io.Pipe()
	go func() {
		_, err := writeArchive(archiver, pack)
		archiver.CloseWithError(err)
	}()
	return archived
}

func writeArchive(w io.Writer, pack packer) (archive.Totals, error) {
	archiver := archive.NewWriter(w)
	if err := pack(archiver); err != nil {
		return archiver.Totals, err
	}
	return archiver.Totals, archiver.Close()
}

// givenPaths puts each file or folder at the top, under its own name.
func givenPaths(patterns []string) packer {
	return func(archiver *archive.Writer) error {
		paths, err := expand(patterns)
		if err != nil {
			return err
		}
		seen := map[string]string{}
		for _, given := range paths {
			parent, top := filepath.Split(filepath.Clean(given))
			if top == ".." || top == "" {
				parent, top = given, "."
			}
			if other, taken := seen[top]; taken {
				return fmt.Errorf("%s and %s would have the same name on the claim; upload the folders that hold them", other, given)
			}
			seen[top] = given
			if err := archiver.Add(os.DirFS(cmp.Or(parent, ".")), top, hidden); err != nil {
				return err
			}
		}
		if archiver.Files == 0 {
			return fmt.Errorf("there are no files in %s", strings.Join(paths, ", "))
		}
		return nil
	}
}

func hidden(name string) bool { return strings.HasPrefix(path.Base(name), ".") }

// expand matches the patterns among paths, since the shells of Windows do not.
func expand(patterns []string) (paths []string, err error) {
	for _, given := range patterns {
		if _, err = os.Stat(given); err == nil {
			paths = append(paths, given)
			continue
		}
		matched, globErr := strictfs.Glob(strictfs.Anywhere("."), filepath.ToSlash(given))
		if matched = slices.DeleteFunc(matched, hidden); len(matched) == 0 {
			return nil, cmp.Or(globErr, err)
		}
		paths = append(paths, matched...)
	}
	return paths, nil
}

func (u *upload) ensureClaim(ctx context.Context, name string, bytes int64) error {
	if err := u.get(ctx, name, &corev1.PersistentVolumeClaim{}); !apierrors.IsNotFound(err) {
		return err
	}
	size, err := resource.ParseQuantity(cmp.Or(u.size, fmt.Sprint(max(2*bytes>>30+1, defaults.SmallestClaim>>30), "Gi")))
	if err != nil {
		return fmt.Errorf("--size: %q is not a size such as 10Gi", u.size)
	}
	claim := &corev1.PersistentVolumeClaim{
		ObjectMeta: metav1.ObjectMeta{Namespace: u.namespace, Name: name},
		Spec: corev1.PersistentVolumeClaimSpec{
			AccessModes: []corev1.PersistentVolumeAccessMode{corev1.ReadWriteOnce},
			Resources:   corev1.VolumeResourceRequirements{Requests: corev1.ResourceList{corev1.ResourceStorage: size}},
		},
	}
	if u.class != "" {
		claim.Spec.StorageClassName = &u.class
	}
	if err := u.api.Create(ctx, claim); err != nil {
		return err
	}
	u.note("created the claim %s, of %s", name, &size)
	return nil
}
