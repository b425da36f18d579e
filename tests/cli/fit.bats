#!/usr/bin/env bats
# Fitted projections, from the command line.
# shellcheck disable=SC2154
load common

@test "fit sets ordinary maps beside its own, with the figures that distortion gives them" {
    region=(-region "$countries" -where "name = 'Spain'")
    triwarp fit -json -t_srs optimal "${region[@]}" >fit.json
    same "$(triwarp fit -q -t_srs optimal "${region[@]}")" "$(jq -r .projection fit.json)"
    for kind in azimuthal conic tmerc epsg; do
        jq -e ".after < .$kind.value" fit.json
        triwarp distortion -json -t_srs "$(jq -r ".$kind.projection" fit.json)" "${region[@]}" >its.json
        near "$(jq --slurpfile its its.json ".$kind.value / \$its[0].airy_kavrayskiy" fit.json)" 1 0.01
    done
    for ordinary in '+proj=lcc +lon_0=-4 +lat_1=38 +lat_2=42' '+proj=tmerc +lon_0=-3.5 +k_0=0.9995'; do
        triwarp distortion -json -t_srs "$ordinary +datum=WGS84" "${region[@]}" >its.json
        jq -e --slurpfile its its.json --arg kind "$([[ $ordinary == *lcc* ]] && echo conic || echo tmerc)" \
            '.[$kind].value < $its[0].airy_kavrayskiy' fit.json
    done
}

@test "round a pole, the best conic is no worse than its limit, the polar stereographic" {
    triwarp fit -json -t_srs conformal -degree 2 -region "$root/samples/ne_50m_countries.fgb" \
        -where "name = 'Antarctica'" >fit.json
    # The scale of that map at 60°S is 2 / (1 + sin 60°) times that at the pole.
    jq -e '.conic.value < 0.072' fit.json
}

@test "New Zealand's best EPSG system is its own grid, and a conformal fit beats it" {
    ogr2ogr -clipsrc 166 -47.5 179 -34 nz.gpkg "$root/samples/ne_50m_land.shp"
    triwarp fit -json -t_srs conformal -region nz.gpkg >fit.json
    same "$(jq -r '.criterion, .epsg.projection' fit.json | xargs)" 'scale_range EPSG:27200'
    jq -e '.after < .epsg.value' fit.json
}

@test "an EPSG system must hold the region on both sides of 180" {
    run -0 triwarp fit -t_srs conformal -bbox 177.2 -19 -178.5 -16.5
    has "$output" Fiji
}

@test "vectors and rasters in a fitted map come back through GDAL" {
    map=$(triwarp fit -q -t_srs conformal -degree 4 -bbox 165 -48 -175 -33)
    points in.csv '170 -45' '-176 -34' '160 -30'
    for format in gpkg shp fgb; do
        triwarp -q -t_srs "$map" in.csv "out.$format"
        near "$(coordinates "out.$format" -t_srs EPSG:4326)" '170 -45 -176 -34 160 -30' 9e-8
        same "$(triwarp info -json "out.$format" | jq -r .projection)" "$map"
    done
    read -r x y < <(triwarp coords -t_srs optimal:africa <<<'30 -10')
    triwarp -q -t_srs optimal:africa -te "$x" "$y" 3e6 3e6 -ts 20 20 "$relief" out.tif
    rm -f out.tif.aux.xml
    near "$(gdaltransform -t_srs EPSG:4326 -output_xy out.tif <<<'0 20')" '30 -10' 9e-8
}

@test "fit refuses what it cannot do, and says what to do instead" {
    refuses 1 'world mix' fit -t_srs optimal -bbox -180 -60 180 60
    refuses 2 'needs a region' fit -t_srs conformal
    refuses 2 12 fit -t_srs optimal -degree 13 -bbox 0 0 9 9
    refuses 2 'is for -t_srs optimal or conformal' fit -t_srs mattri -degree 4 -bbox 0 0 9 9
    refuses 2 'does not hold the region' fit -t_srs 'optimal +range=3' -bbox 0 0 9 9
}
