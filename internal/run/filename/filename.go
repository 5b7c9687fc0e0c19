// Package filename has those names in a run's folder that the library needs. Package protocol has them all, but imports Kubernetes.
package filename

// The names are relative to the folder.
const (
	Model       = "model.npz"
	Derived     = "derived.json"
	Heartbeat   = "heartbeat"
	Checkpoints = "checkpoints"
)
