# shellcheck shell=bash disable=SC2154

vectors() {
    heading '1:10m vectors, against ogr2ogr to chamb'
    local layer
    for layer in land:1.5x admin_1_states_provinces_lines:1x ocean:0.5x; do
        local source=$ten_m/ne_10m_${layer%:*}.shp
        compare "${layer%:*}" "${layer#*:}" "triwarp -t_srs chamb:south-america $source out.shp" \
            "ogr2ogr -t_srs '$chamb' out.shp $source"
    done
}
