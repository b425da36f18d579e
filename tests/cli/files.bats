#!/usr/bin/env bats
# Files as people really have them, and losing none of them.
# shellcheck disable=SC2154
load common

copy_shapefile() {
    local part
    for part in shp shx dbf prj; do
        cp "${1%.shp}.$part" "$2.$part"
    done
}

@test "without a CRS, degrees are assumed and metres refused" {
    copy_shapefile "$land" bare
    rm bare.prj
    run -0 triwarp -t_srs EPSG:3857 bare.shp metres.shp
    has "$output" 'WGS 84'
    rm metres.prj
    refuses 1 -s_srs -t_srs mattri:africa metres.shp out.shp
}

@test "pictures are placed by a world file, or taken as the globe" {
    triwarp -t_srs chamb:africa -ts 200 0 "$relief" expected.tif
    gdal_translate -q --config GDAL_PAM_ENABLED NO -co WORLDFILE=YES "$relief" in.png
    triwarp -t_srs chamb:africa -ts 200 0 in.png placed.tif
    rm in.wld
    run -0 triwarp -t_srs chamb:africa -ts 200 0 in.png guessed.tif
    has "$output" 'whole globe'
    same "$(checksums placed.tif)" "$(checksums expected.tif)"
    same "$(checksums guessed.tif)" "$(checksums expected.tif)"
}

@test "axis order does not move a point" {
    points in.csv '25 60'
    expected=$(triwarp coords -t_srs mattri:europe <<<'25 60')
    for crs in EPSG:4326 OGC:CRS84 EPSG:3879; do
        ogr2ogr -overwrite -s_srs EPSG:4326 -t_srs "$crs" in.gpkg in.csv -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat
        triwarp -q -overwrite -t_srs mattri:europe in.gpkg out.gpkg
        near "$(coordinates out.gpkg)" "$expected" 0.01
    done
}

@test "zipped, upper-case and oddly named shapefiles are read" {
    mkdir 'dé jà'
    for part in shp shx dbf prj; do
        cp "${land%.shp}.$part" "dé jà/LAND.${part^^}"
    done
    zip -qjr land.zip 'dé jà'
    for source in 'dé jà/LAND.SHP' land.zip /vsizip/land.zip/LAND.SHP; do
        triwarp -q -overwrite -t_srs mix:eckert5 "$source" 'dé jà/out put.shp'
        same "$(feature_count 'dé jà/out put.shp')" 127
    done
}

@test "names arrive intact, in UTF-8" {
    printf 'lon,lat,name\n1,1,Côte\n2,2,Łódź\n3,3,東京\n' >in.csv
    triwarp -q -t_srs mattri:africa in.csv out.shp
    same "$(cat out.cpg)" UTF-8
    same "$(ogrinfo -al -q out.shp | sed -n 's/.*name (String) = //p' | paste -sd ' ')" 'Côte Łódź 東京'
    printf 'lon,lat,name\n1,1,Côte €\n' >in.csv
    ogr2ogr -a_srs EPSG:4326 old.shp in.csv -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -lco ENCODING=CP1252
    for round in with without; do
        triwarp -q -t_srs mattri:africa old.shp "$round.gpkg"
        has "$(ogrinfo -al -q "$round.gpkg")" 'Côte €'
        rm -f old.cpg
    done
}

@test "points from a spreadsheet are read" {
    expected=$(triwarp coords -t_srs mattri:africa <<<'20.5 -3.25')
    printf 'My places\r\n\r\nName;LAT;Longitude\r\n"A; b";-3,25;20,5\r\n' | iconv -t UTF-16 >one.csv
    printf '\xef\xbb\xbflng\tlat\n20°30′E\t3°15′S\n' >two.csv
    for source in one.csv two.csv; do
        triwarp -q -overwrite -t_srs mattri:africa -nln out "$source" out.gpkg
        near "$(coordinates out.gpkg)" "$expected" 0.001
    done
    printf 'lon,lat,name\n1,1,Сало\n' | iconv -t CP1251 >legacy.csv
    has "$(triwarp -overwrite -t_srs mattri:africa legacy.csv out.gpkg 2>&1)" 'line 2 of legacy.csv is not UTF-8'
    triwarp -q -overwrite -t_srs mattri:africa -oo ENCODING=CP1251 legacy.csv out.gpkg
    has "$(ogrinfo -al -q out.gpkg)" 'Сало'
    printf 'x,y,z\n1,1,5\n2,1,6\n1,2,7\n2,2,8\n' >grid.csv
    triwarp -q -t_srs mattri:africa grid.csv grid.gpkg
    same "$(feature_count grid.gpkg)" 4
    points broken.csv '10 20' '#N/A 30'
    refuses 1 'line 3' -t_srs mattri:africa broken.csv other.gpkg
    points swapped.csv '10 20' '30 120'
    refuses 1 'line 3' -t_srs mattri:africa swapped.csv other.gpkg
}

@test "a destination is replaced only with -overwrite, and with its sidecars" {
    triwarp -t_srs mattri:africa -ts 300 0 "$relief" out.tif
    gdaladdo -q -ro out.tif 2
    copy_shapefile "$land" out
    ogrinfo -q out.shp -sql 'CREATE SPATIAL INDEX ON out'
    refuses 1 -overwrite -t_srs EPSG:3857 "$relief" out.tif
    refuses 1 -overwrite -t_srs EPSG:3857 "$land" out.shp
    triwarp -overwrite -t_srs EPSG:3857 -ts 100 0 "$relief" out.tif
    triwarp -q -overwrite -t_srs EPSG:3857 "$cities" out.shp
    same "$(find . -mindepth 1 | sort | paste -sd ' ')" './out.cpg ./out.dbf ./out.prj ./out.shp ./out.shx ./out.tif'
}

@test "the source cannot be the destination" {
    copy_shapefile "$land" in
    refuses 1 'both a source and the destination' -overwrite -t_srs mattri:africa in.shp ./in.shp
}

@test "a truncated source fails and spoils nothing" {
    triwarp -q -t_srs mix:eckert5 "$cities" out.gpkg
    for part in shp dbf; do
        copy_shapefile "$countries" in
        truncate -s 30000 "in.$part"
        refuses 1 in.shp -overwrite -t_srs mix:eckert5 in.shp out.gpkg
        run -1 triwarp -update -t_srs mix:eckert5 in.shp out.gpkg
        same "$(feature_count out.gpkg)" 243
        triwarp -q -overwrite -t_srs mix:eckert5 "$cities" out.gpkg
    done
    for name in in.tif in.png in.jpg; do
        gdal_translate -q "$relief" "$name"
        truncate -s 100000 "$name"
        refuses 1 "$name" -t_srs mix:eckert5 "$name" out.tif
    done
}

@test "a failing write fails and spoils nothing" {
    for name in out.tif out.png out.shp out.gpkg out.fgb out.geojson; do
        source=$countries
        [[ $name == *.tif || $name == *.png ]] && source=$relief
        echo old >"$name"
        (ulimit -f 100 && refuses 1 "$name" -overwrite -t_srs mix:eckert5 "$source" "$name")
    done
    (ulimit -f 50 && refuses 1 out.pdf sheet -t_srs mix:eckert5 "$countries" out.pdf)
}

@test "a signal leaves the old destination, and no partial one" {
    echo old >out.tif
    for signal in KILL INT TERM; do
        triwarp -overwrite -t_srs chamb:africa -r lanczos -ts 40000 0 -co COMPRESS=ZSTD "$relief" out.tif 3>&- &
        until compgen -G "/proc/$!/fd/*" | xargs readlink | grep -q out.tif; do sleep 0.05; done
        kill -s "$signal" $!
        status=0 && wait $! || status=$?
        same "$(kill -l "$status")" "$signal"
        same "$(cat out.tif)$(ls)" oldout.tif
    done
    same "$(ls -A)" out.tif
}

@test "a long job shows progress on a terminal only" {
    job="triwarp -overwrite -t_srs chamb:africa -r lanczos -j 1 '$relief' out.tif"
    has "$(script -qec "$job" /dev/null)" '%'
    same "$(eval "$job" 2>&1)" ''
}
