#!/usr/bin/env bats
# Side by side with GDAL's own programs.
# shellcheck disable=SC2154
load common

@test "ogr2ogr puts our vectors back within a metre" {
    points in.csv '-60 -17' '-3 -17' '-60 42' '-100 -60'
    for target in mattri:south-america 'chamb:south-america +units=km +rot=20' mix:eckert5 '+proj=laea +lon_0=-60 +mobius=1,0,0.1,1'; do
        for format in gpkg shp fgb; do
            triwarp -q -overwrite -t_srs "$target" in.csv "out.$format"
            near "$(coordinates "out.$format" -t_srs EPSG:4326)" '-60 -17 -3 -17 -60 42 -100 -60' 9e-6
        done
    done
}

@test "every trimetric preset's stand-in holds a metre out to 60 degrees" {
    mapfile -t names < <(triwarp list -json | jq -r '.presets[].name | select(test("^(mattri|chamb)"))')
    for name in "${names[@]}"; do
        triwarp info -json -t_srs "$name" >info.json
        jq -r '.centre as $c | range(0; 360; 25) | "\($c[1]) \($c[0]) \(.) 59.99"' info.json |
            geod +R=57.29577951308232 -f %.9f | awk '{ print $2, $1 }' >places
        near "$(gdaltransform -s_srs EPSG:4326 -t_srs "$(jq -r .wkt info.json)" -output_xy <places)" \
            "$(triwarp coords -t_srs "$name" places)" 1
    done
}

@test "gdalwarp puts our rasters back" {
    gdal_translate -q -projwin -70 0 -50 -20 "$relief" part.tif
    for format in GTiff COG; do
        triwarp -overwrite -t_srs mattri:south-america -of "$format" -tr 2000 2000 part.tif out.tif
        near "$(triwarp coords -t_srs mattri:south-america <<<'-65 -3' | tr '\t' ' ' | gdaltransform -s_srs "$(gdalsrsinfo --single-line -o wkt1 out.tif | grep .)" -t_srs EPSG:4326 -output_xy)" '-65 -3' 9e-6
        read -ra box < <(gdalinfo -json part.tif | jq -r '.geoTransform as $g | [$g[0], $g[3] + $g[5] * .size[1], $g[0] + $g[1] * .size[0], $g[3]] | join(" ")')
        gdalwarp -q -overwrite -ovr NONE -t_srs EPSG:4326 -te "${box[@]}" -ts 114 114 out.tif back.tif
        same "$(checksums back.tif)" "$(checksums part.tif)"
    done
}

@test "beyond its range the stand-in fails, while triwarp still reads the file" {
    points in.csv '50 -10'
    triwarp -q -t_srs mattri:south-america in.csv out.gpkg
    run -1 ogr2ogr -t_srs EPSG:4326 theirs.gpkg out.gpkg
    triwarp -q -t_srs chamb:africa out.gpkg other.shp
    triwarp -q -t_srs EPSG:4326 other.shp back.gpkg
    near "$(coordinates back.gpkg)" '50 -10' 1e-8
}

@test "a GeoTIFF alone, and a Cartesian CRS, still name their projection" {
    triwarp -t_srs chamb:europe -ts 100 0 "$relief" out.tif
    rm out.tif.aux.xml
    has "$(triwarp info out.tif)" '+proj=chamb +lon_1=15 '
    points in.csv '100 65'
    run -0 triwarp -t_srs '+proj=mix +proj_1=merc +proj_2=sinu +weight=linear:1,0 +weight_by=lon' in.csv out.gpkg
    has "$output" Cartesian
    triwarp -q -t_srs EPSG:4326 out.gpkg back.gpkg
    near "$(coordinates back.gpkg)" '100 65' 1e-7
}

@test "a Shapefile keeps a CRS that ESRI's dialect cannot express" {
    points in.csv '100 65'
    triwarp -q -t_srs '+proj=hammer +lon_0=77' in.csv out.shp
    triwarp -q -t_srs EPSG:4326 out.shp back.gpkg
    near "$(coordinates back.gpkg)" '100 65' 1e-7
}

@test "GeoJSON warns and is never read back as degrees; KML is refused" {
    points in.csv '20 5.4'
    run -0 triwarp -t_srs 'mattri:africa +units=km' in.csv out.geojson
    has "$output" warning
    triwarp -q -t_srs EPSG:4326 out.geojson back.gpkg
    near "$(coordinates back.gpkg)" '20 5.4' 1e-7
    refuses 1 KML -t_srs mattri:africa in.csv out.kml
}

@test "raster options mean what they mean in gdalwarp" {
    gdal_translate -q -projwin -15 65 35 30 "$relief" in.tif
    ogr2ogr -where "continent='Europe'" europe.gpkg "$countries" -nlt MULTIPOLYGON
    while read -ra options; do
        triwarp -overwrite -t_srs EPSG:3035 -et 0 "${options[@]}" in.tif ours.tif
        gdalwarp -q -overwrite -t_srs EPSG:3035 -et 0 "${options[@]}" in.tif theirs.tif
        same "${options[*]} $(checksums ours.tif)" "${options[*]} $(checksums theirs.tif)"
    done <<'OPTIONS'
-te 3e6 2e6 5e6 4e6 -tr 9000 7000
-te 3000100 2000100 5e6 4e6 -tr 9000 9000 -tap -ot Int16 -dstnodata -9
-te 0 40 20 55 -te_srs EPSG:4326 -ts 150 0 -dstalpha -multi -wm 64
-te 1e6 0 7e6 6e6 -ts 150 150 -wo INIT_DEST=77 -co COMPRESS=DEFLATE
-te 1e6 0 7e6 6e6 -ts 200 200 -wo INIT_DEST=77
-te 3e6 2e6 5e6 4e6 -ts 400 400 -r cubic -ot Float32
-te 3e6 2e6 5e6 4e6 -ts 90 90 -srcnodata 64 -dstnodata 0 -s_srs EPSG:4258 -wo UNIFIED_SRC_NODATA=NO
OPTIONS
    # gdalwarp cuts the source's pixels and triwarp the map's, so they are alike on one grid.
    options=(-overwrite -t_srs EPSG:4326 -te 11.25 45 33.75 56.25 -ts 128 64 -cutline europe.gpkg -cwhere "name='Poland'" -dstnodata 0)
    triwarp "${options[@]}" in.tif ours.tif
    gdalwarp -q "${options[@]}" in.tif theirs.tif
    same "$(checksums ours.tif)" "$(checksums theirs.tif)"
}

@test "mosaics, overviews and cropping" {
    gdal_translate -q -srcwin 0 0 1100 1024 "$relief" west.tif
    gdal_translate -q -srcwin 1100 0 948 1024 "$relief" east.tif
    job=(-t_srs chamb:africa -et 0 -extent triangle -ts 300 0)
    triwarp "${job[@]}" west.tif east.tif mosaic.tif
    triwarp "${job[@]}" "$relief" whole.tif
    same "$(checksums mosaic.tif)" "$(checksums whole.tif)"

    gdal_translate -q "$relief" pyramid.tif
    gdaladdo -q -r average pyramid.tif 2
    gdal_translate -q -oo OVERVIEW_LEVEL=0 pyramid.tif half.tif
    triwarp "${job[@]}" -ovr 0 pyramid.tif first.tif
    triwarp "${job[@]}" half.tif second.tif
    same "$(checksums first.tif)" "$(checksums second.tif)"

    crop=(-t_srs EPSG:4326 -cutline "$countries" -cwhere "name='Egypt'" -crop_to_cutline -ts 50 50 "$relief")
    triwarp "${crop[@]}" ours.tif
    gdalwarp -q "${crop[@]}" theirs.tif
    corners() { gdalinfo -json "$1" | jq '.cornerCoordinates | .lowerLeft[], .upperRight[]'; }
    near "$(corners ours.tif)" "$(corners theirs.tif)" 1e-6
}

@test "copy-only formats mark what is outside" {
    for name in out.png out.jpg; do
        triwarp -t_srs mattri:africa -ts 200 0 "$relief" "$name"
        has "$(gdalinfo "$name")" 'PER_DATASET'
        has "$(triwarp info "$name")" '+proj=mattri'
    done
}

@test "vector options mean what they mean in ogr2ogr" {
    ogr2ogr in.gpkg "$cities"
    ogr2ogr -update -nln more in.gpkg "$cities" -limit 3
    while IFS='|' read -ra options; do
        rm -f ours.gpkg theirs.gpkg
        triwarp -q -t_srs EPSG:3857 "${options[@]}" in.gpkg ours.gpkg
        ogr2ogr -t_srs EPSG:3857 "${options[@]}" theirs.gpkg in.gpkg
        diff <(ogrinfo -q -al ours.gpkg | sed -E 's/(\.[0-9]{3})[0-9]+/\1/g') <(ogrinfo -q -al theirs.gpkg | sed -E 's/(\.[0-9]{3})[0-9]+/\1/g' | grep -v 'DBF_DATE\|^Metadata')
    done <<'OPTIONS'
-where|name LIKE 'B%'|-select|name
-spat|0|40|20|60|-lco|GEOMETRY_NAME=shape|-dsco|VERSION=1.2
-sql|SELECT upper(name) AS loud, geom FROM more|-nln|renamed|-nlt|MULTIPOINT
OPTIONS
}

@test "fields keep their types and widths" {
    same "$(triwarp -q -t_srs mix:eckert5 "$countries" out.shp 2>&1)" ''
    diff <(ogrinfo -al -geom=NO -q out.shp | grep ' = ') <(ogrinfo -al -geom=NO -q "$countries" | grep ' = ')
    diff <(ogrinfo -so -al out.shp | tail -5) <(ogrinfo -so -al "$countries" | tail -5)
}

@test "-update, -append and -layer" {
    triwarp -q -t_srs mix:eckert5 "$cities" out.gpkg
    triwarp -q -t_srs mix:eckert5 -update "$land" out.gpkg
    triwarp -q -t_srs mix:eckert5 -append "$cities" out.gpkg
    same "$(feature_count out.gpkg)" '486 127'
    refuses 1 'projection' -t_srs mattri:africa -append "$cities" out.gpkg
    triwarp -q -t_srs EPSG:4326 -layer ne_110m_land out.gpkg one.shp
    same "$(feature_count one.shp)" 127
}

@test "vectors go through pipes" {
    ogr2ogr -f GeoJSON /vsistdout/ "$cities" | triwarp -q -t_srs mix:eckert5 -f FlatGeobuf - - >out.fgb
    triwarp -q -t_srs EPSG:4326 -f GeoJSON /vsistdin/ /vsistdout/ <out.fgb >back.json
    near "$(coordinates back.json)" "$(coordinates "$cities")" 1e-6
}
