# shellcheck shell=bash disable=SC2154

windows() {
    relief world.tif 10800
    export GDAL_DRIVER_PATH=$root/build/plugins
    local box='-te -5e6 -5e6 5e6 5e6' peer="gdalwarp -q -overwrite -of VRT -t_srs '$laea'"
    local wide="$box -ts 200000 200000 -r cubic world.tif" window='gdal_translate -q -srcwin 99000 120000 512 512'
    eval "triwarp -q -overwrite -t_srs mattri:south-america $wide wide.twv; $peer $wide wide.vrt"
    heading 'A view 200,000 pixels wide, against a warped VRT'
    compare 'a window of 512 pixels' '1 s' "$window wide.twv out.tif" "$window wide.vrt out.tif"
    alone 'all of it, in 1000 pixels' '' 'gdal_translate -q -outsize 1000 1000 wide.twv out.tif'

    # This is why a tiled GeoTIFF has a writer of its own.
    local job="-t_srs mattri:south-america $box -ts 6000 6000 -r bilinear -dstalpha world.tif"
    eval "triwarp -q -overwrite $job whole.twv"
    heading 'Writing a tiled GeoTIFF' 'Directly' 'By GDAL, from the view'
    compare '6000x6000 RGBA' 'above 1x' "triwarp $job out.tif" 'gdal_translate -q -co TILED=YES whole.twv out.tif'
}
