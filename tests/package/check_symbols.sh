#!/usr/bin/env bash
# Usage: check_symbols.sh ARCHIVE [scalar]
#
# Checks that the library offers a linker none of deal.II's functions. With "scalar", which says
# that deal.II has no AVX, it also checks that no function of the library has such an instruction.
set -euo pipefail

# In mangled names: a function in the namespace dealii, or a lambda inside of one.
functions=$(nm --defined-only "$1" | grep -E ' [tTW] _ZZ?NK?6dealii')
echo "The archive has $(wc -l <<<"$functions") copies of deal.II's functions."
if grep -v ' t ' <<<"$functions" | c++filt; then
  echo "Those above are exported." >&2
  exit 1
fi

if [[ ${2:-} == scalar ]]; then
  # The mnemonics of all encodings from AVX on start with a v.
  n_wide=$(objdump --disassemble --no-show-raw-insn "$1" | awk '$2 ~ /^v/ { ++n } END { print n + 0 }')
  echo "It has $n_wide AVX instructions."
  [[ $n_wide -eq 0 ]]
fi
