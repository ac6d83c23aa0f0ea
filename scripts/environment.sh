# Sourced by run and test: makes .venv, installs the project into it, and sees to system libraries.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# Each library that Qt or the sound output loads: its file, then its package for apt and for dnf.
libraries="
libGL.so.1              libgl1              mesa-libGL
libEGL.so.1             libegl1             mesa-libEGL
libglib-2.0.so.0        libglib2.0-0        glib2
libdbus-1.so.3          libdbus-1-3         dbus-libs
libfontconfig.so.1      libfontconfig1      fontconfig
libX11-xcb.so.1         libx11-xcb1         libX11-xcb
libxkbcommon.so.0       libxkbcommon0       libxkbcommon
libxkbcommon-x11.so.0   libxkbcommon-x11-0  libxkbcommon-x11
libxcb-cursor.so.0      libxcb-cursor0      xcb-util-cursor
libxcb-icccm.so.4       libxcb-icccm4       xcb-util-wm
libxcb-image.so.0       libxcb-image0       xcb-util-image
libxcb-keysyms.so.1     libxcb-keysyms1     xcb-util-keysyms
libxcb-randr.so.0       libxcb-randr0       libxcb
libxcb-render.so.0      libxcb-render0      libxcb
libxcb-render-util.so.0 libxcb-render-util0 xcb-util-renderutil
libxcb-shape.so.0       libxcb-shape0       libxcb
libxcb-shm.so.0         libxcb-shm0         libxcb
libxcb-sync.so.1        libxcb-sync1        libxcb
libxcb-util.so.1        libxcb-util1        xcb-util
libxcb-xfixes.so.0      libxcb-xfixes0      libxcb
libxcb-xkb.so.1         libxcb-xkb1         libxcb
libportaudio.so.2       libportaudio2       portaudio
"

has() { command -v "$1" >/dev/null; }

# Install system packages if that needs no password. Otherwise print the command, and fail.
install_packages() {
    local command="dnf install -y $*"
    has apt-get && command="apt-get update; DEBIAN_FRONTEND=noninteractive apt-get install -y $*"
    if [ "$(id -u)" = 0 ]; then
        echo "Installing $*" >&2
        sh -c "$command" >/dev/null && return
    elif sudo -n true 2>/dev/null; then
        echo "Installing $*" >&2
        sudo -n sh -c "$command" >/dev/null && return
    fi
    printf "Some system packages are missing. To install them:\n\n    sudo sh -c '%s'\n\n" \
        "$command" >&2
    return 1
}

ensure_libraries() {
    [ "$(uname)" = Linux ] || return 0
    local present file apt dnf missing=()
    present=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) || return 0
    while read -r file apt dnf; do
        [[ -z $file || $present == *"$file "* ]] && continue
        if has apt-get; then missing+=("$apt"); elif has dnf; then missing+=("$dnf"); else
            echo "The library $file is missing. Install the package that provides it." >&2
        fi
    done <<<"$libraries"
    # Without these the command line still works, and vmm-gui says what it lacks.
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}" || true
}

find_python() {
    local name
    for name in "${PYTHON:-python3}" python3.14 python3.13 python3.12 python3.11 python; do
        if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$name"
            return
        fi
    done
    echo "VMM Workbench needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
    return 1
}

make_venv() {
    local python
    python=$(find_python)
    if ! "$python" -c 'import ensurepip' 2>/dev/null && has apt-get; then
        install_packages "$("$python" -c 'import sys; print("python3.%d-venv" % sys.version_info[1])')"
    fi
    "$python" -m venv --clear "$venv"
}

# prepare [EXTRAS]: installs again only when pyproject.toml has changed or the folder has moved.
prepare() {
    local extras=${1:-} stamp wanted
    ensure_libraries
    "$venv/bin/pip" --version 2>/dev/null | grep -qF "$venv" || make_venv
    stamp=$venv/installed$extras
    wanted=$(cksum <"$root/pyproject.toml")
    if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing VMM Workbench into $venv. The first time takes a few minutes." >&2
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
            --editable "$root${extras:+[$extras]}"
        echo "$wanted" >"$stamp"
    fi
}
