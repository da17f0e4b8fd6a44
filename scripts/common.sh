# SPDX-License-Identifier: GPL-3.0-or-later
# Shared by scripts/run, scripts/test and bench/run, which set `root` and source this.

build=${FARROW_BUILD:-$root/build}
jobs=$(nproc)

packages_to_build="g++ cmake ninja-build pkg-config gnuradio gnuradio-dev libvolk2-dev libhwy-dev
    libboost-dev libeigen3-dev libfftw3-dev libglpk-dev pybind11-dev python3-dev python3-numpy"
packages_to_race="libsoxr-dev libliquid-dev libsamplerate0-dev libswresample-dev"

# Installs those of the Debian packages that are missing.
need() {
    local missing=() package as_root=()
    if ! grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release; then
        echo "This is not Debian 12, so nothing is installed. It needs the equivalents of:" \
            "$@" >&2
        return
    fi
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}"
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Configures a build folder with these CMake options, and builds it, or only $target.
build_in() {
    local folder=$1 generator=()
    shift
    if [ ! -e "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    echo "Building in $folder"
    cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
    cmake --build "$folder" --parallel "$jobs" --target "${target:-all}"
}

# Runs the Python that has GNU Radio, with the module as built.
built_python() {
    FARROW_BUILD=$build PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH} \
        "$("$root/scripts/find-python")" "$@"
}
