# shellcheck shell=bash disable=SC2154

tools() {
    local samples=$root/samples number
    relief world.tif 10800
    mkdir -p small
    for ((number = 0; number < 200; number++)); do
        [[ -f small/$number.shp ]] || ogr2ogr -fid $((number % 177)) "small/$number.shp" "$samples/ne_110m_countries.shp" 2>/dev/null
    done
    heading 'Other commands'
    rounds=3 compare 'batch of 200 (peer: a loop over ogr2ogr)' 5x 'triwarp batch -t_srs chamb:south-america -outdir out small/*.shp' \
        "mkdir out; for f in small/*.shp; do ogr2ogr -t_srs '$chamb' out/\${f#*/} \$f; done"
    alone 'fit, South America' '2 s' "triwarp fit -t_srs mattri -region $samples/ne_110m_countries.shp -where \"continent='South America'\""
    local sheet="triwarp sheet -t_srs mattri:south-america -title 'South America'"
    alone 'A3 sheet, PDF' '2 s' "$sheet -paper A3 $samples/ne2_relief.tif $samples/ne_110m_{countries,cities}.shp out.pdf"
    local layers="world.tif $ten_m/ne_10m_{land,rivers_lake_centerlines,admin_1_states_provinces_lines,populated_places_simple}.shp"
    alone 'A0 sheet at 300 dpi, PDF' '30 s, 1.5 GB' "$sheet -paper A0 -dpi 300 $layers out.pdf"
    alone 'A0 sheet at 300 dpi, PNG' '30 s, 1.5 GB' "$sheet -paper A0 -dpi 300 $layers out.png"
}
