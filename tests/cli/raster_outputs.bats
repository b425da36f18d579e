#!/usr/bin/env bats
# Raster destinations, as GDAL's own programs read them.
# shellcheck disable=SC2154
load common

# One band over Africa, whose pixels hold their own longitudes.
longitudes() {
    awk 'BEGIN {
        print "ncols 30\nnrows 30\nxllcorner 0\nyllcorner -10\ncellsize 1\nNODATA_value -999"
        for (row = 0; row < 30; row++) { for (x = 0.5; x < 30; x++) printf "%g ", x; print "" }
    }' >in.asc
    gdal_translate -q -a_srs EPSG:4326 in.asc in.tif
}

# usage: translate_view ARGUMENT...; a plug-in built with a sanitizer needs its library loaded first.
translate_view() {
    local sanitizer
    sanitizer=$(ldd "$build/plugins/gdal_TRIWARP.so" | awk '/lib[at]san/ { print $3 }')
    timeout 200 env GDAL_DRIVER_PATH="$build/plugins" LD_PRELOAD="$sanitizer" ASAN_OPTIONS=detect_leaks=0 \
        gdal_translate -q "$@"
}

# usage: is_placed RASTER
is_placed() {
    near "$(printf '5.5 12\n24.5 -7\n' | gdallocationinfo -valonly -b 1 -wgs84 "$1" | paste -sd ' ')" '5.5 24.5' 0.01
}

@test "a GeoTIFF or COG without its sidecar is still placed" {
    longitudes
    mkdir alone
    for options in '' '-co TILED=NO -co BIGTIFF=YES -co ENDIANNESS=BIG' '-of COG -co BLOCKSIZE=128'; do
        # shellcheck disable=SC2086
        triwarp -q -overwrite -t_srs chamb:africa -ts 300 0 $options in.tif out.tif
        cp out.tif alone
        is_placed alone/out.tif
    done
    has "$(gdalinfo alone/out.tif)" 'LAYOUT=COG'
    # The directories of a COG come before all its tiles.
    /usr/bin/python3 -m osgeo_utils.samples.validate_cloud_optimized_geotiff -q alone/out.tif
    # The sidecar has the longer CRS.
    (($(gdalsrsinfo -o proj4 out.tif | wc -c) > $(gdalsrsinfo -o proj4 alone/out.tif | wc -c)))
}

@test "a CRS of PROJ's that GeoTIFF has no code for travels inside too" {
    longitudes
    triwarp -q -t_srs '+proj=bertin1953 +R=6371000' -ts 30 0 in.tif out.tif
    has "$(gdalsrsinfo --config GDAL_PAM_ENABLED NO -o proj4 out.tif)" bertin1953
}

@test "other formats read back in place, in GDAL and in triwarp" {
    longitudes
    for format in netCDF:nc ENVI:dat EHdr:bil AAIGrid:grd ERS:ers GPKG:gpkg; do
        run -0 triwarp -q -t_srs mattri:africa -tr 20000 20000 -of "${format%:*}" in.tif "${format%:*}.${format#*:}"
        same "$output" ''
        is_placed "${format%:*}.${format#*:}"
    done
    triwarp -q -t_srs mattri:africa -tr 20000 20000 in.tif out.zarr
    for name in netCDF.nc ENVI.dat out.zarr; do
        triwarp -q -overwrite -t_srs EPSG:4326 "$name" back.tif
        is_placed back.tif
    done
}

@test "a format that loses the CRS or the mask says so" {
    longitudes
    run -0 triwarp -q -t_srs mattri:africa -ts 30 0 in.tif out.img
    has "$output" 'HFA does not keep this CRS'
    run -0 triwarp -q -t_srs EPSG:3857 -ts 30 0 in.tif out.xyz
    has "$output" 'does not keep which pixels have no value'
    has "$(triwarp -q -t_srs EPSG:3857 -ts 30 0 -ot Byte -dstnodata 0 -of PNG in.tif - 2>&1 >out.png)" 'not georeferenced'
    refuses 2 'service or database' -t_srs EPSG:3857 -of WMS in.tif out.xml
}

@test "a netCDF series keeps its variable and its time axis" {
    longitudes
    gdal_translate -q -b 1 -b 1 -of VRT -mo 'NETCDF_DIM_EXTRA={time}' -mo 'NETCDF_DIM_time_DEF={2,6}' \
        -mo 'NETCDF_DIM_time_VALUES={0,31}' -mo 'time#units=days since 2000-01-01' in.tif in.vrt
    sed -i 's|<VRTRasterBand[^>]*>|&<Metadata><MDI key="NETCDF_VARNAME">tas</MDI><MDI key="units">K</MDI></Metadata>|' in.vrt
    gdal_translate -q in.vrt in.nc
    for target in EPSG:3857 chamb:africa; do
        triwarp -q -overwrite -t_srs "$target" -ts 100 0 in.nc out.nc
        same "$(gdalmdiminfo -detailed out.nc | jq -c '.arrays | [.tas.dimensions, .tas.unit, .time.unit, .time.values]')" \
            '[["/time","/y","/x"],"K","days since 2000-01-01",[0,31]]'
        is_placed out.nc
    done
}

@test "APPEND_SUBDATASET adds a page or a table, and -overwrite replaces one table" {
    longitudes
    for name in out.tif out.gpkg; do
        triwarp -q -t_srs EPSG:3857 -ts 100 0 in.tif "$name"
    done
    triwarp -q -t_srs chamb:africa -ts 90 0 -co APPEND_SUBDATASET=YES in.tif out.tif
    is_placed GTIFF_DIR:1:out.tif
    is_placed GTIFF_DIR:2:out.tif
    triwarp -q -t_srs chamb:africa -ts 90 0 -co APPEND_SUBDATASET=YES -co RASTER_TABLE=second in.tif out.gpkg
    ogr2ogr -update -nln cities out.gpkg "$cities"
    triwarp -q -overwrite -t_srs EPSG:4326 -ts 60 0 in.tif out.gpkg
    has "$(gdalinfo GPKG:out.gpkg:out)" 'Size is 60, 60'
    is_placed GPKG:out.gpkg:second
    same "$(feature_count out.gpkg)" "$(feature_count "$cities")"
}

@test "the pixels are the same by every way of writing" {
    job=(-q -overwrite -t_srs mattri:africa -ts 300 600 -dstalpha "$relief")
    triwarp "${job[@]}" direct.tif
    # With a small cache, a PNG is read from the view by rows, and a COG from a scratch file.
    for cache in 100 2; do
        for options in '-of PNG' '-of COG'; do
            # shellcheck disable=SC2086
            triwarp --config GDAL_CACHEMAX "$cache" $options "${job[@]}" out
            same "$(checksums out)" "$(checksums direct.tif)"
        done
    done
}

@test "a view of a netCDF file can be written to netCDF" {
    longitudes
    gdal_translate -q in.tif in.nc
    translate_view 'TRIWARP:-t_srs EPSG:3857 -j 4 -ts 1100 300 in.nc' out.nc
    is_placed out.nc
}

@test "a VRT shows the view, from any folder" {
    mkdir maps
    cp "$relief" in.tif
    triwarp -q -t_srs mattri:africa -ts 300 0 in.tif whole.tif
    triwarp -q -t_srs mattri:africa -ts 300 0 in.tif maps/out.vrt
    cd maps
    translate_view -b 1 -b 2 -b 3 -b mask out.vrt ours.tif
    gdal_translate -q -b 1 -b 2 -b 3 -b mask ../whole.tif whole.tif
    same "$(checksums ours.tif)" "$(checksums whole.tif)"
}

@test "an extent past 180° is filled, on any cylindrical map" {
    gdal_translate -q -b 1 -outsize 360 180 "$relief" in.tif
    while read -r box target; do
        IFS=, read -ra options <<<"-te,$box,-ts,61,41,-et,0,-overwrite,-t_srs,$target"
        triwarp -q "${options[@]}" in.tif ours.tif
        gdalwarp -q "${options[@]}" -wo SOURCE_EXTRA=400 in.tif theirs.tif
        same "$(checksums ours.tif)" "$(checksums theirs.tif)"
    done <<'JOBS'
15e6,-5e6,26e6,3e6 EPSG:3857
-31e6,-5e6,29e6,3e6 +proj=eqc +lon_0=30 +x_0=2000000 +datum=WGS84
100.1,-60.2,300,50.3 EPSG:4326
JOBS
}

@test "without -t_srs, a raster is converted as it is" {
    gdal_translate -q -outsize 360 180 -a_ullr 0 90 360 -90 "$relief" in.tif
    run -0 triwarp -q in.tif out.png
    same "$output" ''
    same "$(checksums out.png)" "$(checksums in.tif)"
    # Far beyond what the projection could show.
    gdal_translate -q -a_srs EPSG:32631 -a_ullr 0 18e6 36e6 0 in.tif far.tif
    triwarp -q -r cubicspline far.tif out.tif
    same "$(checksums out.tif)" "$(checksums far.tif)"
}

@test "without -t_srs, a raster with no CRS gains none, and split joins up again" {
    printf 'ncols 2\nnrows 1\nxllcorner 5e5\nyllcorner 4e6\ncellsize 10\n3 4\n' >in.asc
    triwarp -q -te 500010 4e6 500020 4000010 in.asc out.tif
    same "$(gdalinfo -json out.tif | jq -c '[.coordinateSystem.wkt // "", .metadata[""].TRIWARP_PROJECTION]')" '["",null]'
    same "$(gdallocationinfo -valonly out.tif 0 0)" 4
    gdal_translate -q -b 1 -outsize 300 150 "$relief" in.tif
    triwarp split -q -tile 256 in.tif joined.vrt
    triwarp batch -q joined.csv
    same "$(checksums joined.vrt)" "$(checksums in.tif)"
}

@test "a cutline is one layer, and a crop keeps the source's pixels" {
    longitudes
    ogr2ogr -nln chad -where "name = 'Chad'" -nlt MULTIPOLYGON cut.gpkg "$countries"
    ogr2ogr -update -nln gabon -where "name = 'Gabon'" -nlt MULTIPOLYGON cut.gpkg "$countries"
    for choice in '' '-cl gabon'; do
        read -ra options <<<"-q -overwrite -t_srs EPSG:4326 -cutline cut.gpkg $choice -crop_to_cutline in.tif"
        run -0 triwarp "${options[@]}" ours.tif
        [[ $choice ]] || has "$output" 'the cutline is the first, chad'
        gdalwarp "${options[@]}" theirs.tif
        same "$(checksums ours.tif)" "$(checksums theirs.tif)"
    done
    refuses 2 "did you mean 'gabon'" -t_srs EPSG:4326 -cutline cut.gpkg -cl gabun in.tif out.tif
    refuses 2 -csql -t_srs EPSG:4326 -cutline cut.gpkg -csql 'SELECT * FROM nowhere' in.tif out.tif
}
