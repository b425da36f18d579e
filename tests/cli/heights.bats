#!/usr/bin/env bats
# shellcheck disable=SC2154
load common

# usage: point FILE 'X Y Z' OPTION...
point() {
    printf 'WKT,n\n"POINT Z (%s)",1\n' "$2" >point.csv
    ogr2ogr -select n "${@:3}" "$1" point.csv
}

# usage: as_ogr2ogr OPTION... SOURCE
as_ogr2ogr() {
    triwarp -q -overwrite "$@" ours.gpkg
    near "$(coordinates ours.gpkg)" "$(coordinates "$@")" 0.005
}

# usage: as_gdalwarp OPTION... SOURCE
as_gdalwarp() {
    triwarp -q -overwrite "$@" ours.tif
    gdalwarp -q -overwrite "$@" theirs.tif
    near "$(gdallocationinfo -valonly -wgs84 ours.tif 8.5 50.5 | paste -s)" \
        "$(gdallocationinfo -valonly -wgs84 theirs.tif 8.5 50.5 | paste -s)" 0.1
}

@test "Z is converted, unless -novshift is given" {
    point in.gpkg '8 50 100' -a_srs EPSG:4979
    as_ogr2ogr -t_srs EPSG:32632+5773 in.gpkg
    triwarp -q -novshift -t_srs EPSG:32632+5773 in.gpkg kept.gpkg
    near "$(coordinates kept.gpkg | awk '{ print $3 }')" 100 0
}

@test "elevations are converted as gdalwarp converts them" {
    for bands in 1 2; do
        gdal_create -outsize 20 20 -bands "$bands" -ot Float32 -burn 100 -a_srs EPSG:4326+5773 -a_ullr 8 51 9 50 "$bands.tif"
    done
    as_gdalwarp -t_srs EPSG:4979 1.tif
    as_gdalwarp -t_srs EPSG:32632 1.tif
    as_gdalwarp -t_srs EPSG:4979 -novshift 1.tif
    as_gdalwarp -t_srs EPSG:4979 2.tif
    as_gdalwarp -t_srs EPSG:4979 -vshift 2.tif
}

@test "a dataset's epoch is used, and the options replace it" {
    point in.gpkg '135 -25 0' -a_srs EPSG:9000 -a_coord_epoch 2000
    as_ogr2ogr -t_srs EPSG:7853 in.gpkg
    as_ogr2ogr -s_srs EPSG:9000 -s_coord_epoch 2030 -t_srs EPSG:7853 in.gpkg
    point fixed.gpkg '500000 7235000 0' -a_srs EPSG:7853
    as_ogr2ogr -t_srs EPSG:32753 -t_coord_epoch 2005.5 fixed.gpkg
    has "$(ogrinfo -al -so ours.gpkg)" 'Coordinate epoch: 2005.5'
}

@test "-ct moves vectors and rasters" {
    local shift=(-t_srs EPSG:32631 -ct '+proj=affine +xoff=1000 +yoff=-500')
    point in.gpkg '500000 5000000 7' -a_srs EPSG:32631
    as_ogr2ogr "${shift[@]}" in.gpkg
    gdal_create -outsize 10 10 -burn 1 -a_srs EPSG:32631 -a_ullr 500000 5001000 501000 5000000 in.tif
    triwarp -q "${shift[@]}" in.tif out.tif
    near "$(gdalinfo -json out.tif | jq -r '.cornerCoordinates.center | join(" ")')" '501500 5000000' 51
}

@test "a missing grid is named" {
    refuses 1 nosuch.gsb -s_srs '+proj=longlat +ellps=bessel +nadgrids=nosuch.gsb' -t_srs EPSG:3857 "$cities" out.gpkg
    refuses 1 nosuch.gsb -t_srs '+proj=merc +ellps=bessel +nadgrids=nosuch.gsb' "$relief" out.tif
    point in.gpkg '8 50 100' -a_srs EPSG:4979
    refuses 1 nosuch.gtx -t_srs '+proj=longlat +datum=WGS84 +geoidgrids=nosuch.gtx' in.gpkg out.gpkg
}

@test "a .prj that ogr2ogr has rewritten still names our projection" {
    triwarp -q -t_srs mattri:africa "$cities" ours.shp
    ogr2ogr copy.shp ours.shp
    same "$(echo '20 5' | triwarp coords -t_srs copy.prj)" "$(echo '20 5' | triwarp coords -t_srs mattri:africa)"
}
