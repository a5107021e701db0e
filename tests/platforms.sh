#!/bin/bash
# Checks the platforms that the other tests do not run on. Name the parts to run, or none for all:
#
#   kernel   the NEON loops against the portable ones, under emulation; and their instructions for each row of 64 nodes
#   arm      the tests of the kernel, the search and the exact moments, and the golden trees, under emulation
#   compile  `cargo check --all-targets` for macOS and Windows
#   oldest   `cargo check` with the oldest Rust that Cargo.toml allows
#
# It takes toolchains from conda-forge if there is a micromamba, and else from rustup. Emulation needs Debian's qemu-user
# and gcc-aarch64-linux-gnu, which it installs as root.
set -euo pipefail
cd "$(dirname "$0")/.."

ARM=aarch64-unknown-linux-gnu
RECENT=1.94
OLDEST=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
work=$PWD/target/platforms
mkdir -p "$work"
export CARGO_TARGET_DIR=$work/build CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0

# use_rust VERSION [TARGET]
use_rust() {
    if command -v micromamba >/dev/null; then
        local prefix=$work/rust-$1-${2:-host}
        [ -x "$prefix/bin/rustc" ] || micromamba create -y -q -p "$prefix" -c conda-forge "rust=$1" ${2:+"rust-std-$2"}
        export PATH=$prefix/bin:$PATH
    else
        rustup toolchain install "$1" --profile minimal ${2:+--target "$2"}
        export RUSTUP_TOOLCHAIN=$1
    fi
}

use_arm() {
    if ! command -v qemu-aarch64 >/dev/null || ! command -v aarch64-linux-gnu-gcc >/dev/null; then
        apt-get update -qq
        apt-get install -y -qq --no-install-recommends qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross >/dev/null
    fi
    use_rust $RECENT $ARM
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
}

# The emulator logs each run of instructions when it first meets it, and its address whenever it runs it.
instructions() {
    qemu-aarch64 -d in_asm,exec,nochain -D "$work/log" "$work/loops" "$@"
    awk '/^IN:/ { met = 0; is_new = 1 } /^0x/ { met++ }
         /^Trace/ { if (is_new) size[$3] = met; is_new = 0; total += size[$3] } END { print total }' "$work/log"
}

kernel() {
    use_arm
    local rustc="rustc --edition 2024 --target $ARM -C linker=aarch64-linux-gnu-gcc -C opt-level=3"
    $rustc -A dead_code -A unused_imports --test src/kernel/mod.rs -o "$work/kernel"
    qemu-aarch64 "$work/kernel"
    $rustc tests/platforms/loops.rs -o "$work/loops"
    for level in scalar neon; do
        shared=$(instructions $level none)
        for loop in draw descents floors jobs; do
            echo "$level $loop: $((($(instructions $level $loop) - shared) / 1024)) instructions a row"
        done
    done
}

arm() {
    use_arm
    cargo test --locked --target $ARM --no-default-features --lib -- kernel:: simd:: search:: convolution::
    cargo test --locked --target $ARM --no-default-features --test stream
}

compile() {
    for target in aarch64-apple-darwin x86_64-pc-windows-msvc; do
        use_rust $RECENT $target
        RUSTFLAGS="-D warnings" cargo check --locked --all-targets --target $target
    done
}

oldest() {
    use_rust "$OLDEST"
    cargo check --locked
}

[ $# -gt 0 ] || set -- kernel arm compile oldest
for part in "$@"; do
    case $part in
    kernel | arm | compile | oldest) ("$part") ;;
    *) echo "there is no part $part; choose kernel, arm, compile or oldest" >&2 && exit 2 ;;
    esac
done
