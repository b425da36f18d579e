# shellcheck shell=bash disable=SC2154

# usage: scatter FILE COUNT VERTICES; points, or small rings, in no order over Africa and its seas.
scatter() {
    [[ -f $1 ]] && return
    awk -v count="$2" -v vertices="$3" 'BEGIN {
        srand(1); print "id,name,WKT"
        for (f = 0; f < count; f++) {
            x = 80 * rand() - 20; y = 75 * rand() - 37
            printf "%d,place %d,\"%s", f, f, (vertices > 1 ? "POLYGON((" : "POINT(")
            for (i = 0; i < vertices + (vertices > 1); i++) {
                angle = 6.283185307 * (i % vertices) / vertices
                printf "%s%.7f %.7f", i ? "," : "", x + 0.001 * cos(angle), y + 0.001 * sin(angle)
            }
            print (vertices > 1 ? "))\"" : ")\"")
        } }' >scatter.csv
    ogr2ogr -a_srs EPSG:4326 -oo KEEP_GEOM_COLUMNS=NO -oo AUTODETECT_TYPE=YES -lco SPATIAL_INDEX=NO \
        -nlt "$( (($3 > 1)) && echo POLYGON || echo POINT)" "$1" scatter.csv
    rm scatter.csv
}

features() {
    scatter points.gpkg 500000 1
    scatter polygons.gpkg 300000 8
    heading 'Many small features, against ogr2ogr'
    local name
    for name in points polygons; do
        compare "$name, to GeoPackage (peer: to laea)" 1.5x "triwarp -t_srs chamb:africa $name.gpkg out.gpkg" \
            "ogr2ogr -t_srs '+proj=laea +lon_0=20 +R=6371000' out.gpkg $name.gpkg"
        compare "$name, to FlatGeobuf (peer: a plain copy)" 0.83x "triwarp -t_srs chamb:africa $name.gpkg out.fgb" \
            "ogr2ogr out.fgb $name.gpkg"
        compare "the same (peer: a copy with no index, as ours has none)" '' "triwarp -t_srs chamb:africa $name.gpkg out.fgb" \
            "ogr2ogr -lco SPATIAL_INDEX=NO out.fgb $name.gpkg"
    done
}
