# What the scripts of this folder share. They source it from the top of the checkout.

# A command, and the packages that bring it.
need() {
    command -v "$1" >/dev/null && return
    shift
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# The checkout without what git ignores, afresh in the folder $1.
copy_checkout() {
    rm -rf "$1" && mkdir -p "$1"
    git ls-files -z --cached --others --exclude-standard |
        tar --null --ignore-failed-read --files-from - -c | tar -C "$1" -x
}

# Puts uv in the folder $1, and defines the command. It installs several times as fast as pip, and for any system.
make_uv() {
    uv_folder=$1
    [ -x "$1/bin/uv" ] || { python3 -m venv "$1" && "$1/bin/pip" install --quiet --disable-pip-version-check uv; }
    uv() { "$uv_folder/bin/uv" "$@"; }
}
