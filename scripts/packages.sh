# shellcheck shell=bash
# Sourced by the other scripts. `require PACKAGE...` takes Debian's names and installs those that
# are missing; on a system without apt it says what to install. Either way the script goes on, as
# what is needed may lie where these checks do not look.

VULKAN_PACKAGES=(gcc libc6-dev libvulkan1 mesa-vulkan-drivers vulkan-validationlayers)
# winit loads these at run time.
X11_PACKAGES=(libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)

has_command() { command -v "$1" >/dev/null; }
has_header() { cc -E -include "$1" -x c /dev/null >/dev/null 2>&1; }
has_library() { [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *"$1"* ]]; }
has_vulkan_file() { compgen -G "/usr/share/vulkan/$1" >/dev/null; }

# Succeeds if a package's contents are present, and sets `what` to a name that any system knows.
probe() {
    case $1 in
    gcc) what="a C compiler, for linking" && has_command cc ;;
    g++) what="a C++ compiler and its runtime" && has_command g++ ;;
    libc6-dev) what="the C library's development files" && has_header stdio.h ;;
    libvulkan1) what="the Vulkan loader" && has_library libvulkan.so.1 ;;
    mesa-vulkan-drivers) what="Mesa's lavapipe driver" && has_vulkan_file 'icd.d/lvp_icd*.json' ;;
    vulkan-validationlayers)
        what="the Khronos validation layer" && has_vulkan_file 'explicit_layer.d/*_validation.json'
        ;;
    libshaderc-dev) what="shaderc's development files" && has_header shaderc/shaderc.h ;;
    spirv-tools) what=SPIRV-Tools && has_command spirv-val ;;
    libx11-xcb1) what=libX11-xcb && has_library "$what.so" ;;
    libxcursor1) what=libXcursor && has_library "$what.so" ;;
    libxi6) what=libXi && has_library "$what.so" ;;
    libxkbcommon-x11-0) what=libxkbcommon-x11 && has_library "$what.so" ;;
    xvfb) what=Xvfb && has_command Xvfb ;;
    python3 | xauth | xdotool) what=$1 && has_command "$1" ;;
    *) what=$1 && false ;;
    esac
}

apt_install() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    # One unreachable source fails the update, though the others may well have the packages.
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "$@"
}

require() {
    local package what missing=() names=()
    for package; do
        if ! probe "$package" && [[ $(dpkg -s "$package" 2>/dev/null) != *"ok installed"* ]]; then
            missing+=("$package")
            names+=("$what")
        fi
    done
    ((${#missing[@]})) || return 0
    if has_command apt-get; then
        echo "Installing ${missing[*]}"
        apt_install "${missing[@]}" </dev/null ||
            echo "That failed. As root, run: apt-get install ${missing[*]}"
    else
        echo "These were not found; install them with your system's package manager:"
        printf '  %s\n' "${names[@]}"
    fi >&2
}

has_command cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
if ! has_command cargo; then
    echo "Rust is needed: see https://rustup.rs" >&2
    exit 1
fi
