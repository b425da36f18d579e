#!/usr/bin/env bats
# shellcheck disable=SC2154
load common
load postgres

teardown() {
    stop_postgres
}

# usage: job_list FOLDER COUNT
job_list() {
    mkdir -p "$1"
    echo src,dst,t_srs,options
    for ((number = 0; number < $2; number++)); do
        echo "$land,$1/$number.shp,mix:eckert5 +lon_0=$number,-lco DBF_DATE_LAST_UPDATE=2000-01-01"
        echo "$relief,$1/$number.tif,chamb:africa,-ts $((300 + number)) 0"
    done
}

statuses() {
    triwarp batch -q -json "$@" | jq -rs 'sort_by(.dst) | map(.status) | join(" ")'
}

@test "a spreadsheet's list runs warps and sheets, and no cell reaches a shell" {
    # shellcheck disable=SC2016
    printf '\xef\xbb\xbfSRC;Dst;T_SRS;Options\r\n;;;\r\n%s;$(touch x).gpkg;mattri:africa;"-where ""name = '\''Chad'\''"""\r\n%s|%s;map.pdf;chamb:africa;-title `id`\r\n' \
        "$countries" "$land" "$cities" >jobs.csv
    run -0 triwarp batch jobs.csv
    has "$output" '2 done, 0 skipped, 0 failed'
    same "$(feature_count ./*.gpkg)" 1
    # shellcheck disable=SC2016
    has "$(pdftotext map.pdf -)" '`id`'
    [[ ! -e x ]]
}

@test "-outdir takes many sources, with options for all" {
    triwarp batch -q -t_srs mix:eckert5 -f GPKG -outdir new/out "$land" "$cities"
    same "$(feature_count new/out/ne_110m_land.gpkg) $(feature_count new/out/ne_110m_cities.gpkg)" '127 243'
}

@test "the whole list is checked before work starts" {
    printf 'src,dst,t_srs,options\n%s,a.shp,mattri:africa\n%s,./a.shp,mattri:africa\n%s,b.tif,mattri:africa,-r blur\n%s,c.shp,mattri:mars\n' \
        "$land" "$land" "$relief" "$land" >jobs.csv
    refuses 2 'line 3: ./a.shp is also the destination of jobs.csv, line 2' batch jobs.csv
    refuses 2 "line 4: unknown resampler 'blur'" batch jobs.csv
    refuses 2 "line 5: unknown preset 'mars'" batch jobs.csv
    echo src,dst,t_srs,opts >jobs.csv
    refuses 2 "line 1: unknown column 'opts'" batch jobs.csv
}

@test "an extra column is ignored with a warning, unless it is a near miss" {
    printf 'No.,src,dst,t_srs,Remarks,Comment\n1,%s,a.fgb,mix:eckert5,"for Ann, by May",-x\n,,,,to do\n' "$cities" >jobs.csv
    run -0 triwarp batch jobs.csv
    has "$output" "the column 'Remarks' is ignored"
    has "$output" '1 done'
    for name in optoins s_srs cmd; do
        echo "src,dst,t_srs,$name" >jobs.csv
        refuses 2 "unknown column '$name'" batch jobs.csv
    done
}

@test "jobs that would share a sidecar are caught" {
    printf 'src,dst,t_srs\n%s,a.shp,mix:eckert5\n%s,a.gpkg,mix:eckert5\n%s,./a.csv,EPSG:3857\n' "$land" "$land" "$cities" >jobs.csv
    refuses 2 'line 4: ./a.csv would share ./a.prj with a.shp' batch jobs.csv
}

@test "-resume sees every file of a source" {
    gdal_translate -q -outsize 36 18 -of EHdr "$relief" grid.bil
    gdalbuildvrt -q inner.vrt grid.bil
    gdalbuildvrt -q outer.vrt inner.vrt
    ogr2ogr towns.tab "$cities"
    points spots.csv '10 20'
    printf 'src,dst,t_srs\nouter.vrt,a.tif,EPSG:3857\ntowns.tab,b.fgb,EPSG:3857\nspots.csv,c.fgb,EPSG:3857\n' >jobs.csv
    triwarp batch -q jobs.csv
    same "$(statuses -resume jobs.csv)" 'skipped skipped skipped'
    touch grid.hdr towns.dat
    gdalsrsinfo -o wkt1 EPSG:4267 >spots.prj
    same "$(statuses -resume jobs.csv)" 'done done done'
}

@test "jobs share a database, and its password shows nowhere" {
    start_postgres
    uri="postgresql://postgres:hush1@/gis?host=$PGHOST"
    printf 'src,dst,t_srs,options\n%s,%s,EPSG:3857,-nln a\n%s,%s,EPSG:3857,-nln b\n%s,c.gpkg,EPSG:3857\n' \
        "$cities" "PG:dbname=gis password='so hush2'" "$cities" "$uri" 'PG:dbname=none password=hush3' >../jobs.csv
    run -1 triwarp batch -j 1 -json ../jobs.csv
    has "$output" '2 done, 0 skipped, 1 failed'
    echo "$output" >report
    same "$(sql 'SELECT (SELECT count(*) FROM a), (SELECT count(*) FROM b)')" '243|243'
    run -1 triwarp batch -resume ../jobs.csv
    has "$output" '0 done, 2 skipped, 1 failed'
    run -1 grep -r hush . <(find .)
}

@test "a job that fails or crashes spoils no other" {
    printf 'src,dst,t_srs,options\n%s,a.tif,chamb:africa,-r lanczos -ts 40000 0 -co COMPRESS=ZSTD\nmissing.shp,b.shp,mix:eckert5\n%s,c.gpkg,mix:eckert5\n' \
        "$relief" "$land" >jobs.csv
    triwarp batch -j 1 -json jobs.csv >../report 3>&- &
    until [[ -n $(find . -name a.tif) ]]; do sleep 0.05; done
    pkill -KILL -P $!
    status=0 && wait $! || status=$?
    same "$status $(jq -r .status ../report | paste -sd ' ')" '1 failed failed done'
    has "$(jq -r .error ../report)" crashed
    same "$(find . -mindepth 1 -maxdepth 1 | sort | paste -sd ' ')" './.triwarp-resume ./c.gpkg ./jobs.csv'
}

@test "-resume redoes what is missing or changed, and nothing of the user's" {
    cp "${land%.shp}".* .
    printf 'src,dst,t_srs,options\nne_110m_land.shp,a.gpkg,mix:eckert5\n%s,b.gpkg,mix:eckert5\n%s,c.gpkg,mix:eckert5\n%s,d.shp,mix:eckert5\n%s,e.gpkg,mix:eckert5\n' \
        "$land" "$land" "$land" "$land" >jobs.csv
    same "$(statuses jobs.csv)" 'done done done done done'
    same "$(statuses -resume -j 1 jobs.csv)" 'skipped skipped skipped skipped skipped'
    touch ne_110m_land.dbf
    sed -i '3s/$/,-tolerance 50/' jobs.csv
    rm d.dbf
    echo mine >f.gpkg
    echo "$land,f.gpkg,mix:eckert5" >>jobs.csv
    same "$(statuses -resume jobs.csv)" 'done done skipped done skipped failed'
    same "$(statuses -resume jobs.csv) $(cat f.gpkg)" 'skipped skipped skipped skipped skipped failed mine'
}

@test "runs that are killed at random moments end like a clean one" {
    job_list clean 8 >clean.csv
    job_list killed 8 >killed.csv
    triwarp batch -q clean.csv
    RANDOM=8
    for _ in {1..8}; do
        timeout -s KILL "0.$((RANDOM % 5 + 2))$((RANDOM % 10))" triwarp batch -q -resume killed.csv || true
    done
    triwarp batch -q -resume killed.csv
    diff -r -x .triwarp-resume clean killed
}

@test "GNU Parallel runs each job once, in shards" {
    job_list out 3 >jobs.csv
    HOME=$PWD "$root/examples/parallel.sh" jobs.csv 4 >report
    same "$(jq -r 'select(.status == "done").dst' report | sort | paste -sd ' ')" 'out/0.shp out/0.tif out/1.shp out/1.tif out/2.shp out/2.tif'
    refuses 2 '-shard 4/4' batch -shard 4/4 jobs.csv
}

@test "a split raster equals a single run" {
    number=0
    for options in '-r bilinear' '-r average -dstalpha' '-r cubic -dstnodata 0 -ot Int16'; do
        read -ra job <<<"-t_srs mattri:south-america -ts 1100 0 $options"
        name="a & b $((number++))"
        triwarp split -q "${job[@]}" -tile 500 "$relief" "$name.vrt"
        triwarp batch -q "$name.csv"
        triwarp -overwrite "${job[@]}" "$relief" whole.tif
        gdal_translate -q -of ENVI -co INTERLEAVE=BSQ -b 1 -b 2 -b 3 -b mask "$name.vrt" joined.bin
        gdal_translate -q -of ENVI -co INTERLEAVE=BSQ -b 1 -b 2 -b 3 -b mask whole.tif whole.bin
        cmp joined.bin whole.bin
        same "$(checksums "$name.vrt")" "$(checksums whole.tif)"
    done
    has "$(triwarp info "$name.vrt")" '+proj=mattri'
}
