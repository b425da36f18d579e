#!/usr/bin/env bats
# shellcheck disable=SC2154
load common

@test "every sh and python block in the docs runs" {
    local count=0
    for page in "$root/README.md" "$root"/docs/*.md "$root"/docs/*/*.md; do
        mkdir "$((++count))"
        ln -s "$root/samples" "$root/examples" "$count"
        awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >"$count/commands"
        awk '/^```/ { inside = $0 == "```python"; next } inside' "$page" >"$count/script.py"
        [[ ! -s $count/script.py ]] || echo '/usr/bin/python3 script.py' >>"$count/commands"
        (cd "$count" && HOME=$PWD GDAL_DRIVER_PATH=$build/plugins bash -euxo pipefail commands >/dev/null </dev/null)
    done
    (($(cat ./*/commands | grep -c triwarp) > 25))
}

@test "the examples in --help run" {
    ln -s "$relief" relief.tif
    ogr2ogr land.shp "$land"
    ogr2ogr countries.shp "$countries"
    printf 'src,dst,t_srs\nland.shp,out.shp,mix:eckert5\n' >jobs.csv
    for command in '' coords info list make distortion fit sheet batch split; do
        mapfile -t examples < <(triwarp ${command:+"$command"} --help | sed -n '/^Examples/,/^$/s/^  //p')
        ((${#examples[@]} > 0))
        for example in "${examples[@]}"; do
            rm -rf out*
            bash -c "$example"
        done
    done
}

@test "docs/options.md is what the option table gives" {
    "$build/src/triwarp-manual" markdown | diff - "$root/docs/options.md"
}

@test "every link in the docs leads somewhere" {
    for page in "$root/README.md" "$root"/docs/*.md "$root"/docs/*/*.md; do
        while read -r target; do
            ls "$(dirname "$page")/$target" >/dev/null
        done < <(grep -oP '\]\(\K[^)#:]+(?=[)#])' "$page")
    done
}
