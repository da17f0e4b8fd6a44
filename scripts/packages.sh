# SPDX-License-Identifier: GPL-3.0-or-later
# Installs the packages of packages.txt on Debian and its kin, and names them elsewhere.

conda_advice="Conda has GNU Radio 3.10 for most systems: see Conda in docs/install.md."

# Prints the first of conda, apt, dnf, pacman and brew that is in charge here.
package_manager() {
    local manager
    if [ -n "${CONDA_PREFIX:-}" ] && [ -x "$CONDA_PREFIX/bin/gnuradio-config-info" ]; then
        echo conda
        return
    fi
    for manager in apt-get dnf pacman brew; do
        if command -v $manager >/dev/null; then
            echo ${manager%-get}
            return
        fi
    done
}

# Prints a manager's packages for some groups, one a line, with ? after those that are optional.
packages_for() {
    awk -v manager="$1" -v groups=" ${*:2} " '
        $1 == "#group" { for (i = 2; i <= NF; i++) if ($i == manager) column = i }
        { group = $1; optional = sub(/\?$/, "", group) ? "?" : "" }
        index(groups, " " group " ") && $column != "-" {
            count = split($column, names, ",")
            for (i = 1; i <= count; i++) print names[i] optional
        }' "$root/scripts/packages.txt"
}

is_installed() {
    dpkg-query -W -f '${Status}\n' ${1//|/ } 2>/dev/null | grep 'ok installed' >/dev/null
}

# Prints the version that apt would install, or nothing.
on_offer() {
    LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n '/(none)/d; s/^ *Candidate: //p'
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of these Debian packages that are missing.
apt_install() {
    local wanted name missing=() chosen=() radio
    radio=$(command -v gnuradio-config-info || true)
    for wanted in "$@"; do
        # A GNU Radio that was built from source must not get a second one beside it.
        [[ $wanted == gnuradio* && -n $radio && ! $radio -ef /usr/bin/gnuradio-config-info ]] ||
            is_installed "${wanted%\?}" || missing+=("$wanted")
    done
    # What is optional, and was not on offer last time, is not worth a password at every run.
    for wanted in ${missing[@]+"${missing[@]}"} ""; do
        [ -n "$wanted" ] || return 0
        [[ $wanted == *\? && -z $(on_offer "${wanted%\?}") ]] || break
    done

    as_root apt-get update -qq || echo "Some package lists are out of date." >&2
    for wanted in "${missing[@]}"; do
        for name in ${wanted//[|?]/ } ""; do
            [ -z "$name" ] || [ -z "$(on_offer "$name")" ] || break
        done
        if [[ $name == gnuradio* && $(on_offer "$name") != 3.10.* ]]; then
            echo "This system has GNU Radio $(on_offer "$name"), and gr-farrow needs 3.10." \
                "$conda_advice" >&2
            return 1
        elif [ -n "$name" ]; then
            chosen+=("$name")
        elif [[ $wanted == *\? ]]; then
            echo "This system has no ${wanted%\?}. Going on without it." >&2
        else
            echo "apt has no package ${wanted//|/ or }. On Ubuntu, enable the universe" \
                "repository. $conda_advice" >&2
            return 1
        fi
    done
    [ ${#chosen[@]} -gt 0 ] || return 0
    echo "Installing ${chosen[*]}"
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${chosen[@]}" >/dev/null
}

# Sees to the packages of these groups.
need() {
    local manager names
    manager=$(package_manager)
    names=$(packages_for "${manager:-apt}" "$@")
    if [ "$manager" = apt ]; then
        set -f
        apt_install $names
        set +f
        return
    fi
    names=$(echo "$names" | sed 's/[|?].*//' | tr '\n' ' ')
    {
        echo "Packages are installed for you only on Debian and Ubuntu. If one is missing here:"
        case $manager in
        conda) echo "    conda install -c conda-forge $names" ;;
        dnf) echo "    sudo dnf install $names" ;;
        pacman) echo "    sudo pacman -S --needed $names" ;;
        brew) echo "    brew install $names" ;;
        *) echo "    install what Debian calls $names" ;;
        esac
        [ "$manager" = conda ] || echo "$conda_advice"
    } >&2
}
