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

# usage: colour_at FILE LON LAT
colour_at() {
    gdallocationinfo -valonly -wgs84 "$@" | head -n 3 | paste -sd ' '
}

@test "a subject gets a projection of its own, and other land is quiet" {
    triwarp sheet -subject -where "name='Kenya'" "$countries" "$root/samples/ne_10m_places.csv" out.pdf
    text=$(pdftotext out.pdf -)
    has "$text" 'Optimal projection'
    has "$text" Mombasa
    has "$text" Tanzania
    [[ $text != *Arusha* ]]
    triwarp sheet -dpi 40 -graticule 0 -bbox 33 -5 42 3 -style 'fill=#ff0000 label=none' -subject -where "name='Kenya'" "$countries" out.tif
    same "$(colour_at out.tif 38 0)" '255 0 0'
    near "$(colour_at out.tif 36 -4)" '238 236 228' 6
    # Beyond the box, the subject fades out with no edge.
    read -r _ green _ < <(colour_at out.tif 37 3.05)
    ((green < 30))
    read -r _ green _ < <(colour_at out.tif 37 3.3)
    ((green > 40 && green < 150))
    read -r _ green _ < <(colour_at out.tif 37 3.9)
    ((green > 180))
}

@test "a subject may be points, across 180°" {
    points in.csv '178 -18' '-172 -14' '-175 -21'
    triwarp sheet -dpi 40 -style 'fill=#ff0000 size=4mm label=none' -subject in.csv out.tif
    same "$(colour_at out.tif 178 -18) $(colour_at out.tif -172 -14)" '255 0 0 255 0 0'
}

@test "a place without room for its name loses its dot" {
    { echo lon,lat,name && for i in {1..9}; do echo "20.0$i,5,town$i"; done; } >in.csv
    dots() {
        triwarp sheet -overwrite -t_srs chamb:africa -style "fill=#ff0000 $1" in.csv out.svg
        grep -c 'rgb(100%, \?0%, \?0%)' out.svg
    }
    same "$(dots '')" 1
    same "$(grep -c '>town' out.svg)" 1
    same "$(dots all_markers=yes)" 9
}

@test "ranked places have a legend, and spaced or curved names can be searched for" {
    triwarp sheet -t_srs chamb:africa "$countries" "$root"/samples/{sea_names,ne_10m_places}.csv out.pdf
    text=$(pdftotext out.pdf -)
    for part in Capital 'Over 5 million people' '1 to 5 million' 'Under 1 million' 'South Africa' Madagascar 'Indian Ocean' Lagos; do
        has "$text" "$part"
    done
}

@test "the legend has only the symbols that are on the map" {
    printf '%s\n' lon,lat,name,featurecla,pop_max,scalerank '37,0,Seat,Admin-0 capital,200000,1' \
        38,2,Village,,500,1 35,-4,Abroad,,2000000,9 >in.csv
    triwarp sheet -t_srs chamb:africa -subject -where "name='Kenya'" "$countries" in.csv out.pdf
    text=$(pdftotext out.pdf -)
    has "$text" Capital
    has "$text" 'Under 100 000'
    [[ $text != *million* ]]
}

@test "a script that joins is neither spaced nor bent" {
    printf 'lon,lat,name\n-10,-15,المحيط الأطلسي\n58,-8,Indian Ocean\n' >seas.csv
    triwarp sheet -t_srs chamb:africa -te -5e6 -4e6 6e6 4e6 "$land" seas.csv out.svg
    grep -q 'rotate=".*>INDIAN' out.svg
    grep -q '>المحيط' out.svg
    run -1 grep -E '(letter-spacing|rotate)=".*>المحيط' out.svg
}

@test "names that run right to left can be searched for" {
    names=(أسوان الإسكندرية 'بور سعيد' ירושלים)
    printf 'lon,lat,name\n33,24,%s\n10,20,%s\n20,0,%s\n25,-20,%s\n' "${names[@]}" >in.csv
    triwarp sheet -t_srs chamb:africa -paper A5 in.csv out.pdf
    text=$(pdftotext out.pdf -)
    for name in "${names[@]}"; do
        has "$text" "$name"
    done
}

@test "a coarse picture is embedded at the -dpi that is given" {
    triwarp sheet -t_srs mattri:europe -paper A6 -dpi 300 "$relief" given.pdf
    same "$(pdfimages -list given.pdf | awk '$9 == "jpeg" { print $13 }')" 300
    triwarp sheet -t_srs mattri:europe -paper A4 "$relief" usual.pdf
    same "$(pdfimages -list usual.pdf | awk '$9 == "jpeg" { print $13 }')" 120
}

@test "oceania is land, and a sea area is named but not outlined" {
    cat >in.json <<<'{"type":"Feature","properties":{"name":"Middle Water"},
        "geometry":{"type":"Polygon","coordinates":[[[0,-10],[40,-10],[40,20],[0,20],[0,-10]]]}}'
    ogr2ogr oceania.shp in.json
    ogr2ogr seas.shp in.json
    triwarp sheet -t_srs chamb:africa -dpi 40 -graticule 0 oceania.shp oceania.tif
    read -r red _ blue < <(colour_at oceania.tif 5 -5)
    ((red > blue))
    triwarp sheet -t_srs chamb:africa seas.shp seas.svg
    triwarp sheet -t_srs chamb:africa -where "name=''" seas.shp empty.svg
    grep -q 'aria-label="Middle Water"' seas.svg
    same "$(grep -c '<path' seas.svg)" "$(grep -c '<path' empty.svg)"
}

@test "the plain theme has no colour" {
    triwarp sheet -t_srs chamb:africa -theme plain -dpi 30 -locator -tissot -triangle -contours omega "$relief" \
        -style color_by=continent "$countries" "$cities" out.png
    read -r red green blue < <(gdalinfo -json -checksum out.png | jq -r '[.bands[].checksum] | join(" ")')
    same "$green $blue" "$red $red"
}

@test "the locator hides no land" {
    options=(-t_srs mattri:australia -dpi 50 -graticule 0 -style 'fill=#00ff00 label=none' -subject -where "name='Australia'" "$countries")
    triwarp sheet -locator -title T "${options[@]}" with.png
    triwarp sheet -title T "${options[@]}" without.png
    green() { gdalinfo -json -hist "$1" | jq '.bands[0].histogram.buckets[0]'; }
    near "$(green with.png)" "$(green without.png)" 300
    run -1 cmp -s with.png without.png
}

@test "relief is tinted by height, and lit from the north-west" {
    # A ridge 3000 m high that runs north along 10°E, with sea on both sides.
    { printf 'ncols 7\nnrows 2\nxllcorner 9.65\nyllcorner 0\ndx 0.1\ndy 0.2\n' && printf '%s\n' '0 0 1500 3000 1500 0 0'{,}; } >in.asc
    gdal_translate -q -a_srs EPSG:4326 -ot Int16 in.asc dem.tif
    triwarp sheet -t_srs EPSG:32632 -extent data -dpi 40 -graticule 0 dem.tif out.tif
    read -r west _ < <(colour_at out.tif 9.9 0.2)
    read -r east _ blue < <(colour_at out.tif 10.1 0.2)
    ((west > east + 30 && east > blue))
    read -r red _ blue < <(colour_at out.tif 9.67 0.2)
    ((blue > red))
    triwarp sheet -overwrite -t_srs EPSG:32632 -extent data -dpi 40 -graticule 0 -style relief=no dem.tif out.tif
    near "$(colour_at out.tif 10.1 0.2)" '128 128 128' 8
}

@test "the deepest shadow leaves half of the light" {
    # A cliff that faces east, away from the sun, under a white palette.
    { printf 'ncols 4\nnrows 2\nxllcorner 9.98\nyllcorner 0\ndx 0.01\ndy 0.02\n' && printf '%s\n' '9000 6000 3000 10'{,}; } >in.asc
    gdal_translate -q -a_srs EPSG:4326 -ot Int16 in.asc dem.tif
    triwarp sheet -t_srs EPSG:32632 -extent data -dpi 40 -graticule 0 -style 'relief=yes palette=white,white' dem.tif out.tif
    read -r red _ < <(colour_at out.tif 10 0.02)
    ((red >= 128 && red < 160))
}

@test "the bar of heights has all its figures, apart, on narrow paper" {
    printf 'ncols 2\nnrows 2\nxllcorner 9\nyllcorner 0\ncellsize 1\n0 900\n0 900\n' >in.asc
    gdal_translate -q -a_srs EPSG:4326 -ot Int16 in.asc dem.tif
    for paper in 50x900mm A4; do
        triwarp sheet -overwrite -t_srs EPSG:32632 -extent data -paper "$paper" -dpi 40 -graticule 0 dem.tif out.pdf
        has "$(pdftotext -layout out.pdf - | tr -s ' ')" 'Sea 0 200 500 1000 2000 3000 4000 6000'
    done
}

@test "meridians thin out towards a pole" {
    triwarp sheet -t_srs '+proj=laea +lat_0=-90' -radius 40 -graticule 5 -dpi 150 -paper A5 -where "name=''" "$countries" out.tif
    darkest() {
        awk -v lon="$1" -v lat="$2" 'BEGIN { for (i = -20; i <= 20; i++) print lon + i / 10, lat }' |
            gdallocationinfo -valonly -b 1 -wgs84 out.tif | sort -n | head -n 1
    }
    sea=$(gdallocationinfo -valonly -b 1 -wgs84 out.tif 37.5 -67.5)
    (($(darkest 35 -52.5) < sea && $(darkest 90 -82.5) < sea))
    same "$(darkest 35 -82.5)" "$sea"
}

@test "the figures of the scale bar never touch, on any paper" {
    for paper in 50x50mm 60x200mm A6 A0; do
        triwarp sheet -overwrite -t_srs mattri:europe -paper "$paper" -graticule 0 -style label=none "$land" out.pdf
        pdftotext -bbox out.pdf - | awk -F '"' '/<word/ {
            n++; left[n] = $2; top[n] = $4; right[n] = $6; bottom[n] = $8; word[n] = $9
            for (i = 1; i < n; i++)
                if (left[i] < $6 && $2 < right[i] && top[i] < $8 - ($8 - $4) / 4 && $4 + ($8 - $4) / 4 < bottom[i]) {
                    print word[i], "touches", $9; exit 1
                }
        } END { if (n < 10) exit 1 }'
    done
}

@test "GDAL places a PDF, with its bleed, and every page of an atlas" {
    lima=(-style 'fill=#ff0000 size=3mm label=none' -where "name='Lima'" "$cities")
    for projection in mattri:south-america mix:eckert5 EPSG:4326 EPSG:32718; do
        triwarp sheet -overwrite -t_srs "$projection" -paper 100x150mm -bleed 5mm "${lima[@]}" out.pdf
        same "$(colour_at out.pdf -77.05 -12.046)" '255 0 0'
    done
    boxes=$(pdfinfo -box out.pdf)
    near "$(sed -n 's/^MediaBox://p' <<<"$boxes")" '0 0 311.81 453.54' 0.01
    near "$(sed -n 's/^TrimBox://p' <<<"$boxes")" '14.17 14.17 297.64 439.37' 0.01
    pdftoppm -r 254 -gray -singlefile out.pdf page
    (($(gdallocationinfo -valonly page.pgm 50 10) < 128 && $(gdallocationinfo -valonly page.pgm 50 45) == 255))
    triwarp sheet -t_srs mattri:south-america -paper A6 -grid 2x2 "${lima[@]}" atlas.pdf
    same "$(colour_at PDF:2:atlas.pdf -77.05 -12.046)" '255 0 0'
}

@test "a bad subject, theme or bleed is refused" {
    refuses 2 -t_srs sheet "$land" out.pdf
    refuses 1 'is empty' sheet -subject -where "name='Atlantis'" "$countries" out.pdf
    refuses 1 -t_srs sheet -subject "$countries" out.pdf
    refuses 2 'vector layer' sheet -subject "$relief" out.pdf
    refuses 2 'next layer' sheet -t_srs chamb:africa "$land" -subject out.pdf
    refuses 2 -subject sheet -t_srs chamb:africa -bbox 0 0 9 9 "$land" out.pdf
    refuses 2 political sheet -t_srs chamb:africa -theme politic "$land" out.pdf
    refuses 2 "'3furlongs'" sheet -t_srs chamb:africa -bleed 3furlongs "$land" out.pdf
}
