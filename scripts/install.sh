#!/bin/sh
# Copies a finished build into place: install.sh BUILD_DIR PREFIX. DESTDIR, if set, goes in front of every path.
set -eu
build=$1
case $2 in
/*) prefix=$2 ;;
*) prefix=$PWD/$2 ;;
esac
to=${DESTDIR:-}$prefix
capi=$(dirname "$0")/../capi

mkdir -p "$to/bin" "$to/include" "$to/lib/pkgconfig"
install -m 755 "$build/sondage" "$to/bin/"
install -m 644 "$capi/include/sondage.h" "$capi/fortran/sondage.f90" "$to/include/"
install -m 644 "$build/libsondage.a" "$to/lib/"
install -m 755 "$build/libsondage.so" "$to/lib/libsondage.so.1"
ln -sf libsondage.so.1 "$to/lib/libsondage.so"
{
    printf 'prefix=%s\n' "$(printf '%s' "$prefix" | sed 's/ /\\ /g')"
    sed "s/@VERSION@/$("$build/sondage" --version | cut -d' ' -f2)/" "$capi/sondage.pc.in"
} >"$to/lib/pkgconfig/sondage.pc"
echo "Installed under $to"
