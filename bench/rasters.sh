# shellcheck shell=bash disable=SC2154

rasters() {
    relief world.tif 10800
    local job='-te -5e6 -5e6 5e6 5e6 -ts 6000 6000 -r bilinear -dstalpha -co TILED=YES world.tif out.tif'
    local peer='gdalwarp -multi -wo NUM_THREADS=ALL_CPUS'
    heading 'Rasters, against gdalwarp'
    compare 'mattri (peer: laea)' 1.5x "triwarp -t_srs mattri:south-america $job" "$peer -t_srs '$laea' $job"
    compare 'the same with -et 0' 2x "triwarp -et 0 -t_srs mattri:south-america $job" "$peer -et 0 -t_srs '$laea' $job"
    compare 'laea' 1x "triwarp -t_srs '$laea' $job" "$peer -t_srs '$laea' $job"
    compare 'mix:eckert5 (peer: eck5)' 1x "triwarp -t_srs mix:eckert5 $job" "$peer -t_srs '+proj=eck5 +R=6371000' $job"
}
