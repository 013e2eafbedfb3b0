# Installs what is missing of a GPU adapter and a virtual display. Sourced by the test and benchmark
# scripts.

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Its three arguments list the packages for apt, dnf and pacman.
install_packages() {
    if command -v apt-get >/dev/null; then
        as_root apt-get update
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends $1
    elif command -v dnf >/dev/null; then
        as_root dnf install --assumeyes $2
    elif command -v pacman >/dev/null; then
        as_root pacman --sync --needed --noconfirm $3
    fi
}

# Its arguments are a command that starts throng.
require_adapter() {
    "$@" --version
    if ! "$@" devices --backend gpu 2>/dev/null; then
        echo "There is no GPU adapter, so lavapipe is being installed." >&2
        install_packages "mesa-vulkan-drivers libvulkan1" "mesa-vulkan-drivers vulkan-loader" \
            "vulkan-swrast vulkan-icd-loader"
        "$@" devices --backend gpu
    fi
}

# Only Linux has the tests that need it.
require_virtual_display() {
    [ "$(uname)" = Linux ] || return 0
    local libraries
    libraries=$(PATH=$PATH:/sbin ldconfig -p | grep -cE 'lib(xkbcommon-x11|Xcursor|Xi|X11-xcb)\.so\.') || true
    if [ "$libraries" -lt 4 ] || ! type Xvfb xdotool xauth >/dev/null 2>&1; then
        echo "Xvfb, xdotool and the libraries of a window are being installed." >&2
        install_packages "xvfb xauth xdotool libxkbcommon-x11-0 libxcursor1 libxi6 libx11-xcb1" \
            "xorg-x11-server-Xvfb xorg-x11-xauth xdotool libxkbcommon-x11 libXcursor libXi libX11-xcb" \
            "xorg-server-xvfb xorg-xauth xdotool libxkbcommon-x11 libxcursor libxi"
    fi
}

require_ffmpeg() {
    command -v ffmpeg >/dev/null || install_packages ffmpeg ffmpeg-free ffmpeg
}

# PedPy, Dask and the rest go into an environment of their own, which THRONG_PYTHON names.
require_python_tools() {
    local home=${CARGO_TARGET_DIR:-target}/test-env
    if ! python3 -c 'import ensurepip, venv' 2>/dev/null; then
        install_packages "python3 python3-venv" python3 python
    fi
    [ -x "$home/bin/pip" ] || python3 -m venv "$home"
    "$home/bin/pip" install --quiet --no-compile --requirement tests/python/requirements.txt
    THRONG_PYTHON=$(cd "$home" && pwd)/bin/python
    export THRONG_PYTHON
}
