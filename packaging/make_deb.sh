#!/usr/bin/env bash
# make_deb.sh BUILD OUT: packs what a finished build installs as OUT/avd_VERSION_ARCH.deb.
set -euo pipefail
umask 022

source_dir=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/avd
docs=$root/usr/share/doc/avd

DESTDIR=$root cmake --install "$1" --prefix /usr --strip >/dev/null
gzip -9n "$root"/usr/share/man/man1/avd.1
mkdir -p "$docs" "$root/DEBIAN" "$2"
cp "$source_dir/LICENSE" "$docs/copyright"
cp -r "$source_dir"/docs/. "$docs"

# dpkg-shlibdeps wants to run in a source package.
touch "$work/debian/control"
depends=$(cd "$work" && find debian/avd -type f \( -path '*/bin/*' -o -name '*.so*' \) -print0 |
    xargs -0 dpkg-shlibdeps -O --warnings=0)
version=$("$1/bin/avd" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

cat >"$root/DEBIAN/control" <<END
Package: avd
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The avd contributors}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Suggests: gdal-bin, qgis
Section: science
Priority: optional
Description: Voronoi diagrams for GIS
 Builds weighted, farthest and order-k Voronoi diagrams of points, lines and
 polygons under many distances. Holds the avd command, the GDAL driver AVD,
 and the C library libavd with its headers.
END
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"
echo "libavd ${version%%.*} avd (>= $version)" >"$root/DEBIAN/shlibs"
(cd "$root" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)

package=$2/avd_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$package"
