# shellcheck shell=bash disable=SC2154

# usage: rings FILE FEATURES VERTICES; wavy rings across the rim of the South American maps.
rings() {
    [[ -f $1.shp ]] && return
    awk -v features="$2" -v vertices="$3" 'BEGIN {
        srand(1); print "id,WKT"
        for (f = 0; f < features; f++) {
            size = features > 1 ? 0.5 : 40; x = features > 1 ? 358 * rand() - 179 : 80; y = features > 1 ? 170 * rand() - 85 : 10
            printf "%d,\"POLYGON((", f
            for (i = 0; i <= vertices; i++) {
                angle = 6.283185307 * (i % vertices) / vertices; r = size * (1 + 0.05 * sin(200 * angle))
                printf "%s%.8f %.8f", i ? "," : "", x + r * cos(angle), y + r * sin(angle)
            }
            print "))\""
        } }' >"$1.csv"
    ogr2ogr -a_srs EPSG:4326 -select id -oo MAX_LINE_SIZE=-1 --config OGR_CSV_MAX_LINE_SIZE -1 "$1.shp" "$1.csv"
    rm "$1.csv"
}

growth() {
    relief world.tif 10800
    relief striped.tif 21600
    relief tiled.tif 21600 -co TILED=YES
    rings few 20000 20 && rings many 200000 20 && rings short 1 200000 && rings long 1 2000000
    local warp='triwarp -t_srs mattri:south-america'
    heading 'Growth' 'Small' 'Ten times as large'
    compare 'pixels' 'at most 12x' "$warp -r bilinear -ts 4000 4000 world.tif out.tif" "$warp -r bilinear -ts 12650 12650 world.tif out.tif"
    compare 'features' 'at most 12x' "$warp few.shp out.shp" "$warp many.shp out.shp"
    compare 'vertices in one polygon' 'at most 12x' "$warp short.shp out.shp" "$warp long.shp out.shp"
    alone '21600x10800, striped' '512 MB' "$warp -r bilinear striped.tif out.tif"
    alone '21600x10800, tiled' '512 MB' "$warp -r bilinear tiled.tif out.tif"
    alone '1 gigapixel out' '512 MB' "$warp -ts 32000 32000 -co COMPRESS=ZSTD -co ZSTD_LEVEL=1 world.tif out.tif"
}
