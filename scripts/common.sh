# SPDX-License-Identifier: GPL-3.0-or-later
# Shared by the scripts here and by bench/run, which set `root` and source this.
. "$root/scripts/packages.sh"

build=${FARROW_BUILD:-$root/build}
[[ $build == /* ]] || build=$PWD/$build
jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

# A compiler takes up to a gigabyte, which four at once would not find on a small Raspberry Pi.
gigabytes=$(awk '/^MemTotal/ { print int($2 / 900000) }' /proc/meminfo 2>/dev/null || true)
if [ -n "$gigabytes" ] && [ "$gigabytes" -lt "$jobs" ]; then
    jobs=$((gigabytes > 1 ? gigabytes : 1))
fi

# Configures a build folder with these CMake options, and builds it, or only the targets in $target.
build_in() {
    local folder=$1
    shift
    if [ ! -e "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then
        set -- -G Ninja "$@"
    fi
    echo "Building in $folder"
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >/dev/null
    cmake --build "$folder" --parallel "$jobs" --target ${target:-all}
}

# Runs the Python that has GNU Radio, with the module as built.
built_python() {
    FARROW_BUILD=$build PYTHONPATH=$build/python${PYTHONPATH:+:$PYTHONPATH} \
        "$("$root/scripts/find-python")" "$@"
}
