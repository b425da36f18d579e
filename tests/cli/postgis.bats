#!/usr/bin/env bats
# PostGIS as a source and a destination.
# shellcheck disable=SC2154
load common
load postgres

setup_file() {
    start_postgres
}

teardown_file() {
    stop_postgres
}

@test "PostGIS places a table in our own projection, and triwarp reads it back exactly" {
    points in.csv '20 5' '-17 14' '57 -20' '120 40'
    triwarp -q -t_srs mattri:africa -nln own in.csv PG:dbname=gis
    near "$(sql 'SELECT ST_X(g), ST_Y(g) FROM (SELECT ST_Transform(wkb_geometry, 4326) g FROM own WHERE ogc_fid < 4) t' | tr '|\n' '  ')" \
        '20 5 -17 14 57 -20' 9e-6
    triwarp -q -t_srs mattri:africa -nln own -append in.csv postgresql:///gis
    triwarp -q -t_srs EPSG:4326 -layer own -where 'ogc_fid > 4' postgresql:///gis back.gpkg
    near "$(coordinates back.gpkg)" '20 5 -17 14 57 -20 120 40' 1e-8
}

@test "-overwrite replaces one table, whatever its schema and name" {
    sql 'CREATE SCHEMA maps; CREATE TABLE maps.keep AS SELECT 1 AS one'
    for name in maps.Towns my-layer 'a "quoted" name; --'; do
        triwarp -q -overwrite -nln "$name" "$cities" PG:dbname=gis
        triwarp -q -overwrite -nln "$name" -limit 5 "$cities" PG:dbname=gis
    done
    triwarp -q -overwrite -lco SCHEMA=maps -nln Towns -limit 4 "$cities" PG:dbname=gis
    same "$(sql 'SELECT (SELECT count(*) FROM maps.towns), (SELECT count(*) FROM my_layer), one FROM maps.keep')" '4|5|1'
    same "$(sql 'SELECT count(*) FROM "a ""quoted"" name; __"')" 5
    refuses 1 'already has a layer' -nln my-layer "$cities" PG:dbname=gis
    triwarp -q -layer maps.towns PG:dbname=gis out.fgb
    same "$(feature_count out.fgb)" 4
}

@test "-skipfailures stores all that the table accepts, and without it nothing is stored" {
    sql "CREATE TABLE picky (ogc_fid serial PRIMARY KEY, name varchar CHECK (name <> 'Lima'), wkb_geometry geometry(Point, 3857))"
    job=(-t_srs EPSG:3857 -append -nln picky "$cities" PG:dbname=gis)
    refuses 1 'check constraint' "${job[@]}"
    same "$(sql 'SELECT count(*) FROM picky')" 0
    same "$(triwarp -q -json -skipfailures "${job[@]}" 2>/dev/null | jq -c '[.written, .skipped]')" '[242,1]'
    same "$(sql 'SELECT count(*) FROM picky')" 242
}

@test "a failed job leaves the old table, also one that would read it" {
    triwarp -q -nln old -limit 7 "$cities" PG:dbname=gis
    cp "${land%shp}"* .
    truncate -s 50000 ne_110m_land.shp
    run -1 triwarp -overwrite -nln old -nlt MULTIPOLYGON ne_110m_land.shp PG:dbname=gis
    run -1 triwarp -overwrite -t_srs EPSG:3857 -layer old postgresql:///gis PG:dbname=gis
    same "$(sql 'SELECT count(*) FROM old')" 7
}

@test "-upsert replaces rows, and lists stay lists" {
    feature() { printf '{"type": "Feature", "id": %s, "properties": {"tags": %s}, "geometry": {"type": "Point", "coordinates": [1, 2]}}\n' "$@"; }
    feature 5 '["a", "b"]' >one.geojson
    triwarp -q -preserve_fid -nln tagged one.geojson PG:dbname=gis
    same "$(sql 'SELECT ogc_fid, tags[2] FROM tagged')" '5|b'
    feature 5 '["c", "d"]' >two.geojson
    triwarp -q -upsert -preserve_fid -nln tagged two.geojson PG:dbname=gis
    same "$(sql 'SELECT ogc_fid, tags[2] FROM tagged')" '5|d'
}

@test "a password is never shown" {
    for destination in 'PG:dbname=none password=s3cret' 'postgresql://postgres:s3cret@/none'; do
        run -1 triwarp "$cities" "$destination"
        [[ $output == *none* && $output != *s3cret* ]]
    done
    refuses 2 '.pgpass' -sql 'SELECT 1 AS one' 'PG:dbname=gis password=s3cret' out.twv
}
