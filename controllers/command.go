package controllers

import (
	"fmt"
	"path"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func workerCommand() []string { return []string{"launcher", "worker", "-keys", gangFolder} }

// leaderCommand holds only numbers, times and the names of runs, which the API server has checked.
func (g *gang) leaderCommand() []string {
	execution := g.run.Spec.Execution // a planning pod plans for the gang's
	folder, manifest := path.Join(resultsFolder, g.run.Name), path.Join(gangFolder, manifestFile)
	launcher := []string{
		"launcher", "leader", "-keys", gangFolder, "-folder", folder, "-log", path.Join(folder, protocol.LogFile(g.number)),
		"-ranks-per-pod", fmt.Sprint(execution.RanksPerPod),
		"-hang-timeout", fmt.Sprint(execution.HangTimeoutSeconds, "s"),
	}
	solver := []string{"--", "solver", "run", manifest, "--out", folder, "--attempt", fmt.Sprint(g.fence())}
	solver = append(solver, g.limitFlags()...)
	if g.planning {
		launcher = []string{"launcher", "plan", "-folder", folder, "-log", path.Join(folder, protocol.PlanLogFile)}
		solver = []string{"--", "solver", "plan", manifest, "--pods"}
	}
	inputs := inputsFolder
	if from := g.run.Spec.Inputs; downloads(g.run) {
		inputs = path.Join(folder, protocol.InputsFolder, digest([]string{from.SHA256, from.SubPath}))
		launcher = append(launcher, "-download-for", manifest, "-download-to", inputs)
		if from.SecretName != "" {
			launcher = append(launcher, "-credentials", credentialsFolder)
		}
	}
	solver = append(solver, "--inputs", inputs, "--threads", fmt.Sprint(threadsPerRank(&execution)))
	if g.execution.Pods > 1 {
		launcher = append(launcher, "-peers", path.Join(peersFolder, peersFile))
	}
	if source := g.run.Spec.InitialModel.FromRun; source != "" {
		copied := path.Join(folder, protocol.FromRunFolder, source)
		solver = append(solver, "--from-run", copied)
		if g.sourceClaim != "" {
			launcher = append(launcher, "-copy-from", path.Join(sourceFolder, source, protocol.ModelFile), "-copy-to", path.Join(copied, protocol.ModelFile))
		}
	}
	return append(launcher, solver...)
}

// fence is the number by which the solver keeps an older attempt from its folder.
// It also rises when a run is deleted and applied again over its retained volume.
func (g *gang) fence() int64 { return g.run.CreationTimestamp.Unix()*1_000_000 + int64(g.number) }
