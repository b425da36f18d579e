#!/usr/bin/env bats
# Views, opened by other programs through the plug-in.
# shellcheck disable=SC2154
load common

setup_file() {
    export GDAL_DRIVER_PATH=${TRIWARP_BUILD:-$BATS_TEST_DIRNAME/../../build}/plugins
}

# usage: view FILE SOURCE [OPTION...]
view() {
    jq -n --arg source "$2" '{format: 1, options: $ARGS.positional, sources: [$source]}' --args -- "${@:3}" >"$1"
}

# usage: unopened FILE PART
unopened() {
    run -1 gdalinfo "$1"
    has "$output" "$2"
}

@test "gdal_translate and ogr2ogr copy what triwarp writes" {
    triwarp -t_srs chamb:africa -r cubic -ts 300 0 "$relief" ours.tif
    gdal_translate -q "TRIWARP:-t_srs chamb:africa -r cubic -ts 300 0 \"$relief\"" theirs.tif
    same "$(checksums theirs.tif)" "$(checksums ours.tif)"
    triwarp -q -t_srs mattri:africa -where "continent <> 'Asia'" "$countries" ours.gpkg
    triwarp -t_srs mattri:africa -where "continent <> 'Asia'" "$countries" view.twv
    ogr2ogr theirs.gpkg view.twv
    same "$(coordinates theirs.gpkg)" "$(coordinates ours.gpkg)"
    near "$(coordinates "TRIWARP:-t_srs mattri:africa \"$cities\"" -where "name = 'Cairo'" -t_srs EPSG:4326)" \
        "$(coordinates "$cities" -where "name = 'Cairo'")" 9e-6
}

@test "Python's GDAL and rasterio read views" {
    triwarp -t_srs chamb:africa -ts 600 0 "$relief" whole.tif
    triwarp -t_srs chamb:africa -ts 600 0 "$relief" raster.twv
    /usr/bin/python3 - "$cities" <<'PYTHON'
import sys
import rasterio
from osgeo import gdal, ogr

gdal.UseExceptions()
ogr.UseExceptions()
expected = gdal.Open("whole.tif").ReadAsArray(100, 200, 300, 150)
assert expected.any()
assert (gdal.Open("raster.twv").ReadAsArray(100, 200, 300, 150) == expected).all()
with rasterio.open("raster.twv") as view, rasterio.open("whole.tif") as whole:
    assert (view.read(window=((200, 350), (100, 400))) == expected).all()
    assert (view.read_masks(1) == whole.read_masks(1)).all()
    assert view.transform == whole.transform
dataset = ogr.Open(f'TRIWARP:-t_srs EPSG:3857 "{sys.argv[1]}"')
layer = dataset.GetLayer()
layer.SetSpatialFilterRect(3.4e6, 3.4e6, 3.6e6, 3.6e6)
assert [feature["name"] for feature in layer] == ["Cairo"]
PYTHON
}

@test "the paths of a .twv count from its folder, and opening it changes nothing" {
    mkdir -p project/data project/maps
    ogr2ogr project/data/cities.gml "$cities"
    rm project/data/cities.xsd
    ogr2ogr project/data/egypt.shp "$countries" -where "name = 'Egypt'" -select name
    (cd project/data && zip -qm egypt.zip egypt.* && gdalsrsinfo -o wkt1 EPSG:3857 >map.prj)
    (cd project && triwarp -t_srs data/map.prj -cutline /vsizip/data/egypt.zip/egypt.shp data/cities.gml maps/cairo.twv)
    mv project moved
    ln -s moved/maps/cairo.twv link.twv
    before=$(snapshot)
    same "$(feature_count moved/maps/cairo.twv) $(feature_count link.twv)" '1 1'
    same "$(snapshot)" "$before"
    refuses 1 'source' -overwrite link.twv moved/data/cities.gml
    rm moved/data/map.prj
    unopened link.twv 'data/map.prj'
}

@test "a filter on a view of a query can be changed and cleared" {
    ogr2ogr -nln t in.gpkg "$cities"
    /usr/bin/python3 - <<'PYTHON'
from osgeo import gdal

view = gdal.OpenEx('TRIWARP:-t_srs EPSG:3857 -sql "SELECT * FROM t" in.gpkg')
layer = view.GetLayer()
for where, count in ("fid < 20", 19), ("fid > 1000", 0), ("fid > 200", 43), (None, 243):
    layer.SetAttributeFilter(where)
    assert sum(1 for feature in layer) == count, where
layer.SetSpatialFilterRect(0, 0, 1e6, 1e6)
assert 0 < sum(1 for feature in layer) < 20
layer.SetSpatialFilter(None)
assert sum(1 for feature in layer) == 243
PYTHON
}

@test "a damaged, newer or self-referring view says so" {
    echo '{"format": 1, "sources": ["a' >cut.twv
    unopened cut.twv 'damaged'
    echo '{"format": 2, "layers": []}' >newer.twv
    unopened newer.twv 'install a newer triwarp'
    echo '{"format": 1, "source": ["a.shp"]}' >typo.twv
    unopened typo.twv 'did you mean "sources"'
    view short.twv a.shp -t_srs
    unopened short.twv '-t_srs needs'
    view self.twv self.twv
    unopened self.twv 'among its own sources'
    gdal_translate -q -outsize 36 18 "$relief" small.tif
    gdal_translate -q -of VRT small.tif between.vrt
    sed -i 's/small.tif/circle.twv/' between.vrt
    view circle.twv between.vrt
    unopened circle.twv 'among its own sources'
}

@test "views nest eight deep" {
    view 1.twv "$cities" -limit 3
    for depth in {2..9}; do
        view "$depth.twv" "$((depth - 1)).twv"
    done
    same "$(feature_count 8.twv)" 3
    unopened 9.twv 'more than 8 deep'
}

@test "a view takes nothing that would change a file or a setting" {
    ogr2ogr cities.shp "$cities"
    view config.twv cities.shp --config CPL_TMPDIR .
    unopened config.twv 'does not take --config'
    view index.twv cities.shp -sql 'CREATE INDEX ON cities USING name'
    unopened index.twv 'one SELECT'
    refuses 2 'does not take -lco' -lco FID=id cities.shp out.twv
    run -1 ogr2ogr -append "TRIWARP:cities.shp" "$cities"
}

@test "a view reads a Shapefile's encoding also where recoding is off, as in QGIS" {
    printf 'name,WKT\nМосква,POINT(37 55)\n' >in.csv
    ogr2ogr -a_srs EPSG:4326 -lco ENCODING=CP1251 in.shp in.csv
    has "$(ogrinfo --config SHAPE_ENCODING '' -al -q 'TRIWARP:in.shp')" 'Москва'
}
