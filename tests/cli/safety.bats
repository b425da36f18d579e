#!/usr/bin/env bats
# The promises of docs/safety.md, case by case. tests/unit/output tries them at random.
# shellcheck disable=SC2154
load common

mercator=(-q -t_srs EPSG:3857)

layers() {
    ogrinfo -q -nogeomtype "$1" | sed 's/^[0-9]*: //; s/^Layer: //' | sort | paste -sd ' '
}

@test "a sidecar that another dataset uses is never changed or added" {
    ogr2ogr in.shp "$cities"
    refuses 1 'in.csv would replace in.prj, which in.shp uses; choose another name, such as in_2.csv' \
        -overwrite "${mercator[@]}" in.shp in.csv
    points spots.csv '10 20'
    refuses 1 'spots.prj, which spots.csv would then use' "${mercator[@]}" in.shp spots.shp
    printf 'name,size\na,1\n' >table.csv
    triwarp "${mercator[@]}" in.shp table.shp
}

@test "the files that a job reads are never replaced" {
    mkdir folder
    ogr2ogr folder/in.shp "$cities"
    refuses 1 folder/in -overwrite "${mercator[@]}" folder/in.shp folder
    triwarp -overwrite "${mercator[@]}" -nln other folder/in.shp folder
    same "$(layers folder)" 'in other'
    gdalsrsinfo --single-line -o wkt1 EPSG:3035 >map.prj
    refuses 1 'map.prj, which the job reads' -overwrite -t_srs map.prj "$cities" map.shp
    echo '-t_srs EPSG:3857' >words.cpg
    refuses 1 'words.cpg, which the job reads' -overwrite --optfile words.cpg "$cities" words.shp
    gdal_translate -q -outsize 36 18 "$relief" tile.tif
    gdalbuildvrt -q inner.vrt tile.tif
    gdalbuildvrt -q outer.vrt inner.vrt
    refuses 1 'both a source and the destination' -overwrite "${mercator[@]}" outer.vrt tile.tif
    triwarp -overwrite "${mercator[@]}" -ts 20 0 -of GTiff "$relief" inner.vrt
    [[ -e tile.tif ]]
}

@test "a leftover sidecar needs -overwrite, and then goes" {
    echo '<PAMDataset><SRS>EPSG:4326</SRS></PAMDataset>' >out.tif.aux.xml
    refuses 1 'existing out.tif.aux.xml' "${mercator[@]}" -ts 20 0 "$relief" out.tif
    triwarp -overwrite "${mercator[@]}" -ts 20 0 "$relief" out.tif
    same "$(ls -A)" out.tif
}

@test "-overwrite replaces one layer of any container" {
    export OGR_XLSX_HEADERS=FORCE
    for name in all.gpkg all.sqlite all.gdb all.xlsx all all.shp.zip; do
        ogr2ogr "$name" "$cities" -nln a -limit 2
        ogr2ogr -update "$name" "$cities" -nln b -limit 3
        triwarp -overwrite "${mercator[@]}" -nln a -where "name = 'Lima'" "$cities" "$name"
        same "$name $(layers "$name")" "$name a b"
        same "$(ogrinfo -so "$name" a b | sed -n 's/^Feature Count: //p' | paste -sd ' ')" '1 3'
    done
}

@test "-overwrite replaces one raster table of a GeoPackage" {
    ogr2ogr all.gpkg "$cities" -nln towns
    for job in 'all 30' 'other 40' 'all 50'; do
        triwarp -overwrite "${mercator[@]}" -co "RASTER_TABLE=${job% *}" -ts "${job#* }" 0 "$relief" all.gpkg
    done
    has "$(gdalinfo GPKG:all.gpkg:all)" 'Size is 50,'
    has "$(gdalinfo GPKG:all.gpkg:other)" 'Size is 40,'
    same "$(feature_count all.gpkg)" 243
    refuses 1 'vector layer towns' -overwrite "${mercator[@]}" -co RASTER_TABLE=towns -ts 9 0 "$relief" all.gpkg
    triwarp "${mercator[@]}" -ts 9 0 "$relief" one.png
    refuses 2 'cannot add a raster' "${mercator[@]}" -ts 9 0 -co APPEND_SUBDATASET=YES "$relief" one.png
}

@test "-overwrite spares a stranger's file in a Zarr folder" {
    triwarp "${mercator[@]}" -ts 30 0 "$relief" out.zarr
    echo mine >out.zarr/notes.txt
    gdal_translate -q -b 1 -outsize 36 18 "$relief" grey.tif
    triwarp -overwrite "${mercator[@]}" -ts 20 0 grey.tif out.zarr
    triwarp "${mercator[@]}" -ts 20 0 grey.tif ../out.zarr
    same "$(diff -r out.zarr ../out.zarr)" 'Only in out.zarr: notes.txt'
}

@test "-append keeps modes and follows links" {
    mkdir real
    for name in x.shp x.tab x.geojson x.gpkg; do
        triwarp "${mercator[@]}" -nln x "$cities" "real/$name"
        chmod 600 real/*
        ln -s real/* .
        triwarp -append "${mercator[@]}" -nln x "$cities" "$name"
        same "$(feature_count "real/$name") $(stat -c %a real/* | sort -u)" '486 600'
        same "$(find . -maxdepth 1 -type f)" ''
        rm ./x.* real/*
    done
}

@test "archives get whole datasets, and keep their other members" {
    echo mine >notes.txt
    zip -q all.zip notes.txt
    triwarp "${mercator[@]}" "$cities" /vsizip/all.zip/x.gdb
    triwarp "${mercator[@]}" "$land" /vsizip/all.zip/y.shp
    refuses 1 -overwrite "${mercator[@]}" "$cities" /vsizip/all.zip/y.shp
    triwarp -overwrite "${mercator[@]}" "$cities" /vsizip/all.zip/y.shp
    same "$(feature_count /vsizip/all.zip/x.gdb) $(feature_count /vsizip/all.zip/y.shp)" '243 243'
    same "$(unzip -p all.zip notes.txt) $(unzip -Z1 all.zip | sort | uniq -d)" 'mine '
    triwarp "${mercator[@]}" "$cities" y.csv.gz
    triwarp -append "${mercator[@]}" "$cities" y.csv.gz
    same "$(zcat y.csv.gz | wc -l) $(gdalsrsinfo -o epsg y.csv.prj | xargs)" '487 EPSG:3857'
    triwarp "${mercator[@]}" "$cities" y.xlsx
    same "$(feature_count y.xlsx --config OGR_XLSX_HEADERS FORCE)" 243
    (ulimit -f 100 && refuses 1 'too large' "${mercator[@]}" "$countries" /vsizip/all.zip/z.geojson)
}

@test "no output holds the staging path" {
    for job in 'ENVI a.img' 'netCDF b.nc' 'PCIDSK c.pix' 'HDF4Image d.hdf'; do
        triwarp "${mercator[@]}" -ts 30 0 -of "${job% *}" "$relief" "${job#* }"
        has "$(gdalinfo "${job#* }")" 30
    done
    triwarp "${mercator[@]}" "$cities" e.nc
    run -1 grep -rlF -e "$PWD" -e .triwarp -e /./. .
}

@test "files are synced, then renamed, and then the folder is synced" {
    ASAN_OPTIONS=detect_leaks=0 strace -f -y -o ../calls -e trace=fsync,rename,renameat2 triwarp "${mercator[@]}" "$cities" x.csv
    same "$(sed -En "s|.*(fsync)\(.*/([^/]*)>\).*|\1 \2|p; s|.*(rename).*\"(x\.[a-z]*)\".*|\1 \2|p" ../calls | paste -sd ,)" \
        'fsync x.prj,fsync x.csv,rename x.prj,rename x.csv,fsync work'
}

@test "GDAL's other ways of reading a GeoTIFF give the same pixels" {
    gdal_translate -q -outsize 400 200 "$relief" in.tif
    triwarp "${mercator[@]}" in.tif usual.tif
    for option in GTIFF_DIRECT_IO GTIFF_VIRTUAL_MEM_IO GTIFF_USE_MMAP VSI_CACHE GDAL_FORCE_CACHING; do
        triwarp --config "$option" YES "${mercator[@]}" in.tif "$option.tif"
        same "$(checksums "$option.tif")" "$(checksums usual.tif)"
    done
}

@test "a sync that fails while a large file is written fails the job" {
    triwarp "${mercator[@]}" -ts 30 0 "$relief" x.tif
    before=$(snapshot)
    ASAN_OPTIONS=detect_leaks=0 run -1 strace -f -o /dev/null -e trace=fdatasync -e inject=fdatasync:error=EIO \
        triwarp -overwrite "${mercator[@]}" -ts 2000 2000 "$relief" x.tif
    has "$output" 'Input/output error'
    same "$(snapshot)" "$before"
}

@test "without locks, a job leaves another's staging folder alone" {
    mkdir -p .x.fgb.triwarp/new
    echo busy >.x.fgb.triwarp/new/x.fgb
    ASAN_OPTIONS=detect_leaks=0 strace -f -o /dev/null -e trace=flock -e inject=flock:error=ENOLCK \
        triwarp "${mercator[@]}" "$cities" x.fgb
    same "$(feature_count x.fgb) $(cat .x.fgb.triwarp/new/x.fgb)" '243 busy'
    run -1 flock .x.fgb.triwarp triwarp -overwrite "${mercator[@]}" "$land" x.fgb
    has "$output" 'another job is writing x.fgb'
    triwarp -overwrite "${mercator[@]}" "$land" x.fgb
    same "$(ls -A)" x.fgb
}

@test "a job that is killed between two renames is undone by the next" {
    triwarp "${mercator[@]}" "$cities" x.shp
    ASAN_OPTIONS=detect_leaks=0 run -137 strace -f -o /dev/null -e trace=/rename -e inject=/rename:signal=KILL:when=5 \
        triwarp -append "${mercator[@]}" "$cities" x.shp
    # The .dbf is new and the .shp is old.
    same "$(od -An -tu4 -j4 -N4 x.dbf | xargs) $(stat -c %s x.shp)" "486 $((100 + 243 * 28))"
    triwarp -append "${mercator[@]}" -where "name = 'Lima'" "$cities" x.shp
    same "$(feature_count x.shp) $(ogrinfo -al -q x.shp -fid 243 | grep -c Lima)" '244 1'
    [[ ! -e .x.shp.triwarp ]]
}
