#!/usr/bin/env bats
# What an earlier version stored still means the same.
# shellcheck disable=SC2154
load common

released() {
    cp -r "$root/tests/data/released/." .
}

@test "old vectors come back to where they were" {
    released
    for name in mattri.{shp,gpkg,fgb,geojson} chamb.csv erdi-krausz.shp mix.fgb folding.geojson mobius.fgb job.fgb; do
        triwarp -q -overwrite -t_srs EPSG:4326 "$name" back.gpkg -nln back
        # FlatGeobuf sorts its features, and job.fgb ends 100° from South America.
        ogr2ogr -overwrite -f GeoJSON found.json back.gpkg -sql 'SELECT * FROM back ORDER BY name'
        names=$(jq -r '.features | map("'\''" + .properties.name + "'\''") | join(",")' found.json)
        expected=$(coordinates places.geojson -sql "SELECT * FROM ne_110m_cities WHERE name IN ($names) ORDER BY name")
        (($(wc -w <<<"$expected") >= 6))
        near "$(coordinates found.json)" "$expected" 1e-6
        rm found.json
    done
}

@test "old rasters keep their projection, with or without the sidecar" {
    released
    expected=$(triwarp info -json -t_srs chamb:africa | jq .projection)
    same "$(triwarp info -json chamb.tif | jq .projection)" "$expected"
    rm chamb.tif.aux.xml
    same "$(triwarp info -json chamb.tif | jq .projection)" "$expected"
    same "$(triwarp info -json asia.png | jq .projection)" "$(triwarp info -json -t_srs mattri:asia | jq .projection)"
    # The pixel at the map's centre is the one that the old file has there.
    triwarp -q -t_srs EPSG:4326 -te 19.99 6.49 20.01 6.51 -ts 1 1 chamb.tif back.tif
    read -ra centre < <(triwarp coords -t_srs chamb:africa <<<'20 6.5')
    same "$(gdallocationinfo -valonly back.tif 0 0)" "$(gdallocationinfo -valonly -geoloc chamb.tif "${centre[@]}")"
}

@test "old files can be appended to" {
    released
    for name in mattri.shp mattri.gpkg; do
        layer=$(ogrinfo -q "$name" | cut -d ' ' -f 2)
        triwarp -q -append -nln "$layer" -t_srs mattri:africa places.geojson "$name"
        same "$(feature_count "$name")" 8
    done
}

@test "old reports name projections that still open, and their keys remain" {
    released
    for name in fit.json distortion.json info.json; do
        same "$(triwarp info -json -t_srs "$(jq -r .projection "$name")" | jq .projection)" "$(jq .projection "$name")"
    done
    triwarp info -json -t_srs "$(jq -r .wkt info.json)" >new.json
    same "$(jq .projection new.json)" "$(jq .projection info.json)"
    same "$(jq -cs '(.[0] | keys) - (.[1] | keys)' info.json new.json)" '[]'
}

@test "an old resume record is still good, until its source changes" {
    released
    touch -d @1700000000 places.geojson
    same "$(triwarp batch -q -json -resume jobs.csv | jq -r .status)" skipped
    touch places.geojson
    same "$(triwarp batch -q -json -resume jobs.csv | jq -r .status)" 'done'
}
