#!/usr/bin/env bash
# Fail if `make generate` would change anything. It works on a copy, so the tree stays as it is.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/committed"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - | tar -x -C "$work/committed"
cp -a "$work/committed" "$work/generated"
make -s -C "$work/generated" generate
cd "$work"
diff -rq committed generated || { echo "run: make generate" >&2; exit 1; }
