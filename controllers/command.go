package controllers

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func workerCommand() []string { return []string{"launcher", "worker", "-keys", gangFolder} }

// leaderCommand holds only numbers, times, and names that the API server has checked. No shell reads it.
func (g *gang) leaderCommand() []string {
	execution := g.run.Spec.Execution // a planning pod plans for the gang's
	folder, manifest := path.Join(resultsFolder, g.run.Name), path.Join(gangFolder, manifestFile)
	out, own := folder, g.run.Status.Bucket
	if own != nil {
		out = own.URL
	}
	launcher := []string{
		"launcher", "leader", "-keys", gangFolder, "-folder", folder, "-log", path.Join(folder, protocol.LogFile(g.number)),
		"-ranks-per-pod", fmt.Sprint(execution.RanksPerPod),
		"-hang-timeout", fmt.Sprint(execution.HangTimeoutSeconds, "s"),
	}
	solver := append([]string{"--", "solver", "run", manifest, "--out", out, "--attempt", fmt.Sprint(g.fence())}, g.limitFlags()...)
	switch {
	case g.planning:
		launcher = []string{"launcher", "plan", "-folder", folder, "-log", path.Join(folder, protocol.PlanLogFile)}
		solver = []string{"--", "solver", "plan", manifest, "--pods", "--out", out}
		if !g.hasOwnImage(g.run) {
			solver = append(solver, "--no-fit")
		}
	case own != nil:
		solver = append(solver, "--status-dir", folder)
	}
	if own != nil {
		launcher = append(launcher, "-log-bucket", out)
	}
	if g.execution.Pods > 1 {
		launcher = append(launcher, "-peers", path.Join(peersFolder, peersFile))
	}
	download, inputs := g.inputFlags(folder, manifest)
	copying, source := g.sourceFlags(folder)
	return slices.Concat(launcher, download, copying, solver, inputs, source, []string{"--threads", fmt.Sprint(threadsPerRank(&execution))})
}

func (g *gang) inputFlags(folder, manifest string) (launcher, solver []string) {
	inputs := inputsFolder
	switch from := g.run.Spec.Inputs; {
	case downloads(g.run):
		inputs = path.Join(folder, protocol.InputsFolder, digest([]string{from.SHA256, from.SubPath}))
		launcher = []string{"-download-for", manifest, "-download-to", inputs}
		if from.SecretName != "" {
			launcher = append(launcher, "-credentials", credentialsFolder)
		}
	case from != nil && from.Bucket != "":
		inputs = inBucket(from.Bucket, strings.ReplaceAll(from.SubPath, "$", "$$")) // or the kubelet would put a variable, such as a key, for $(NAME)
	}
	return launcher, []string{"--inputs", inputs}
}

// sourceFlags have the launcher copy the source's result to a volume. To a bucket the solver copies it.
func (g *gang) sourceFlags(folder string) (launcher, solver []string) {
	name, source := g.run.Spec.InitialModel.FromRun, ""
	if g.sourceClaim != "" {
		source = path.Join(sourceFolder, name)
	} else if g.sourceBucket != nil {
		source = g.sourceBucket.URL
	}
	switch copied := path.Join(folder, protocol.FromRunFolder, name); {
	case name == "":
		return nil, nil
	case g.run.Status.Bucket != nil:
		return nil, []string{"--from-run=" + source}
	case source == "":
		return nil, []string{"--from-run", copied}
	default:
		return []string{"-copy-from", source + "/" + protocol.ModelFile, "-copy-to", path.Join(copied, protocol.ModelFile)}, []string{"--from-run", copied}
	}
}

// fence is the number by which the solver keeps an older attempt from its folder.
// It also rises when a run is deleted and applied again over its retained volume.
func (g *gang) fence() int64 { return g.run.CreationTimestamp.Unix()*1_000_000 + int64(g.number) }
