# Finds the system packages that are lacking, and installs them. Sourced by the scripts that need some.
#
# Each `need` names a package for apt, dnf and pacman, and then a command that succeeds if it is not needed.
# `install_lacking` says what it is about to do first. With FARFIELD_NO_INSTALL set, it only says.

lacking=
lacking_purposes=

has_command() { command -v "$1" >/dev/null 2>&1; }

has_library() { PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null | grep -qF "$1"; }

# Whether a file matches $1 in one of the folders where the Vulkan loader looks.
has_manifest() {
    for folder in /etc /usr/share /usr/local/etc /usr/local/share /opt/homebrew/etc /opt/homebrew/share \
        /run/opengl-driver/share "${XDG_DATA_HOME:-${HOME:-}/.local/share}" "${VULKAN_SDK:-/usr}/share"; do
        for file in "$folder"/vulkan/$1; do
            [ -e "$file" ] && return 0
        done
    done
    return 1
}

has_driver() { [ -n "${VK_ICD_FILENAMES:-}${VK_DRIVER_FILES:-}" ] || has_manifest 'icd.d/*.json'; }

is_linux() { [ "$(uname -s)" = Linux ]; }

package_manager() {
    for manager in apt-get dnf pacman; do
        has_command $manager && echo $manager && return
    done
    echo none
}

# need PURPOSE APT DNF PACMAN COMMAND...
need() {
    purpose=$1
    case $(package_manager) in
        dnf) package=$3 ;;
        pacman) package=$4 ;;
        *) package=$2 ;;
    esac
    shift 4
    "$@" && return
    lacking="$lacking $package"
    lacking_purposes="$lacking_purposes
  $package: $purpose"
}

need_to_build() {
    if ! has_command cargo && [ -x "${HOME:-}/.cargo/bin/cargo" ]; then
        PATH="$HOME/.cargo/bin:$PATH"
    fi
    if ! has_command cargo; then
        echo "Farfield is built with Rust, which is not installed. Get it from https://rustup.rs and run this again." >&2
        exit 1
    fi
    is_linux || return 0
    need "the linker that Rust uses" "gcc libc6-dev" gcc gcc has_command cc
}

need_vulkan() {
    if is_linux; then
        need "the Vulkan loader" libvulkan1 vulkan-loader vulkan-icd-loader has_library libvulkan.so.1
        need "Vulkan drivers, with one that needs no GPU" mesa-vulkan-drivers mesa-vulkan-drivers vulkan-swrast has_driver
    elif [ "$(uname -s)" = Darwin ]; then
        need "Vulkan on Metal; try Homebrew" "molten-vk vulkan-loader" - - has_driver
    fi
}

need_validation() {
    is_linux || [ "$(uname -s)" = Darwin ] || return 0
    need "checks every Vulkan call that the tests make" \
        vulkan-validationlayers vulkan-validation-layers vulkan-validation-layers \
        has_manifest 'explicit_layer.d/VkLayer_khronos_validation*.json'
}

need_lavapipe() {
    case $lacking in
        *mesa-vulkan-drivers* | *vulkan-swrast*) ;;
        *) need "the driver that needs no GPU" mesa-vulkan-drivers mesa-vulkan-drivers vulkan-swrast has_manifest 'icd.d/lvp_icd*' ;;
    esac
}

need_x11() {
    need "the keyboard in an X11 window" libxkbcommon-x11-0 libxkbcommon-x11 libxkbcommon-x11 has_library libxkbcommon-x11.so.0
    need "opening an X11 window" libx11-xcb1 libX11-xcb libx11 has_library libX11-xcb.so.1
    need "the pointer in an X11 window" libxcursor1 libXcursor libxcursor has_library libXcursor.so.1
    need "input in an X11 window" libxi6 libXi libxi has_library libXi.so.6
}

need_wayland() {
    need "opening a Wayland window" libwayland-client0 libwayland-client wayland has_library libwayland-client.so.0
    need "the keyboard in a Wayland window" libxkbcommon0 libxkbcommon libxkbcommon has_library libxkbcommon.so.0
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_lacking() {
    [ -n "$lacking" ] || return 0
    echo "These system packages are lacking:$lacking_purposes" >&2
    manager=$(package_manager)
    if [ "$manager" = none ] || [ -n "${FARFIELD_NO_INSTALL:-}" ] || { [ "$(id -u)" != 0 ] && ! has_command sudo; }; then
        echo "Install them, or what your system calls them, and run this again." >&2
        exit 1
    fi
    echo "Installing them with $manager, as root." >&2
    # $lacking is split into words on purpose.
    case $manager in
        apt-get)
            # One unreachable source fails the update, yet the others may hold all that is needed.
            as_root apt-get update -qq || true
            as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $lacking
            ;;
        dnf) as_root dnf install -y $lacking ;;
        pacman) as_root pacman -S --needed --noconfirm $lacking ;;
    esac >&2 || {
        echo "That failed. Install them yourself, and run this again." >&2
        exit 1
    }
    lacking=
    lacking_purposes=
}
