#!/bin/sh
# Makes sure that the named tools and libraries are there: installs the missing ones on Debian or Ubuntu, and names
# them elsewhere. Each is looked for by what it provides, so a cluster's modules count.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }
has_header() { printf '#include <%s>\n' "$1" | c++ -x c++ -E - >/dev/null 2>&1; }
has_file() { for file; do [ -e "$file" ] && return; done; return 1; }

packages=
missing=
lacks() { packages="$packages $1"; missing="$missing
  $2"; }

for need; do
    case $need in
    cc) { has cc && has c++; } || lacks build-essential "C and C++ compilers" ;;
    pkg-config) has pkg-config || lacks pkg-config pkg-config ;;
    mpi) { has "${MPICC:-mpicc}" && has mpirun &&
        echo '#include <mpi.h>' | "${MPICC:-mpicc}" -x c -E - >/dev/null 2>&1; } ||
        lacks "libopenmpi-dev openmpi-bin" "MPI with its headers (Open MPI or MPICH)" ;;
    libclang) [ -n "${LIBCLANG_PATH:-}" ] ||
        has_file /usr/lib/llvm-*/lib/libclang.so /usr/lib64/libclang.so* /usr/lib/libclang.so* \
            /Library/Developer/CommandLineTools/usr/lib/libclang.dylib ||
        lacks libclang-dev "libclang (or set LIBCLANG_PATH)" ;;
    hdf5) [ -n "${HDF5_DIR:-}" ] || pkg-config --exists hdf5 2>/dev/null || has h5cc ||
        lacks libhdf5-dev "HDF5 with its headers (or set HDF5_DIR)" ;;
    fortran) has gfortran || lacks gfortran gfortran ;;
    valgrind) has valgrind || lacks valgrind valgrind ;;
    procps) { has ps && has pgrep; } || lacks procps "ps and pgrep" ;;
    chromium) has chromium || has chromium-browser || has google-chrome || lacks chromium Chromium ;;
    python) python3 -c 'import ensurepip, venv' 2>/dev/null || lacks python3-venv "Python 3 with venv" ;;
    cgal) has_header CGAL/version.h || lacks libcgal-dev CGAL ;;
    eigen) pkg-config --exists eigen3 2>/dev/null || lacks libeigen3-dev Eigen ;;
    gsl) has_header gsl/gsl_version.h || lacks libgsl-dev GSL ;;
    rust) has "${CARGO:-cargo}" || { echo "Rust is missing: install it with rustup (https://rustup.rs)." >&2; exit 1; } ;;
    *) echo "$0: unknown requirement: $need" >&2; exit 2 ;;
    esac
done
[ -n "$packages" ] || exit 0

as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
if ! has apt-get || { [ -n "$as_root" ] && ! has sudo; }; then
    printf 'Please install, then try again:%s\nOn Debian and Ubuntu the packages are:%s\n' "$missing" "$packages" >&2
    exit 1
fi
echo "Installing:$packages"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $packages
