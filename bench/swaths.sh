# shellcheck shell=bash disable=SC2154
# SHRINK=N divides the sides of both swaths by N.

# Prints an ASCII grid of the longitudes ($1 = 0) or latitudes ($1 = 1) under a polar orbiter, from
# the Gulf of Guinea to Scandinavia.
track() {
    awk -v part="$1" 'BEGIN {
        print "ncols 56\nnrows 106\nxllcorner 0\nyllcorner 0\ncellsize 1"
        tilt = 1.72
        for (row = 0; row < 106; row++)
            for (column = 0; column < 56; column++) {
                along = row * 0.01; across = (column - 28) * 0.007
                x = cos(across) * cos(along)
                y = cos(across) * sin(along) * cos(tilt) + sin(across) * sin(tilt)
                z = cos(across) * sin(along) * sin(tilt) - sin(across) * cos(tilt)
                angle = part ? atan2(z, sqrt(x * x + y * y)) : atan2(y, x) + 0.4
                printf "%.9f%s", angle * 57.29577951308232, column < 55 ? " " : "\n"
            }
    }'
}

# Makes a swath $1 pixels wide and twice as long on first need, and prints its file name.
swath() {
    local width=$(($1 / ${SHRINK:-1}))
    local name=swath-$width part
    if [[ ! -f $name.vrt ]]; then
        for part in 0 1; do
            track $part >track.asc
            gdal_translate -q -r cubic -srcwin 3 3 50 100 -outsize $width $((2 * width)) -ot Float32 \
                track.asc "$name-$part.tif"
        done
        gdal_translate -q -b 1 -ot UInt16 -r bilinear -outsize $width $((2 * width)) \
            "$root/samples/ne2_relief.tif" "$name.tif"
        cat >"$name.vrt" <<END
<VRTDataset rasterXSize="$width" rasterYSize="$((2 * width))">
  <Metadata domain="GEOLOCATION">
    <MDI key="SRS">$(gdalsrsinfo --single-line -o wkt1 EPSG:4326)</MDI>
    <MDI key="X_DATASET">$name-0.tif</MDI><MDI key="X_BAND">1</MDI>
    <MDI key="Y_DATASET">$name-1.tif</MDI><MDI key="Y_BAND">1</MDI>
    <MDI key="PIXEL_OFFSET">0</MDI><MDI key="PIXEL_STEP">1</MDI>
    <MDI key="LINE_OFFSET">0</MDI><MDI key="LINE_STEP">1</MDI>
    <MDI key="GEOREFERENCING_CONVENTION">PIXEL_CENTER</MDI>
  </Metadata>
  <VRTRasterBand dataType="UInt16" band="1">
    <SimpleSource><SourceFilename relativeToVRT="1">$name.tif</SourceFilename></SimpleSource>
  </VRTRasterBand>
</VRTDataset>
END
    fi
    echo "$name.vrt"
}

swaths() {
    local job small
    job="-t_srs EPSG:3035 -r bilinear -dstnodata 0 -co TILED=YES -geoloc"
    small="-ts $((1200 / ${SHRINK:-1})) 0 $(swath 1000) out.tif"
    heading Swaths triwarp gdalwarp
    compare '2 megapixels with geolocation arrays, bilinear' '' "triwarp $job $small" \
        "gdalwarp -multi -wo NUM_THREADS=ALL_CPUS -wm 500 $job $small"
    alone '50 megapixels, at their own resolution' 'under 512 MB' "triwarp $job $(swath 5000) out.tif"
}
