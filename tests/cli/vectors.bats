#!/usr/bin/env bats
# ogr2ogr's options and formats, where they go beyond what random jobs compare.
# shellcheck disable=SC2154
load common

# usage: shapes FILE WKT...; in EPSG:4326.
shapes() {
    { echo 'id,WKT' && printf '%s\n' "${@:2}" | awk '{ printf "%d,\"%s\"\n", NR, $0 }'; } >shapes.csv
    ogr2ogr -a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO -nln shapes "$1" shapes.csv
    rm shapes.csv
}

# usage: ask FILE SQL; prints bare values.
ask() {
    ogr2ogr -f CSV /vsistdout/ -dialect SQLite -sql "$2" "$1" | tail -n +2 | tr -d '"' | tr ',\n' '  ' | sed 's/ *$//'
}

@test "without -t_srs, geometry is left as it is, even invalid or curved" {
    shapes in.gpkg 'POLYGON((0 0,2 2,2 0,0 2,0 0))' 'CIRCULARSTRING(0 0,1 1,2 0)' 'POINT(200 10)'
    triwarp -q in.gpkg copy.gpkg
    triwarp -q -te -10 -10 300 20 in.gpkg window.gpkg
    same "$(ogrinfo -al -q copy.gpkg)" "$(ogrinfo -al -q in.gpkg)"
    same "$(ogrinfo -al -q window.gpkg)" "$(ogrinfo -al -q in.gpkg)"
    same "$(triwarp -q -json -makevalid in.gpkg valid.gpkg | jq .repaired)" 1
    same "$(ask valid.gpkg 'SELECT ST_IsValid(geom), ST_Area(geom) FROM shapes WHERE fid = 1')" '1 2'
}

@test "the parts of a feature get FIDs of their own" {
    shapes in.gpkg 'MULTIPOLYGON(((0 0,1 0,1 1,0 0)))' 'MULTIPOLYGON(((2 0,3 0,3 1,2 0)),((4 0,5 0,5 1,4 0)))' \
        'MULTIPOLYGON(((6 0,7 0,7 1,6 0)))'
    for option in -explodecollections '-nlt POLYGON'; do
        read -ra words <<<"$option"
        run -0 triwarp -overwrite -t_srs EPSG:3857 "${words[@]}" in.gpkg out.gpkg
        has "$output" 'feature 2 is written in parts'
        same "$(ask out.gpkg 'SELECT fid + 0, id FROM shapes')" '1 1 2 2 3 2 4 3'
    done
}

@test "a Z or M that the layer's type has no place for brings a warning" {
    shapes in.gpkg 'POINT(1 1)' 'POINT Z(2 2 7)'
    for name in out.fgb out.shp; do
        run -0 triwarp -t_srs EPSG:3857 in.gpkg "$name"
        has "$output" '-dim XYZ'
        run -0 triwarp -q -overwrite -t_srs EPSG:3857 -dim XYZ in.gpkg "$name"
        same "$output $(coordinates "$name" | awk '{ print $NF }')" ' 7'
    done
    shapes solid.gpkg 'POINT Z(2 2 7)'
    same "$(triwarp -q -t_srs EPSG:3857 solid.gpkg solid.shp 2>&1)" ''
}

@test "a CRS that only WKT 2 can hold is kept in silence, or brings a warning" {
    local rotated='+proj=ob_tran +o_proj=longlat +o_lat_p=40 +datum=WGS84'
    shapes in.gpkg 'POINT(10 20)'
    for crs in EPSG:8857 "$rotated"; do
        same "$(triwarp -q -overwrite -t_srs "$crs" in.gpkg out.gpkg 2>&1)" ''
        near "$(coordinates out.gpkg -t_srs EPSG:4326)" '10 20' 1e-7
    done
    has "$(triwarp -q -t_srs "$rotated" in.gpkg out.shp 2>&1)" 'only triwarp can place'
    has "$(triwarp -q -t_srs "$rotated" -nlt POINT in.gpkg out.gdb 2>&1)" 'cannot record all of this CRS'
    same "$(triwarp -q -t_srs EPSG:27700 -nlt POINT in.gpkg plain.gdb 2>&1)$(triwarp -q -t_srs chamb:africa in.gpkg own.shp 2>&1)" ''
}

@test "-clipsrc and -clipdst take a box, WKT or a file in any CRS" {
    shapes in.gpkg 'POLYGON((0 0,10 0,10 10,0 10,0 0))' 'POINT(50 50)'
    shapes areas.gpkg 'POLYGON((5 5,20 5,20 20,5 20,5 5))' 'POLYGON((-5 -5,1 -5,1 1,-5 1,-5 -5))'
    ogr2ogr -t_srs EPSG:3857 mercator.gpkg areas.gpkg
    area() { triwarp -q -overwrite "$@" in.gpkg out.gpkg && ask out.gpkg 'SELECT ST_Area(geom) FROM shapes'; }
    near "$(area -clipsrc 5 5 20 20)" 25 0
    near "$(area -clipdst 'POLYGON((0 0,10 0,0 10,0 0))')" 50 0
    near "$(area -clipsrc areas.gpkg)" 26 0
    near "$(area -clipsrc mercator.gpkg -clipsrcwhere "id = '2'")" 1 1e-9
    near "$(area -spat 0 0 2 3 -clipsrc spat_extent)" 6 0
    near "$(area -t_srs '+proj=eqc +R=57.29577951308232' -clipdst areas.gpkg -clipdstsql 'SELECT * FROM shapes LIMIT 1')" 25 1e-9
    refuses 1 'no polygons' -clipsrc "$cities" in.gpkg none.gpkg
    refuses 1 'areas.gpkg' -overwrite -clipsrc areas.gpkg in.gpkg areas.gpkg
}

@test "-wrapdateline and -spat_srs mean what they mean in ogr2ogr" {
    shapes in.gpkg 'LINESTRING(175 0,-175 10)' 'LINESTRING(170 20,200 20)'
    triwarp -q -wrapdateline in.gpkg ours.gpkg
    ogr2ogr -wrapdateline theirs.gpkg in.gpkg
    same "$(coordinates ours.gpkg)" "$(coordinates theirs.gpkg)"
    filter=(-spat 3e6 2e6 5e6 4e6 -spat_srs EPSG:3035)
    triwarp -q "${filter[@]}" "$cities" some.gpkg
    same "$(coordinates some.gpkg)" "$(coordinates "$cities" "${filter[@]}")"
}

@test "@FILE gives the SQL of -where and -sql, and is an input" {
    printf -- "-- capitals\r\nname IN ('Cairo', -- one\r\n'Lima')\r\n" >where.csv
    triwarp -q -where @where.csv "$cities" out.gpkg
    same "$(feature_count out.gpkg)" 2
    refuses 1 'where.csv' -overwrite -where @where.csv "$cities" where.csv
    refuses 1 'none.sql' -sql @none.sql "$cities" none.gpkg
}

@test "adding to a layer finds the fields whose names the format changed" {
    printf 'lon,lat,population_2010,population_2020\n1,2,10,20\n' >first.csv
    printf 'lon,lat,population_2010,population_2020,Post-Code\n3,4,30,40,x\n' >second.csv
    for format in shp sqlite; do
        triwarp -q -s_srs EPSG:4326 -nln out first.csv "out.$format"
        triwarp -q -s_srs EPSG:4326 -nln out -addfields second.csv "out.$format"
        triwarp -q -s_srs EPSG:4326 -nln out -append second.csv "out.$format"
        same "$(ogrinfo -al -q -geom=NO "out.$format" | sed -n 's/\.0*$//; s/.* = //p' | paste -sd ' ')" '1 2 10 20 (null) 3 4 30 40 x 3 4 30 40 x'
    done
    triwarp -q -s_srs EPSG:4326 -nln out -select lon,lat -append -fieldmap 3,2 first.csv out.shp
    same "$(ask out.shp 'SELECT population, populati_1 FROM out WHERE lon IS NULL')" '2 1'
}

@test "points that are added to a CSV file keep their coordinates" {
    points in.csv '10 0'
    triwarp -q -t_srs '+proj=eqc +R=57.29577951308232' -select name in.csv out.csv
    triwarp -q -t_srs '+proj=eqc +R=57.29577951308232' -select name -append in.csv out.csv
    near "$(tail -n +2 out.csv | cut -d , -f 1,2 | tr ',\n' '  ')" '10 0 10 0' 1e-9
}

@test "layers in different CRSs are never joined as they are" {
    triwarp -q -t_srs EPSG:3857 "$cities" out.gpkg
    refuses 1 'another projection' -append "$cities" out.gpkg
    refuses 1 'give -t_srs' -nln all "$cities" out.gpkg all.gpkg
    triwarp -q -t_srs EPSG:4326 -nln all "$cities" out.gpkg all.gpkg
    same "$(feature_count all.gpkg)" 486
}

@test "-select chooses among geometry columns" {
    printf 'name,_WKThome,_WKTwork\na,POINT(1 2),POINT(3 4)\n' >two.csv
    ogr2ogr -a_srs EPSG:4326 two.sqlite two.csv -select name,geom__WKThome,geom__WKTwork
    triwarp -q -select name,geom__wktwork two.sqlite work.gpkg
    near "$(coordinates work.gpkg)" '3 4' 0
    run -0 triwarp two.sqlite home.gpkg
    has "$output" 'geom__wktwork is left out'
}

@test "-skipfailures skips bad rows and features, and counts what is stored" {
    printf 'name,lon,lat\nA,10,5\nB,n/a,n/a\nC,11,6\n' >rows.csv
    refuses 1 'line 3' -t_srs EPSG:3857 rows.csv out.gpkg
    same "$(triwarp -q -json -skipfailures -t_srs EPSG:3857 rows.csv out.gpkg 2>/dev/null | jq -c '[.written, .skipped]')" '[2,1]'
    shapes mixed.gpkg 'POINT(1 2)' 'LINESTRING(0 0,1 1)' 'POINT(3 4)'
    refuses 1 'feature 2 of mixed.gpkg' mixed.gpkg out.shp
    same "$(triwarp -q -json -skipfailures mixed.gpkg out.shp 2>/dev/null | jq -c '[.written, .skipped]')" '[2,1]'
    same "$(feature_count out.gpkg) $(feature_count out.shp)" '2 2'
}

@test "GeoJSON keeps its ids and members, and its text is never garbled silently" {
    printf '{"type": "FeatureCollection", "edition": 2, "features": [{"type": "Feature", "id": 100, "note": "n",
        "properties": {"name": "\xA3\xF3d\x9F", "tags": ["a", "b"]}, "geometry": {"type": "Point", "coordinates": [10, 50]}}]}' >in.geojson
    run -0 triwarp -t_srs EPSG:3857 in.geojson guessed.geojson
    has "$output" 'not UTF-8'
    same "$(triwarp -q -oo ENCODING=CP1250 -t_srs EPSG:3857 in.geojson out.geojson 2>&1)" ''
    same "$(jq -c '[.edition, (.features[0] | .id, .note, .properties)]' out.geojson)" '[2,100,"n",{"name":"Łódź","tags":["a","b"]}]'
}

@test "NaN never becomes a number" {
    feature() { printf '{"type": "Feature", "properties": {"a": %s}, "geometry": {"type": "Point", "coordinates": [%s, 2]}}\n' "$@"; }
    { feature 3.5 NaN && feature NaN 1; } >in.geojsonl
    for format in gpkg sqlite kml; do
        triwarp -q -t_srs EPSG:4326 -mapFieldType Real=Integer in.geojsonl "out.$format"
        same "$(ogrinfo -al -q "out.$format" | grep -E '^  (a .*[0-9]$|POINT.*\()' | tr -cs '0-9-' ' ' | cut -c 1-6)" ' 3 1 2'
    done
    has "$(triwarp -q -mapFieldType Real=Integer in.geojsonl out.tab 2>&1)" 'written as 0'
    same "$(triwarp -q -json in.geojsonl out.fgb 2>/dev/null | jq .written)" "$(ogrinfo -al -q out.fgb | grep -c OGRFeature)"
}

@test "the index of a large GeoPackage layer is sound, and is the one that GDAL would make" {
    awk 'BEGIN { srand(1); print "id,WKT\n0,"; for (i = 1; i < 6000; i++) { x = 50 * rand(); y = 50 * rand()
        printf "%d,\"LINESTRING(%.9f %.9f,%.9f %.9f)\"\n", i, x, y, x + rand(), y - rand() } }' >in.csv
    triwarp -q -nln 'it'"'"'s "odd"' in.csv ours.gpkg
    ogr2ogr -nln 'it'"'"'s "odd"' -oo KEEP_GEOM_COLUMNS=NO theirs.gpkg in.csv
    for name in ours theirs; do
        ogr2ogr -append -nln 'it'"'"'s "odd"' -limit 500 "$name.gpkg" in.csv
        ogrinfo -q "$name.gpkg" -sql 'DELETE FROM "it'"'"'s ""odd""" WHERE fid % 7 = 0'
        {
            ask "$name.gpkg" "SELECT sql FROM sqlite_master WHERE name LIKE 'rtree%' ORDER BY name"
            ask "$name.gpkg" "SELECT * FROM gpkg_extensions WHERE extension_name LIKE '%rtree%'"
            ogrinfo -q -al -spat 10 10 22 31 "$name.gpkg" | grep OGRFeature | sort
        } >"$name.txt"
    done
    diff ours.txt theirs.txt
    (($(grep -c OGRFeature ours.txt) > 400))
    same "$(ask ours.gpkg "SELECT rtreecheck(name) AS verdict FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL%'")" ok
}

@test "an update keeps a folder's format, and is refused where GDAL would damage the rest" {
    ogr2ogr -f 'MapInfo File' folder "$cities" -nln p
    triwarp -q -append -nln p "$cities" folder
    same "$(feature_count folder/p.tab)" 486
    triwarp -q -nln p "$cities" out.kmz
    refuses 1 'other layers' -update -nln q "$cities" out.kmz
    triwarp -q -overwrite -nln p -limit 3 "$cities" out.kmz
    same "$(feature_count out.kmz)" 3
    triwarp -q -nlt NONE -nln p "$cities" out.xlsx
    triwarp -q -nlt NONE -nln q -update "$cities" out.xlsx
    mkdir docProps && echo '<Properties><Application>Calc</Application></Properties>' >docProps/app.xml
    zip -qm out.xlsx docProps/app.xml
    refuses 1 formulas -nlt NONE -nln r -update "$cities" out.xlsx
}

@test "the last feature can be skipped, and one of no length is still clipped" {
    shapes in.gpkg 'LINESTRING(0 0,1 1)' 'LINESTRING(3 3,3 3)'
    triwarp -q -clipsrc 0 0 2 2 in.gpkg out.gpkg
    same "$(feature_count out.gpkg)" 1
    triwarp -q -fid 2 in.gpkg second.gpkg
    same "$(triwarp -q -json -append -preserve_fid -skipfailures in.gpkg second.gpkg 2>/dev/null | jq -c '[.written, .skipped]')" '[1,1]'
}

@test "a route keeps a vertex that differs only in M" {
    shapes in.gpkg 'LINESTRING M (8 50 1,8 50 2,8.001 50 5)'
    triwarp -q -t_srs EPSG:4087 in.gpkg out.gpkg
    near "$(ogrinfo -al -q out.gpkg | grep LINESTRING | tr -cs '0-9.' ' ' | awk '{ print NF, $3, $6, $9 }')" '9 1 2 5' 0
}

@test "an archive that is cut short is an error" {
    { echo x,y,n && seq -f 1,2,name%g 5000; } | gzip | head -c 5000 >cut.csv.gz
    refuses 1 'cut short' cut.csv.gz out.gpkg
}

@test "archives are read and written" {
    triwarp -q "$cities" cities.geojson.gz
    triwarp -q cities.geojson.gz cities.csv.gz
    same "$(zcat cities.csv.gz | wc -l)" 244
    refuses 2 '.shp.zip' "$cities" "$land" both.zip
    triwarp -q -t_srs chamb:africa "$cities" "$land" both.shp.zip
    triwarp -q -t_srs EPSG:4326 -layer ne_110m_cities -where "name = 'Cairo'" both.shp.zip back.gpkg
    near "$(coordinates back.gpkg)" "$(coordinates "$cities" -where "name = 'Cairo'")" 1e-8
    same "$(echo ./*)" './back.gpkg ./both.shp.zip ./cities.csv.gz ./cities.csv.prj ./cities.geojson.gz'
}

@test "each layer of a file geodatabase keeps its own projection" {
    points in.csv '20 40'
    for name in mattri:africa chamb:europe EPSG:3035; do
        triwarp -q -update -t_srs "$name" -nln "${name%:*}" in.csv maps.gdb
    done
    triwarp -q -t_srs EPSG:4326 -nln all maps.gdb back.gpkg
    near "$(coordinates back.gpkg)" '20 40 20 40 20 40' 1e-7
}

@test "vector tiles are made in EPSG:3857" {
    triwarp -q -t_srs EPSG:3857 -dsco MAXZOOM=0 "$cities" out.mbtiles
    near "$(coordinates out.mbtiles -where "name = 'Cairo'" -t_srs EPSG:4326)" '31.25 30.05' 0.1
    refuses 1 'EPSG:3857' -t_srs mattri:africa "$cities" own.mbtiles
}

@test "every format puts a point back in place, or says at the time what is lost" {
    points in.csv '20 40' '21 41'
    ogr2ogr -a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -select name in.gpkg in.csv
    local placed=0
    for format in GPKG:gpkg SQLite:sqlite GML:gml 'MapInfo File:tab' 'MapInfo File:mif' OGR_GMT:gmt DXF:dxf DGN:dgn \
        JML:jml XLSX:xlsx ODS:ods LIBKML:kmz KML:kml GPX:gpx GeoRSS:xml GeoJSONSeq:geojsonl OpenFileGDB:gdb netCDF:nc \
        PCIDSK:pix MapML:mapml PDF:pdf VDV:x10 Geoconcept:gxt PDS4:lblx FITS:fits Selafin:slf; do
        for target in EPSG:4326 EPSG:3035 chamb:europe; do
            rm -rf out.*
            said=$(triwarp -q -t_srs "$target" -f "${format%:*}" in.gpkg "out.${format#*:}" 2>&1) || { has "$said" 'triwarp: ' && continue; }
            grep -qE 'cannot record|no place for geometry|another CRS|does not keep|gives back only|unchecked|only triwarp' <<<"$said" && continue
            echo "$format $target"
            near "$(coordinates "out.${format#*:}" -t_srs EPSG:4326 -dim XY -limit 1 | cut -d ' ' -f 1-3)" '20 40' 1e-5
            placed=$((placed + 1))
        done
    done
    ((placed > 20))
}

@test "operands in ogr2ogr's order are pointed out" {
    ogr2ogr in.shp "$cities"
    refuses 1 'destination comes last' out.gpkg in.shp
    ogr2ogr out.gpkg in.shp
    refuses 1 'destination comes last' out.gpkg in.shp
    refuses 2 'destination comes last' -f GPKG -append out.gpkg in.shp
}

@test "every option of GDAL's programs is taken, or refused with a reason" {
    for name in $({ ogr2ogr --help; gdalwarp --help; } 2>&1 | grep -oE '[[| ]-[a-zA-Z_]+' | cut -c 2- | sort -u); do
        grep -qE -- "^\| \`([^|]*[ \`])?${name}[ ,\`]" "$root/docs/options.md" "$root/docs/gdal.md" || { echo "$name" && false; }
    done
    refuses 2 'does not support' -gcp 0 0 1 1 "$cities" out.gpkg
}
