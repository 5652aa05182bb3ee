#!/bin/sh
# Builds the C libraries and installs them under $DESTDIR$PREFIX: `make install-c`.
set -eu

prefix=${PREFIX:-/usr/local}
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
staged=${DESTDIR:-}$prefix
crate=$(cd "$(dirname "$0")" && pwd)
target=${CARGO_TARGET_DIR:-$crate/../../target}
mkdir -p "$target" "$staged/include" "$staged/lib/pkgconfig"
target=$(cd "$target" && pwd)

# The 0 changes only if a program that was linked with an earlier release would break.
if [ "$(uname)" = Darwin ]; then
    suffix=dylib shared=libpareto_archive.0.dylib
    naming=-Wl,-install_name,$prefix/lib/$shared
else
    suffix=so shared=libpareto_archive.so.0
    naming=-Wl,-soname,$shared
fi

cargo rustc --locked --release --manifest-path "$crate/Cargo.toml" --target-dir "$target" \
    --crate-type cdylib,staticlib -- -C link-arg="$naming" \
    --print native-static-libs="$target/native-static-libs"

install -m 644 "$crate/include/pareto_archive.h" "$staged/include"
install -m 644 "$target/release/libpareto_archive_c.a" "$staged/lib/libpareto_archive.a"
install -m 755 "$target/release/libpareto_archive_c.$suffix" "$staged/lib/$shared"
ln -sf "$shared" "$staged/lib/libpareto_archive.$suffix"

# The compiler links its own unwinder, and with -static there is no libgcc_s to be found.
cat >"$staged/lib/pkgconfig/pareto-archive.pc" <<END
prefix=$(printf %s "$prefix" | sed 's/ /\\ /g')
includedir=\${prefix}/include
libdir=\${prefix}/lib

Name: pareto-archive
Description: Exact, fast Pareto archives and hypervolume for multi-objective optimisers
Version: $(sed -n 's/^version = "\(.*\)"/\1/p' "$crate/../../Cargo.toml")
Cflags: -I\${includedir}
Libs: -L\${libdir} -lpareto_archive
Libs.private: $(sed 's/-lgcc_s //' "$target/native-static-libs")
END
echo "installed in $staged"
