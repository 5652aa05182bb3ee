#!/bin/sh
# Runs the core's tests, and with them the traces, on 64-bit ARM under QEMU: `make test-arm`.
#
# It needs a cross linker and QEMU, which it installs on Debian or Ubuntu. Rust's library for ARM
# comes from rustup. If that fails, or with ARM_RUST=debian, it uses Debian's compiler and library.
# Arguments go to `cargo test`.
set -eu
cd "$(dirname "$0")/../.."

triple=aarch64-unknown-linux-gnu
mkdir -p "${CARGO_TARGET_DIR:-target}/arm"
CARGO_TARGET_DIR=$(cd "${CARGO_TARGET_DIR:-target}/arm" && pwd)
sudo=$([ "$(id -u)" = 0 ] || echo sudo)

install() {
    $sudo apt-get update -qq
    $sudo apt-get install -y -qq --no-install-recommends "$@"
}

# Debian's library for ARM conflicts with the host's, so it is unpacked into a sysroot of our own.
use_debians_rust() {
    dpkg -s rustc-web >/dev/null 2>&1 || install rustc-web
    version=$(dpkg-query --show --showformat='${Version}' rustc-web)
    release=$(echo "$version" | cut -d. -f1,2)
    sysroot=$CARGO_TARGET_DIR/sysroot-$release
    if [ ! -d "$sysroot" ]; then
        $sudo dpkg --add-architecture arm64
        $sudo apt-get update -qq
        packages=$(mktemp -d)
        (cd "$packages" && apt-get download -qq "libstd-rust-web-dev:arm64=$version" \
            "libstd-rust-web-$release:arm64=$version")
        for package in "$packages"/*.deb; do dpkg -x "$package" "$packages/root"; done
        mv "$packages/root/usr" "$sysroot"
        rm -r "$packages"
    fi
    export RUSTC=/usr/bin/rustc CARGO_ENCODED_RUSTFLAGS="--sysroot=$sysroot"
}

if ! command -v qemu-aarch64 >/dev/null || ! command -v aarch64-linux-gnu-gcc >/dev/null; then
    install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
fi
if [ "${ARM_RUST:-}" = debian ] || ! rustup target add $triple; then
    use_debians_rust
fi

export CARGO_TARGET_DIR
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
exec cargo test --locked --target $triple --package pareto-archive --all-features --tests "$@"
