#!/usr/bin/env bats
# The command line: usage, errors and the small commands.
# shellcheck disable=SC2154
load common

@test "the main job runs, with one summary line" {
    run -0 triwarp -t_srs mattri:south-america "$root/samples/ne_50m_land.shp" land.shp
    [[ $output =~ ^([0-9]+)\ features\ written,\ [1-9][0-9]*\ clipped,\ ([0-9]+)\ wholly\ outside,\ 0\ repaired$ ]]
    same "${BASH_REMATCH[1]}" "$(feature_count land.shp)"
    same $((BASH_REMATCH[1] + BASH_REMATCH[2])) "$(feature_count "$root/samples/ne_50m_land.shp")"
    triwarp -t_srs chamb:africa -r bilinear "$relief" africa.tif
    has "$(gdalinfo africa.tif)" 'Block=256x256'
    has "$(gdalinfo africa.tif)" 'TRIWARP_PROJECTION=+proj=chamb +lon_1=-19.05 '
}

@test "usage, help and version" {
    run -2 triwarp
    has "$output" 'Examples:'
    has "$(triwarp sheet --help)" '-paper SIZE'
    has "$(TRIWARP_SIMD=baseline triwarp --version)" 'baseline'
    TRIWARP_SIMD=mmx refuses 2 mmx --version
}

@test "wrong usage names the nearest right thing" {
    refuses 2 'did you mean -overwrite' -overwite -t_srs EPSG:3857 "$land" out.shp
    refuses 2 "did you mean 'coords'" cords
    refuses 2 "did you mean 'africa'" -t_srs mattri:afrika "$land" out.shp
    refuses 2 '-t_srs is missing' sheet "$land" out.pdf
    refuses 2 '-te needs XMIN' -t_srs EPSG:3857 -te 1 2 3 "$land" out.shp
    refuses 2 'in quotes' -t_srs +proj=laea +lat_0=90 "$land" out.shp
    refuses 2 'did you mean triangle' -extent triangel -t_srs mattri:africa "$land" out.shp
    refuses 2 "did you mean 'bilinear'" -r bilinar -t_srs mattri:africa "$relief" out.tif
    refuses 2 '-cblend is an option of GDAL' -cblend 1 -t_srs mattri:africa "$land" out.shp
    refuses 2 '-tr is for rasters' -tr 1 1 -t_srs mattri:africa "$land" out.shp
    refuses 2 'great circle' -t_srs '+proj=mattri +lon_1=0 +lat_1=0 +lon_2=1 +lat_2=0 +lon_3=2 +lat_3=0' "$land" out.shp
}

@test "a missing or unreadable source fails" {
    echo nonsense >junk.tif
    refuses 1 missing.shp -t_srs mattri:africa missing.shp out.shp
    refuses 1 junk.tif -t_srs mattri:africa junk.tif out.tif
}

@test "limits are met before any work" {
    refuses 1 limit -t_srs mattri:africa -tr 0.01 0.01 "$relief" out.tif
    refuses 1 limit -t_srs mattri:africa -tolerance 1e-12 "$land" out.shp
    refuses 2 limit -t_srs "mattri:africa +rot=$(printf '%09000d' 1)" "$land" out.shp
}

@test "--optfile and --config work on every command" {
    printf '\xef\xbb\xbf# the map\r\n-t_srs "mattri:africa +rot=10"\r\n--config CPL_DEBUG=OFF\r\n' >options
    has "$(triwarp --optfile options info)" '+rot=10'
    echo '--optfile options' >options
    refuses 2 'name itself' info --optfile options
}

@test "coords passes comments and trailing text, and marks what is outside" {
    peer='+proj=chamb +R=6371000 +lon_1=-80 +lat_1=9 +lon_2=-35 +lat_2=-6 +lon_3=-71 +lat_3=-53'
    # shellcheck disable=SC2086
    expected=$(printf '# cities\n-77.04 -12.05 Lima\n' | proj -f %.1f $peer)
    same "$(printf '# cities\n-77.04 -12.05 Lima\n120 17\n' | triwarp coords -d 1 -t_srs "$peer")" "$expected"$'\n*\t*'
    near "$(echo '25 -30' | triwarp coords -t_srs mattri:africa | triwarp coords -I -t_srs mattri:africa)" '25 -30' 1e-8
}

@test "coords reads text however it was saved, in any locale" {
    expected=$(echo '-77.5 -12.25' | triwarp coords -t_srs mattri:south-america)
    localedef -i de_DE -f UTF-8 "$PWD/de_DE.UTF-8"
    while IFS= read -r form; do
        same "$(printf '%b' "$form" | LOCPATH=$PWD LC_ALL=de_DE.UTF-8 triwarp coords -t_srs mattri:south-america)" "$expected"
    done <<'FORMS'
\xef\xbb\xbf-77.5\t-12.25\r\n
lon,lat\n\n-77.5,-12.25\n
Latitude;Longitude\r\n-12,25;-77,5\r\n
-77,5 -12,25
77d30'W 12d15'S
12°15′S, 77°30′W
FORMS
    same "$(echo '-77.5 -12.25' | iconv -t UTF-16 | triwarp coords -t_srs mattri:south-america)" "$expected"
}

@test "coords names the line that it cannot read" {
    printf '1 2\n30 120\n' >swapped.txt
    refuses 1 'line 2' coords -t_srs mattri:africa swapped.txt
    refuses 1 swapped coords -t_srs mattri:africa swapped.txt
    printf '1,5,2,5\n' >commas.txt
    refuses 1 'line 1' coords -t_srs mattri:africa commas.txt
}

@test "info describes a projection, or the one that a file is in" {
    triwarp info -json -t_srs mattri:south-america >named.json
    near "$(jq '.sides[] / 1000' named.json)" '6161 5259 6947' 0.5
    near "$(jq .domain_fraction named.json)" 0.863 0.0005
    jq -e '.stand_in.range >= 60 and .stand_in.error <= 1' named.json
    triwarp make outline -t_srs mattri:south-america outline.gpkg
    triwarp info -json outline.gpkg | cmp - named.json
    has "$(triwarp info -t_srs '+proj=laea +mobius=2,0,0,1')" expansion
}

@test "every preset that list shows can be used" {
    mapfile -t names < <(triwarp list -json | jq -r '.presets[].name')
    same "${#names[@]}" 40
    for name in "${names[@]}"; do
        triwarp coords -t_srs "$name" </dev/null
    done
    has "$(triwarp list)" mix:erdi-krausz-smooth
}

@test "make writes the graticule, the triangle and the ellipses" {
    triwarp make graticule -t_srs mix:eckert5 -step 30 lines.gpkg
    same "$(feature_count lines.gpkg)" $((12 + 7))
    triwarp make triangle -t_srs chamb:africa triangle.shp
    same "$(feature_count triangle.shp)" 1
    triwarp make tissot -t_srs '+proj=merc +R=6371000' -step 30 -circle 1e5 ellipses.shp
    near "$(ogr2ogr -f CSV /vsistdout/ ellipses.shp -sql 'SELECT a, omega, area_scale FROM ellipses WHERE lon = 0 AND lat = 60' | tail -1 | tr , ' ')" '2 0 4' 1e-6
    refuses 2 'no control triangle' make triangle -t_srs EPSG:3857 out.shp
}

@test "distortion compares, reports a region off the map, and writes named bands" {
    near "$(triwarp distortion -json -t_srs chamb:africa -t_srs mattri:africa | jq '.[].omega.mean')" '1.548 5.918' 0.005
    run -0 triwarp distortion -t_srs '+proj=ortho +R=1' -bbox 0 0 180 10
    has "$output" '% of the region is outside'
    triwarp distortion -q -t_srs '+proj=merc +R=6371000' -bbox -10 50 10 70 out.tif
    near "$(gdallocationinfo -valonly -wgs84 out.tif 0 60)" '0 4 2 2' 0.01
    has "$(gdalinfo out.tif)" 'Description = areal_scale'
    refuses 1 empty distortion -t_srs chamb:africa -region "$countries" -where "name='Atlantis'"
}

@test "fit improves Matrix over South America, the same way each time" {
    region=(-region "$countries" -where "continent='South America'")
    triwarp fit -json -t_srs mattri:south-america "${region[@]}" >fit.json
    near "$(jq .before fit.json)" 0.086 0.001
    jq -e '.after <= 0.026 and .aeqd.value > 0 and .laea.value > 0' fit.json
    best=$(triwarp fit -q -t_srs mattri:south-america "${region[@]}")
    same "$best" "$(jq -r .projection fit.json)"
    near "$(triwarp distortion -json -t_srs "$best" "${region[@]}" | jq .airy_kavrayskiy)" "$(jq .after fit.json)" 1e-6
    refuses 2 "unknown criterion 'airey'" fit -t_srs mix:eckert5 -criterion airey
}

@test "coords gives nine decimals in any angular unit" {
    near "$(echo 5 45 | triwarp coords -s_srs EPSG:4326 -t_srs EPSG:4807)" \
        "$(echo 5 45 | gdaltransform -output_xy -s_srs EPSG:4326 -t_srs EPSG:4807)" 2e-9
}
