# shellcheck shell=bash disable=SC2154

text() {
    [[ -f points.txt ]] || awk 'BEGIN { srand(1); for (i = 0; i < 1e6; i++) printf "%.6f %.6f\n", 120 * rand() - 120, 120 * rand() - 75 }' >points.txt
    heading 'Text, against proj'
    compare 'coords, 1M lines' 3x "triwarp coords -t_srs '$chamb' points.txt" "proj -f %.3f $chamb points.txt"
}
