// Package plugin is the command line of kubectl inversion.
package plugin

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"k8s.io/client-go/tools/clientcmd"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/version"
)

// Command returns the plugin's root command.
func Command() *cobra.Command {
	root := &cobra.Command{
		Use:   "kubectl-inversion",
		Short: "Start and follow InversionRuns, and move their records and results",
		Example: `  kubectl inversion run line1 --geophone 4.5

  kubectl inversion upload surveys records/
  kubectl apply -f site.yaml
  kubectl inversion status site --watch
  kubectl inversion fetch site`,
		Version:       version.String(),
		Annotations:   map[string]string{cobra.CommandDisplayNameAnnotation: "kubectl inversion"},
		SilenceErrors: true, SilenceUsage: true,
	}
	rules, overrides := clientcmd.NewDefaultClientConfigLoadingRules(), &clientcmd.ConfigOverrides{}
	names := clientcmd.RecommendedConfigOverrideFlags("")
	names.ClusterOverrideFlags.APIServer.ShortName = "s"
	clientcmd.BindOverrideFlags(overrides, root.PersistentFlags(), names)
	root.PersistentFlags().StringVar(&rules.ExplicitPath, clientcmd.RecommendedConfigPathFlag, "", "Path to the kubeconfig file")

	c := &cluster{kubeconfig: clientcmd.NewNonInteractiveDeferredLoadingClientConfig(rules, overrides)}
	root.AddCommand(c.runCommand(), c.statusCommand(), c.logsCommand(), c.uploadCommand(), c.fetchCommand(), c.suspendCommand(), c.resumeCommand())
	for _, command := range root.Commands() {
		command.Version = root.Version
	}
	return root
}

// onRun makes a command whose one argument is the name of a run.
func (c *cluster) onRun(command *cobra.Command, do func(context.Context, *v1alpha1.InversionRun) error) *cobra.Command {
	command.Args = func(_ *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("give the name of one run, as in: %s; kubectl get irun lists them", command.UseLine())
		}
		return nil
	}
	command.ValidArgsFunction = c.completeRun
	command.RunE = func(_ *cobra.Command, args []string) error {
		if err := c.connect(); err != nil {
			return err
		}
		run, err := c.run(command.Context(), args[0])
		if err != nil {
			return err
		}
		return do(command.Context(), run)
	}
	return command
}

func (c *cluster) completeRun(command *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	ctx, cancel := context.WithTimeout(command.Context(), 5*time.Second)
	defer cancel()
	var runs v1alpha1.InversionRunList
	if len(args) == 0 && c.connect() == nil && c.list(ctx, &runs) == nil {
		for i := range runs.Items {
			names = append(names, cobra.CompletionWithDesc(runs.Items[i].Name, string(runs.Items[i].Status.Phase)))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
