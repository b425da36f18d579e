#!/usr/bin/env bats
# shellcheck disable=SC2154
load common

@test "a PDF has the page size and live text" {
    triwarp sheet -t_srs mattri:south-america -paper A3 -title 'South America' -subtitle '<b>&amp;' -credit 'Natural Earth' \
        -dpi 50 "$relief" "$countries" "$cities" out.pdf
    has "$(pdfinfo out.pdf)" '841.89 x 1190.55 pts'
    text=$(pdftotext out.pdf -)
    for part in 'South America' '<b>&amp;' 'Natural Earth' 'Matrix Trimetric' '53°S 71°W' '60°W' 'Scale 1:' 'Lima' 'Brazil'; do
        has "$text" "$part"
    done
}

@test "an SVG is well formed, with markup kept as text" {
    printf 'lon,lat,name\n31,30,القاهرة\n38,9,አዲስ <i>\n' >in.csv
    triwarp sheet -t_srs chamb:africa -title '</text><script>' -style 'font=a\"b' in.csv out.svg
    text=$(xmllint --xpath "//*[local-name()='text']/text()" out.svg)
    has "$text" '&lt;/text&gt;&lt;script&gt;'
    has "$text" 'القاهرة'
    has "$text" 'አዲስ &lt;i&gt;'
}

@test "a city lands where it should, at a true scale" {
    triwarp sheet -t_srs mattri:south-america -paper 200x250mm -dpi 127 -scale 1:40,000,000 \
        -style 'fill=#ff0000 size=2mm label=none' -where "name='Lima'" "$cities" out.tif
    near "$(gdallocationinfo -valonly -wgs84 out.tif -77.05 -12.046)" '255 0 0' 0
    same "$(gdalinfo -json out.tif | jq -c .size)" '[1000,1250]'
    read -r lon lat next_lon next_lat < <(printf '500 580\n501 580\n' | gdaltransform -t_srs EPSG:4326 -output_xy out.tif | paste -s)
    near "$(geod -I +R=6371000 -f %f <<<"$lat $lon $next_lat $next_lon" | cut -f3)" 8000 80
}

@test "a PNG has the size that -dpi gives" {
    triwarp sheet -t_srs mix:eckert5 -paper letter -dpi 50 "$land" out.png
    same "$(gdalinfo -json out.png | jq -c .size)" '[550,425]'
}

@test "the rim and the seam are not stroked as coast" {
    echo '{"type":"Polygon","coordinates":[[[-180,-90],[180,-90],[180,90],[-180,90],[-180,-90]]]}' >world.json
    triwarp sheet -t_srs mattri:australia -extent outline -style 'stroke=#ff0000' world.json out.svg
    run -1 grep -c 'rgb(100%, \?0%, \?0%)' out.svg
    triwarp sheet -overwrite -t_srs mattri:australia -extent outline -style 'stroke=#ff0000' "$land" out.svg
    grep -q 'rgb(100%, \?0%, \?0%)' out.svg
}

@test "the higher rank gets the only room for a label" {
    { echo lon,lat,name,size && for size in {1..30}; do echo "20,5,town$size,$size"; done; } >in.csv
    triwarp sheet -t_srs chamb:africa -style 'label=name rank=size' in.csv out.pdf
    has "$(pdftotext out.pdf -)" town30
    run -1 grep -w town1 <(pdftotext out.pdf -)
}

@test "legends and overlays are labelled" {
    triwarp sheet -t_srs mattri:africa -triangle -tissot -contours omega -contours distance \
        -style 'color_by=continent label=none' "$countries" out.pdf
    text=$(pdftotext out.pdf -)
    has "$text" Europe
    has "$text" 'angular error'
    has "$text" '200 km'
    [[ $text != *Oceania* ]]
}

@test "an atlas has an index, and sheets that name their neighbours" {
    triwarp sheet -t_srs chamb:europe -grid 3x2 "$countries" out.pdf
    has "$(pdfinfo out.pdf | tr -s ' ')" 'Pages: 7'
    same "$(pdftotext -f 3 -l 3 out.pdf - | grep -o 'Joins sheet .' | sort | cut -c13 | paste -sd ' ')" '1 3 5'
    same "$(pdftotext -f 2 out.pdf - | grep '^Scale' | uniq -c | awk '{ print $1 }')" 6
    triwarp sheet -t_srs chamb:europe -grid 2x1 -dpi 30 "$countries" page.png
    same "$(echo page*)" 'page-0.png page-1.png page-2.png'
}

@test "bad options are refused by name" {
    refuses 2 "'blurple'" sheet -t_srs chamb:africa -style fill=blurple "$land" out.pdf
    refuses 2 "'A9'" sheet -t_srs chamb:africa -paper A9 "$land" out.pdf
    refuses 2 "'nmae'" sheet -t_srs chamb:africa -style label=nmae "$cities" out.pdf
    refuses 2 "'stroke'" sheet -t_srs chamb:africa -style strok=red "$land" out.pdf
    refuses 2 'next layer' sheet -t_srs chamb:africa "$land" -style fill=red out.pdf
    refuses 1 -dpi sheet -t_srs chamb:africa -paper A0 -dpi 2400 "$land" out.png
}

@test "each continent's option file makes its sheet" {
    ln -s "$root/samples" .
    files=(samples/sheets/*.txt)
    same "${#files[@]}" 7
    for file in "${files[@]}"; do
        triwarp sheet --optfile "$file" -dpi 20 -overwrite out.pdf
        has "$(pdftotext out.pdf - | tr 'A-Z ' a-z-)" "$(basename "$file" .txt)"
    done
}
