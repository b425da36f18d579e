# shellcheck shell=bash disable=SC2154
# JOBS=REGEX runs only the jobs whose names match. SHRINK=N divides the sides of every raster by N.

shrink=${SHRINK:-1}
gdalwarp='gdalwarp -multi -wo NUM_THREADS=ALL_CPUS'
africa='-te -5e6 -5e6 5e6 5e6'
africa_peer="-t_srs '+proj=laea +R=6371000 +lon_0=20 +lat_0=3'"

# usage: pixels WIDTH [HEIGHT]
pixels() {
    echo "$(($1 / shrink)) $((${2:-$1} / shrink))"
}

# usage: enlarged FILE SOURCE WIDTH HEIGHT [OPTION...]
enlarged() {
    # shellcheck disable=SC2046
    gdal_translate -q -of GTiff -r bilinear -outsize $(pixels "$3" "$4") "${@:5}" "$2" "$1.part" && mv "$1.part" "$1"
}

# Makes the source $1 on first need, and prints its file name. Heights are on land, with nodata at sea.
source_of() {
    local file=$1-$shrink.tif relief=$root/samples/ne2_relief.tif
    [[ -f $file ]] && echo "$file" && return
    if [[ ! -f heights.tif ]]; then
        gdal_translate -q -b 1 -ot Float32 -scale 0 255 1 4000 -a_nodata -9999 "$relief" land.tif
        gdal_rasterize -q -i -burn -9999 "$root/samples/ne_50m_land.shp" land.tif
        mv land.tif heights.tif
    fi
    local scene=(-srcwin 850 350 500 360 -ot UInt16 -a_nodata 0) bands
    read -ra bands <<<"$(printf -- '-b 1 -b 2 -b 3 %.0s' {1..40})"
    case $1 in
    rgb) enlarged "$file" "$relief" 10800 5400 ;;
    float) enlarged "$file" heights.tif 7200 3600 ;;
    short) enlarged "$file" "$relief" 7200 3600 -b 1 -ot Int16 -scale 0 255 0 4000 -co COMPRESS=DEFLATE -co TILED=YES ;;
    bands) enlarged "$file" "$relief" 720 360 -ot Float32 "${bands[@]}" -co PHOTOMETRIC=MINISBLACK ;;
    utm) enlarged "$file" heights.tif 5000 3600 "${scene[@]}" -a_srs EPSG:32633 -a_ullr 425000 5608000 575000 5500000 ;;
    britain) enlarged "$file" heights.tif 5000 3600 "${scene[@]}" -a_srs EPSG:27700 -a_ullr 325000 408000 475000 300000 ;;
    esac
    echo "$file"
}

# usage: raster_job NAME TARGET SOURCE OPTIONS OURS [PEERS]; the last two say where to.
raster_job() {
    [[ $1 =~ ${JOBS:-} ]] || return 0
    local rest
    rest="$4 -co TILED=YES $(source_of "$3") out.tif"
    compare "$1" "$2" "triwarp $5 $rest" "$gdalwarp ${6:-$5} $rest"
}

# usage: everyday_job NAME SOURCE OPTIONS [TARGET_CRS]; by default to Africa.
everyday_job() {
    if [[ -n ${4:-} ]]; then
        raster_job "$1" '1.3x, 256 MB' "$2" "$3" "-t_srs $4" "-wm 500 -t_srs $4"
    else
        raster_job "$1" '1.3x, 256 MB' "$2" "$africa $3" '-t_srs chamb:africa' "-wm 500 $africa_peer"
    fi
}

everyday_jobs() {
    everyday_job 'Float32 with nodata, bilinear' float "-ts $(pixels 4000) -r bilinear"
    everyday_job 'Float32 with nodata, cubic' float "-ts $(pixels 4000) -r cubic"
    everyday_job 'RGB, cubic' rgb "-ts $(pixels 4000) -r cubic -dstalpha"
    everyday_job 'RGB, lanczos' rgb "-ts $(pixels 3000) -r lanczos -dstalpha"
    everyday_job 'RGB shrunk, bilinear' rgb "-ts $(pixels 1000) -r bilinear -dstalpha"
    everyday_job 'RGB shrunk, average' rgb "-ts $(pixels 1000) -r average -dstalpha"
    everyday_job 'Int16 DEFLATE, mode' short "-ts $(pixels 800) -r mode"
    everyday_job 'Int16 DEFLATE, bilinear to DEFLATE' short "-ts $(pixels 4000) -r bilinear -co COMPRESS=DEFLATE"
    everyday_job '120 Float32 bands, bilinear' bands "-ts $(pixels 500) -r bilinear"
    everyday_job 'UInt16 with nodata, UTM to EPSG:3857, bilinear' utm '-r bilinear' EPSG:3857
    everyday_job 'UInt16 with nodata, EPSG:27700 to EPSG:4326, nearest' britain '-r near' EPSG:4326
    everyday_job 'Float32 globe to Robinson, bilinear' float "-ts $(pixels 6000 3000) -r bilinear" ESRI:54030
}

# Passes the rows of a table through, and adds one for the geometric mean of their ratios.
with_mean() {
    awk -F '|' '{ print; fflush(); ratio = ($4 + 0) / ($3 + 0); sum += log(ratio)
            if (NR == 1 || ratio < least) least = ratio
            if (ratio > most) most = ratio }
        END { if (NR) printf "| Geometric mean (from %.1fx to %.1fx) | | | %.2fx | 2.2x |\n", least, most, exp(sum / NR) }'
}

rasters() {
    local job
    job="$africa -ts $(pixels 6000) -r bilinear -dstalpha"
    heading 'Byte bilinear, against gdalwarp'
    raster_job 'mattri (peer: laea)' 1.5x rgb "$job" '-t_srs mattri:south-america' "-t_srs '$laea'"
    raster_job 'the same with -et 0' 2x rgb "$job -et 0" '-t_srs mattri:south-america' "-t_srs '$laea'"
    raster_job 'laea' 1x rgb "$job" "-t_srs '$laea'"
    raster_job 'mix:eckert5 (peer: eck5)' 1x rgb "$job" '-t_srs mix:eckert5' "-t_srs '+proj=eck5 +R=6371000'"

    heading 'Everyday rasters, against gdalwarp'
    everyday_jobs | with_mean

    heading 'Sums, against gdalwarp'
    raster_job 'sum, shrinking' 1x float "$africa -ts $(pixels 500) -r sum" '-t_srs chamb:africa' "-wm 500 $africa_peer"
    raster_job 'sum, enlarging' 1x float "-te -1e6 -1e6 1e6 1e6 -ts $(pixels 1500) -r sum" '-t_srs chamb:africa' "-wm 500 $africa_peer"
    raster_job 'sum, the globe to EPSG:6933' 1x float "-ts $(pixels 1440 600) -r sum" '-t_srs EPSG:6933' '-wm 500 -t_srs EPSG:6933'
}
