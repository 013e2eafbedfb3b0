# Makes sure that there is a GPU adapter. Sourced by the test and benchmark scripts.

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_lavapipe() {
    if command -v apt-get >/dev/null; then
        as_root apt-get update
        as_root env DEBIAN_FRONTEND=noninteractive \
            apt-get install --yes --no-install-recommends mesa-vulkan-drivers libvulkan1
    elif command -v dnf >/dev/null; then
        as_root dnf install --assumeyes mesa-vulkan-drivers vulkan-loader
    elif command -v pacman >/dev/null; then
        as_root pacman --sync --needed --noconfirm vulkan-swrast vulkan-icd-loader
    fi
}

# Its arguments are a command that starts throng.
require_adapter() {
    "$@" --version
    if ! "$@" devices --backend gpu 2>/dev/null; then
        echo "There is no GPU adapter, so lavapipe is being installed." >&2
        install_lavapipe
        "$@" devices --backend gpu
    fi
}
