#!/usr/bin/env bash
# Run a command with Wine on the PATH and a Windows of its own, or else the solver's tests there.
#   wine.sh [COMMAND...]
# RUN chooses among the tests, as go test's -run does.
set -euo pipefail
work=$(mktemp -d)
export WINEPREFIX=$work/windows WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$work"' EXIT
mkdir "$WINEPREFIX"
wineserver --persistent # or its services would start with a test, and hold its output open
wine wineboot --init >/dev/null 2>&1

# Go takes its random numbers from a library that Wine 8 lacks. This one only forwards to Windows's older function for them.
library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -e "$library" ]; then
	printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$work/forward.def"
	x86_64-w64-mingw32-ld --shared --entry 0 -o "$library" "$work/forward.def"
fi
if [ $# != 0 ]; then
	"$@"
	exit
fi

cd "$(dirname "$0")/.."
mkdir -p "$work/records" "$WINEPREFIX/dosdevices/unc/office"
ln -s "$work/records" "$WINEPREFIX/dosdevices/r:"
ln -s "$work/records" "$WINEPREFIX/dosdevices/unc/office/surveys"
export TERRAFWI_ROOTS="Z:$work/records|R:\\|\\\\office\\surveys\\" TERRAFWI_SOLVER=Z:$work/solver.exe GOOS=windows
go build -o "$work/solver.exe" ./cmd/solver

# Wine 8 lacks Windows 10's way to delete a tree, which the tests do. Go's own tests have a switch for the older way.
source=$(go env GOROOT)/src/internal/syscall/windows/at_windows.go
sed 's/^var TestDeleteatFallback bool$/& = true/' "$source" >"$work/delete.go"
printf '{"Replace": {"%s": "%s"}}' "$source" "$work/delete.go" >"$work/overlay.json"

skipped=(
	# They need a Unix program, signal or limit, or symbolic links, which Wine 8 does not make.
	TestBucket TestTutorials TestTheREADME TestRun_refusesBadInputAtOnce TestRun_resumes/after_a_signal TestRun_resumes/once_there_is_space
	TestRun_keepsToItsInputs TestABadArchiveWritesNothing 'TestReport_(of|without)' TestMaps
	# They expect Unix's words or slashes in a message.
	TestReport_failures/no_such_folder TestRun_startsFromAnotherRun
	# Windows cannot replace a lock that is held, which only NFS needs.
	TestOpen_getsPastTheLocksOfADeadHost
)
packages=(./internal/cli ./internal/field/{draft,fieldsurvey,noise} ./internal/format/{archive,atomicfile,strictfs}
	./internal/run/{results,runfolder} ./internal/spec ./solver/internal/checkpoint ./test/solver)
go test -count=1 -timeout 60m -overlay "$work/overlay.json" -exec wine -run "${RUN:-}" -skip "$(IFS='|' && echo "${skipped[*]}")" "${packages[@]}"
