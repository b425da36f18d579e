# shellcheck shell=bash disable=SC2154

fits() {
    local countries=$root/samples/ne_110m_countries.shp method
    [[ -f coast.shp ]] || ogr2ogr -clipsrc -170 5 -10 85 coast.shp "$ten_m/ne_10m_land.shp" 2>/dev/null
    heading 'Fits, with their baselines'
    for method in optimal conformal; do
        alone "$method, Asia at 1:110m" '3 s' "triwarp fit -t_srs $method -region $countries -where \"continent='Asia'\""
        alone "$method, North America at 1:10m" '3 s' "triwarp fit -t_srs $method -region coast.shp"
    done
}
