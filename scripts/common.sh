# shellcheck shell=bash
# What the scripts share: installing packages and building. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BUILD_FOLDER:-$root/build}

# Open MPI otherwise refuses to run as root, or with a rank on every hardware thread.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

# A program that starts without mpirun otherwise leaves a daemon, whose clean-up races the next start.
export OMPI_MCA_ess_singleton_isolated=1

# install_packages NAME...: installs those Debian packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. The equivalents of these are needed: $*"
    return
  fi

  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status} ' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing, and there is no sudo. As root, run:" >&2
      echo "  apt-get install --no-install-recommends ${missing[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing the missing Debian packages: ${missing[*]}"
  "${apt[@]}" update
  "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs what the build and the plots need.
install_requirements() {
  local packages=(g++ cmake ninja-build libfftw3-mpi-dev libgtest-dev zlib1g-dev
    python3-matplotlib python3-numpy)
  if [[ -z ${DEAL_II_DIR:-} ]]; then
    packages+=(libdeal.ii-dev openmpi-bin libopenblas0-serial)
  fi
  install_packages "${packages[@]}"

  # Debian 13's deal.II links with mold, but only recommends the package.
  if [[ -z ${DEAL_II_DIR:-} ]] && grep -qrs fuse-ld=mold /usr/share/cmake/deal.II; then
    install_packages mold
  fi
}

# The tests of other processors need QEMU.
install_emulator() {
  [[ $(uname -m) != x86_64 ]] || install_packages qemu-user
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local folder=$1
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    set -- -G Ninja "$@"
  fi
  cmake -S "$root" -B "$folder" --log-level=WARNING ${DEAL_II_DIR:+"-DDEAL_II_DIR=$DEAL_II_DIR"} "$@"
}

# Prints how many compilers fit this machine. One needs up to 3 GiB.
n_jobs() {
  awk -v cores="$(nproc)" '/^MemTotal/ {
    jobs = int($2 / 3e6); print jobs < 1 ? 1 : jobs < cores ? jobs : cores }' /proc/meminfo
}

# build_target NAME...
build_target() {
  cmake --build "$build" --target "$@" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(n_jobs)}"
}

# Installs and builds what a simulation needs, and nothing more.
prepare_solver() {
  install_requirements
  configure "$build"
  build_target taylor_green
}

# run_with_signals COMMAND...: passes a request to stop on as SIGUSR1, for which mpirun waits. A batch
# system signals the script alone, and a shell acts on that only after a command in the foreground.
run_with_signals() {
  local child status=0
  "$@" &
  child=$!
  trap 'kill -USR1 "$child" 2>/dev/null || true' USR1 TERM
  while kill -0 "$child" 2>/dev/null; do
    wait "$child" || true
  done
  wait "$child" || status=$?
  trap - USR1 TERM
  return "$status"
}

# show_help_if_asked ARGUMENT...: prints the comment at the top of the running script.
show_help_if_asked() {
  if [[ ${1:-} == --help || ${1:-} == -h ]]; then
    sed -n '1d; /^#/!q; s/^# \{0,1\}//p' "$0"
    exit 0
  fi
}
