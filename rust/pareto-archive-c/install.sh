#!/bin/sh
# Builds the C libraries and installs them under $DESTDIR$PREFIX: `make install-c`.
# No installed file holds that path, so the installation can be moved.
set -eu

prefix=${PREFIX:-/usr/local}
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
staged=${DESTDIR:-}$prefix
crate=$(cd "$(dirname "$0")" && pwd)
target=${CARGO_TARGET_DIR:-$crate/../../target}
mkdir -p "$target" "$staged/include" "$staged/lib/pkgconfig" "$staged/lib/cmake/pareto-archive"
target=$(cd "$target" && pwd)
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

# The 0 changes only if a program that was linked with an earlier release would break.
if [ "$(uname)" = Darwin ]; then
    suffix=dylib shared=libpareto_archive.0.dylib
    soname=@rpath/$shared naming=-install_name run_path='-Wl,-rpath,${libdir}'
else
    suffix=so shared=libpareto_archive.so.0
    soname=$shared naming=-soname run_path=
fi

cargo rustc --locked --release --manifest-path "$crate/Cargo.toml" --target-dir "$target" \
    --crate-type cdylib,staticlib -- -C link-arg="-Wl,$naming,$soname" \
    --print native-static-libs="$target/native-static-libs"

# Rust's static library also defines its runtime, and its own `sqrt`, `cbrt` and more, which would
# replace the host's. So what our functions need is linked into one object, where all else is local.
rusts=$target/release/libpareto_archive_c.a object=$work/pareto_archive.o
functions=$(sed -n 's/^[^/]*[ *]\(pareto_[a-z_]*\)(.*/\1/p' "$crate/include/pareto_archive.h")
if [ $suffix = dylib ]; then
    printf '_%s\n' $functions >"$work/exported"
    ${CC:-cc} -r -nostdlib $(printf ' -Wl,-u,_%s' $functions) \
        -Wl,-exported_symbols_list,"$work/exported" "$rusts" -o "$object"
else
    # A group that stayed one could be dropped for its namesake in another Rust library.
    ${LD:-ld} -r --gc-sections --force-group-allocation $(printf ' -u %s' $functions) "$rusts" \
        -o "$object"
    ${OBJCOPY:-objcopy} --wildcard --keep-global-symbol='pareto_*' --strip-debug \
        --remove-section=.llvmbc --remove-section=.llvmcmd "$object"
fi
${AR:-ar} rcs "$work/libpareto_archive.a" "$object"

install -m 644 "$crate"/include/pareto_archive.* "$staged/include"
install -m 644 "$work/libpareto_archive.a" "$staged/lib"
install -m 755 "$target/release/libpareto_archive_c.$suffix" "$staged/lib/$shared"
ln -sf "$shared" "$staged/lib/libpareto_archive.$suffix"

version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$crate/../../Cargo.toml")
# The compiler links its own unwinder, and with -static there is no libgcc_s to be found.
system_libraries=$(sed 's/-lgcc_s //' "$target/native-static-libs")
for template in "$crate"/package/*; do
    sed -e "s|@VERSION@|$version|; s|@SHARED@|$shared|; s|@SONAME@|$soname|" \
        -e "s|@SYSTEM_LIBRARIES@|$system_libraries|; s|@RUN_PATH@|$run_path|" \
        "$template" >"$work/${template##*/}"
done
install -m 644 "$work"/*.pc "$staged/lib/pkgconfig"
install -m 644 "$work"/*.cmake "$staged/lib/cmake/pareto-archive"
echo "installed in $staged"
