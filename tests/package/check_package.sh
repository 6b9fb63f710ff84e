#!/usr/bin/env bash
# Usage: check_package.sh ROUTE BUILD_FOLDER BUILD_TYPE...
#
# Builds and runs the tutorial adaptive_sip outside the checkout, once per build type, and checks
# that it loads one deal.II library only. With an installed module, energy_budget follows in
# Release, on two ranks under MPIEXEC. ROUTE says how they get the module:
#   install  from cmake --install of BUILD_FOLDER; this also runs the installed applications
#   cpack    from the archive that CPack makes of BUILD_FOLDER
#   fetch    through FetchContent from the checkout's last commit; this compiles the library anew
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
route=$1
build=$(cd "$2" && pwd)
shift 2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
prefix="$work/a prefix"

case $route in
  install)
    cmake --install "$build" --prefix "$prefix"
    options=("-DCMAKE_PREFIX_PATH=$prefix")
    ;;
  cpack)
    cpack --config "$build/CPackConfig.cmake" -B packages
    mkdir "$prefix"
    tar -xzf packages/DGDissipation-*.tar.gz -C "$prefix" --strip-components 1
    options=("-DCMAKE_PREFIX_PATH=$prefix")
    ;;
  fetch)
    options=("-DDG_DISSIPATION_GIT_URL=file://$root"
      "-DDG_DISSIPATION_GIT_TAG=$(git -C "$root" rev-parse HEAD)")
    ;;
  *)
    echo "Unknown route: $route" >&2
    exit 2
    ;;
esac

# build_and_run FOLDER BUILD_TYPE NUMBER_OF_DEBUG_LIBRARIES [LAUNCHER...]
build_and_run() {
  local name
  name=$(basename "$1")
  cp -r "$1" .
  cmake -S "$name" -B "$name-$2" "-DCMAKE_BUILD_TYPE=$2" "${options[@]}"
  cmake --build "$name-$2"
  "${@:4}" "$name-$2/$name"

  ldd "$name-$2/$name" | grep -i 'libdeal' | tee libraries
  [[ $(wc -l <libraries) -eq 1 ]]
  [[ $(grep -c '\.g\.so' libraries) -eq $3 ]]
}

for build_type in "$@"; do
  is_debug=0
  [[ $build_type != Debug ]] || is_debug=1
  build_and_run "$root/applications/adaptive_sip" "$build_type" $is_debug
  grep -q 'Name="numerical"' adaptive_sip.vtu
  rm adaptive_sip.vtu
done

if [[ $route == install ]]; then
  build_and_run "$root/tests/package/bare_program" Debug 1
fi

if [[ $route != fetch ]]; then
  build_and_run "$root/applications/energy_budget" Release 0 "${MPIEXEC:-mpiexec}" -n 2
  "$root/tests/package/check_energy_budget.py"
  "$prefix/bin/taylor_green_plot" results/by_term
  for picture in dissipation budget spectral_budget statistics; do
    [[ -s results/by_term/$picture.png ]]
  done
fi

if [[ $route != fetch && -e $build/bin/taylor_green ]]; then
  "$prefix/bin/minimal_penalty" --degree 1
  "$prefix/bin/taylor_green" "$prefix/share/DGDissipation/prm/decaying_vortex_2d.prm" \
    --set "Time/End time=0.2"
  [[ $(wc -l <results/decaying_vortex_2d/dissipation.csv) -eq 4 ]]
  "$prefix/bin/taylor_green_plot" results/decaying_vortex_2d \
    --reference results/decaying_vortex_2d/dissipation.csv
  if [[ $route == cpack ]]; then
    "$root/tests/package/check_processor.sh" "$prefix/bin/taylor_green" runs
  fi
fi
