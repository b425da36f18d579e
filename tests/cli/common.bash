# shellcheck shell=bash disable=SC2034
bats_require_minimum_version 1.5.0

setup() {
    root=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
    build=${TRIWARP_BUILD:-$root/build}
    PATH=$build:$PATH
    relief=$root/samples/ne2_relief.tif
    land=$root/samples/ne_110m_land.shp
    countries=$root/samples/ne_110m_countries.shp
    cities=$root/samples/ne_110m_cities.shp
    mkdir "$BATS_TEST_TMPDIR/work"
    cd "$BATS_TEST_TMPDIR/work" || return
}

# usage: has TEXT PART
has() {
    [[ $1 == *"$2"* ]] || { echo "'$2' is not in: $1" >&2 && return 1; }
}

# usage: same VALUE EXPECTED
same() {
    [[ $1 == "$2" ]] || { echo "got '$1', not '$2'" >&2 && return 1; }
}

# usage: near 'NUMBERS' 'EXPECTED NUMBERS' TOLERANCE
near() {
    awk -v found="$1" -v expected="$2" -v tolerance="$3" 'BEGIN {
        count = split(expected, e); if (count == 0 || split(found, f) != count) exit 1
        for (i = 1; i <= count; i++) if (f[i] !~ /^-?[0-9]/ || (f[i] - e[i]) ^ 2 > tolerance ^ 2) exit 1
    }' || { echo "got '${1:0:300}', not within $3 of '${2:0:300}'" >&2 && return 1; }
}

# usage: refuses STATUS PART ARGUMENT...; the job must say why, and leave the folder as it was.
refuses() {
    local before said status=0
    before=$(snapshot)
    said=$(triwarp "${@:3}" 2>&1 >/dev/null </dev/null) || status=$?
    has "$said" "$2" && same "$status" "$1" && same "$(snapshot)" "$before"
}

snapshot() {
    find . -mindepth 1 \( -type f -exec cksum {} + -o -print \) | sort
}

feature_count() {
    ogrinfo -ro -so -al "$@" | sed -n 's/^Feature Count: //p' | paste -sd ' '
}

# The coordinates in a vector file, as they are or after the given options of ogr2ogr.
coordinates() {
    ogr2ogr -f CSV /vsistdout/ "$@" -lco GEOMETRY=AS_WKT | tail -n +2 | cut -d '"' -f 2 | tr -cs '0-9.e-' ' '
}

checksums() {
    gdalinfo -json -checksum "$1" | jq -c '[.size, (.geoTransform | map(. * 1e4 | round)), [.bands[] | .checksum, .type, .noDataValue]]'
}

# usage: points FILE 'LON LAT'...
points() {
    { echo 'lon,lat,name' && printf '%s\n' "${@:2}" | sed 's/ /,/; s/$/,place/'; } >"$1"
}
