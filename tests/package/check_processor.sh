#!/usr/bin/env bash
# Usage: check_processor.sh TAYLOR_GREEN runs|refuses
#
# Starts the program on an emulated processor that has only the instructions of the first x86-64.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# OpenBLAS takes this processor for an Opteron, and would use 3DNow!, which it lacks.
export OPENBLAS_CORETYPE=Prescott

status=0
qemu-x86_64 -cpu qemu64 "$1" "$root/tests/applications/cases/tiny.prm" \
  --set "Output/Directory=$work/out" --set "Time/End time=0.5" 2>"$work/errors" || status=$?
cat "$work/errors"

if [[ $2 == runs ]]; then
  [[ $status -eq 0 && $(wc -l <"$work/out/dissipation.csv") -eq 4 ]]
else
  [[ $status -eq 1 && $(grep -c 'lacks.*DG_DISSIPATION_NATIVE=OFF' "$work/errors") -eq 1 ]]
fi
