# shellcheck shell=bash
# Sourced by the scripts that install tools. Each script beside it finds or installs one, and prints its path on stdout.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/part21-tools

say() { printf '%s\n' "$*" >&2; }
die() { say "error: $*"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

retry() {
    local attempt
    for attempt in 1 2 3; do
        "$@" >&2 && return
        say "Failed, trying again: $*"
        sleep $((attempt * 3))
    done
    "$@" >&2
}

# quietly COMMAND...: shows the output only on failure.
quietly() {
    local output
    output=$("$@" 2>&1) || { say "$output"; return 1; }
}

# system_packages PACKAGE...: the last resort, for what cannot live in the cache.
system_packages() {
    local sudo=()
    have apt-get || die "install these with your package manager, then run this again: $*"
    if [ "$(id -u)" != 0 ]; then
        sudo -n true 2>/dev/null || die "run 'sudo apt-get install $*', then run this again"
        sudo=(sudo -n)
    fi
    say "Installing system packages: $*"
    retry ${sudo[@]+"${sudo[@]}"} apt-get update -qq
    retry ${sudo[@]+"${sudo[@]}"} env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# cached NAME FUNCTION: makes sure that $cache/NAME holds what FUNCTION writes into its working folder.
# The folder takes its name only when complete, so an interrupted or concurrent run never leaves half a tool.
cached() {
    local name=$1 fill=$2 staging
    [ -d "$cache/$name" ] && return
    say "Installing $name in $cache"
    mkdir -p "$cache"
    staging=$(mktemp -d "$cache/.staging.XXXXXX")
    # shellcheck disable=SC2064 # The variable is gone by the time the trap runs.
    trap "rm -rf $(printf %q "$staging")" EXIT
    mkdir "$staging/$name"
    (cd "$staging/$name" || exit; "$fill") >&2
    mv "$staging/$name" "$cache/" 2>/dev/null || [ -d "$cache/$name" ]
    rm -rf "$staging"
}

# unpack_wheel REQUIREMENT: unpacks one binary wheel into the working folder.
unpack_wheel() {
    local pip=(python3 -m pip)
    if ! "${pip[@]}" --version >/dev/null 2>&1; then
        # Debian ships pip apart from Python, and a virtual environment brings its own.
        if python3 -m venv .venv >/dev/null 2>&1; then
            pip=(.venv/bin/python -m pip)
        else
            system_packages python3-pip
            pip=(/usr/bin/python3 -m pip)
        fi
    fi
    PIP_ROOT_USER_ACTION=ignore PIP_USER=0 retry "${pip[@]}" install --quiet --disable-pip-version-check \
        --only-binary :all: --no-deps --upgrade --target . "$1"
    rm -rf .venv
}

# use_node FOLDER: puts the right Node.js on PATH, and installs the folder's locked packages once.
use_node() {
    local bin stamp=$1/node_modules/.installed-lock.json
    bin=$("$(dirname "${BASH_SOURCE[0]}")/node")
    # Moving a system folder to the front could hide the user's cargo.
    [ "$(command -v node)" = "$bin/node" ] || PATH=$bin:$PATH
    cmp -s "$1/package-lock.json" "$stamp" && return
    say "Installing the Node.js packages of $1"
    (cd "$1" && retry npm ci --include=dev --prefer-offline --ignore-scripts --no-audit --no-fund --loglevel=error)
    cp "$1/package-lock.json" "$stamp"
}
