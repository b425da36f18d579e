# shellcheck shell=bash disable=SC2154

kernels() {
    heading 'A point, against chamb in PROJ'
    "$root/build/bench/kernels" | awk 'BEGIN { split("30x 8x 5x 3x", target) }
        NR == 1 { peer = $2; next }
        { sub("_", " ", $1); printf "| %s | %s ns | %s ns | %.1fx | %s |\n", $1, $2, peer, peer / $2, target[NR - 1] }'
}
