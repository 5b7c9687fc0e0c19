package launcher

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/run/fault"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func failure(reason, format string, args ...any) protocol.Report {
	return protocol.Report{Phase: v1alpha1.PhaseFailed, Reason: reason, Message: fmt.Sprintf(format, args...)}
}

func storageFailure(err error) protocol.Report {
	report := failure(v1alpha1.ReasonStorageFailure, "%v", err)
	report.Fault = fault.OfStorage(err)
	return report
}

// finalReasons are the failures that another attempt at once would only repeat.
var finalReasons = map[int]string{
	exitcode.InvalidInput: v1alpha1.ReasonInvalidInput,
	exitcode.Numerical:    v1alpha1.ReasonUnstable,
	exitcode.Storage:      v1alpha1.ReasonStorageFailure,
	exitcode.OutOfMemory:  v1alpha1.ReasonOutOfMemory,
	exitcode.LimitReached: v1alpha1.ReasonLimitReached,
	exitcode.StoreDown:    v1alpha1.ReasonStoreUnavailable,
}

// faultFile lies in the pod's own temporary folder.
func faultFile() string { return filepath.Join(os.TempDir(), fmt.Sprint("fault-", os.Getpid())) }

// askForFault has the solver that a command starts say which fault of storage has ended it.
func askForFault(cmd *exec.Cmd) {
	cmd.Env = append(cmd.Environ(), fault.FileVariable+"="+faultFile())
}

// solverFailure is the report, without a message, on a solver that has ended with an exit code.
func solverFailure(code int) protocol.Report {
	report := protocol.Report{Phase: v1alpha1.PhaseFailed, Reason: cmp.Or(finalReasons[code], v1alpha1.ReasonCrashed)}
	switch code {
	case exitcode.Storage:
		report.Fault = fault.Told(faultFile())
	case exitcode.OutOfMemory:
		report.Fault = protocol.PlanTooLarge
	}
	return report
}
