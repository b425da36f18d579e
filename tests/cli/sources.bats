#!/usr/bin/env bats
# shellcheck disable=SC2154
load common

# usage: scan FILE [OPTION...]; three control points.
scan() {
    gdal_translate -q -srcwin 0 0 20 10 -gcp 0 0 10 50 -gcp 20 0 12 50 -gcp 0 10 10 49 "${@:2}" "$relief" "$1"
}

# usage: grid FILE X_NAME X_UNIT Y_NAME Y_UNIT 'Y VALUES'; 8 by 4 cells, at two times.
grid() {
    local values
    values=$(seq -s ' ' 64)
    cat >grid.vrt <<END
<VRTDataset><Group name="/">
  <Dimension name="time" size="2"/><Dimension name="$4" size="4"/><Dimension name="$2" size="8"/>
  <Array name="time"><DataType>Float64</DataType><DimensionRef ref="time"/><Unit>days since 2000-01-01</Unit>
    <InlineValues>0 31</InlineValues></Array>
  <Array name="$2"><DataType>Float64</DataType><DimensionRef ref="$2"/><Unit>$3</Unit>
    <InlineValues>1 2 3 4 5 6 7 8</InlineValues></Array>
  <Array name="$4"><DataType>Float64</DataType><DimensionRef ref="$4"/><Unit>$5</Unit>
    <InlineValues>$6</InlineValues></Array>
  <Array name="tas"><DataType>Float32</DataType><Unit>K</Unit>
    <DimensionRef ref="time"/><DimensionRef ref="$4"/><DimensionRef ref="$2"/>
    <InlineValues>$values</InlineValues></Array>
</Group></VRTDataset>
END
    gdalmdimtranslate -q grid.vrt "$1"
}

@test "a way of placing that the source lacks is refused" {
    scan scan.tif -a_srs EPSG:4326
    refuses 1 'has no RPCs' -t_srs EPSG:3035 -rpc scan.tif out.tif
    refuses 1 'has no geolocation arrays' -t_srs EPSG:3035 -geoloc scan.tif out.tif
    refuses 1 'has no control points' -t_srs EPSG:3035 -tps "$relief" out.tif
    refuses 1 'cannot fit its 3 control points' -t_srs EPSG:3035 -order 2 scan.tif out.tif
    refuses 1 'cannot open the geolocation array lost.tif' -t_srs EPSG:3035 -to GEOLOC_ARRAY=lost.tif scan.tif out.tif
    refuses 1 'needs two bands' -t_srs EPSG:3035 -to GEOLOC_ARRAY=scan.tif scan.tif out.tif
}

@test "options about the source that are wrong are refused" {
    scan scan.tif -a_srs EPSG:4326
    refuses 2 'give one' -t_srs EPSG:3035 -tps -rpc scan.tif out.tif
    refuses 2 'give one' -t_srs EPSG:3035 -srcalpha -nosrcalpha scan.tif out.tif
    refuses 2 'did you mean RPC_DEM' -t_srs EPSG:3035 -to RPC_DME=dem.tif scan.tif out.tif
    refuses 2 'use -t_srs' -t_srs EPSG:3035 -to DST_SRS=EPSG:4326 scan.tif out.tif
    refuses 2 'needs a number' -t_srs EPSG:3035 -to RPC_HEIGHT=high scan.tif out.tif
}

@test "a scan with no target is rectified in the CRS of its control points" {
    scan scan.tif -a_srs EPSG:4326
    triwarp -q -tr 0.1 0.1 scan.tif ours.tif
    gdalwarp -q -tr 0.1 0.1 scan.tif theirs.tif
    same "$(checksums ours.tif)" "$(checksums theirs.tif)"
}

@test "a netCDF file's axes place it, and its metadata is carried" {
    grid uneven.nc lon degrees_east lat degrees_north '40 41 44 50'
    run -0 triwarp -t_srs EPSG:3035 -tr 20000 20000 uneven.nc out.tif
    [[ $output != *warning* ]]
    near "$(gdallocationinfo -valonly -wgs84 out.tif 3 46)" '19 51' 0
    near "$(gdallocationinfo -valonly -wgs84 out.tif 3 48)" '27 59' 0
    has "$(gdalinfo out.tif)" 'NETCDF_DIM_time_VALUES={0,31}'
    has "$(gdalinfo out.tif)" 'Unit Type: K'
}

@test "a file with coordinates is not taken for degrees or for the globe" {
    grid even.nc x km y km '1 2 3 4'
    grid uneven.nc x km y km '1 2 4 8'
    grid jumbled.nc lon degrees_east lat degrees_north '1 9 4 8'
    refuses 1 '-s_srs' -t_srs EPSG:3857 even.nc out.tif
    refuses 1 '-s_srs' -t_srs EPSG:3857 uneven.nc out.tif
    refuses 1 'only rise or only fall' -t_srs EPSG:3857 jumbled.nc out.tif
    triwarp -q -s_srs '+proj=merc +R=6378137 +units=km' -t_srs '+proj=merc +R=6378137' -tr 250 250 uneven.nc out.tif
    near "$(gdallocationinfo -valonly -geoloc out.tif 2000 5600)" '18 50' 0
}

@test "a projection is recognised after ogr2ogr has mangled its name" {
    points places.csv '20.5 10.25'
    for definition in mattri:africa mix:eckert3-optimal mix:azimuthal-optimal mix:eckert5 optimal:africa \
        '+proj=chamb +lon_1=-0.5 +lat_1=9 +lon_2=35.05 +lat_2=-6 +lon_3=21 +lat_3=53 +x_0=1e-7 +k_0=0.9' \
        'EPSG:3035 +mobius=1,0,0.05+0.1i,1'; do
        triwarp -q -overwrite -t_srs "$definition" places.csv map.gpkg
        ogr2ogr -overwrite copy.shp map.gpkg
        triwarp -q -overwrite -t_srs EPSG:4326 copy.shp back.gpkg
        near "$(coordinates back.gpkg)" '20.5 10.25' 1e-7
    done
}

@test "a mangled name that could be two projections is refused" {
    points places.csv '20.5 10.25'
    triwarp -q -t_srs 'EPSG:3035 +mobius=1.5,2,0,1' places.csv map.gpkg
    ogr2ogr copy.shp map.gpkg
    has "$(cat copy.prj)" '_+mobius_1_5_2_0_1'
    refuses 1 '-s_srs' -t_srs EPSG:4326 copy.shp back.gpkg
}

@test "a dataset's own order of axes is followed, and Zarr's false one is not" {
    gdal_create -q -outsize 4 2 -burn 7 -a_srs EPSG:4326 -a_ullr 8 50 10 49 plain.tif
    gdal_translate -q -of Zarr plain.tif plain.zarr
    echo '<VRTDataset rasterXSize="4" rasterYSize="2"><SRS dataAxisToSRSAxisMapping="1,2">EPSG:4326</SRS>
        <GeoTransform>50,0,-0.5,8,0.5,0</GeoTransform><VRTRasterBand dataType="Byte" band="1"><SimpleSource>
        <SourceFilename>plain.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>' >swapped.vrt
    for source in plain.zarr swapped.vrt; do
        triwarp -q -overwrite -t_srs EPSG:3035 -ts 20 0 "$source" out.tif
        same "$(gdallocationinfo -valonly -wgs84 out.tif 9.5 49.5)" 7
    done
}

@test "a sum counts each cell's offset, and a mosaic says what it cannot reconcile" {
    gdal_create -q -outsize 8 8 -burn 100 -a_srs EPSG:4326 -a_ullr 10 50 18 42 cells.tif
    gdal_translate -q -a_scale 0.5 -a_offset 10 cells.tif packed.tif
    triwarp -r sum -ts 1 1 packed.tif total.tif
    gdal_translate -q -unscale total.tif plain.tif
    near "$(gdallocationinfo -valonly plain.tif 0 0)" "$((64 * 60))" 1e-6
    has "$(triwarp -r sum cells.tif packed.tif twice.tif 2>&1)" overlap
    gdal_translate -q -ot Int64 cells.tif signed.tif
    gdal_translate -q -ot UInt64 cells.tif unsigned.tif
    has "$(triwarp signed.tif unsigned.tif both.tif 2>&1)" 'rounded'
}

@test "rotated axes are known by their standard names, whatever they are called" {
    /usr/bin/python3 - <<'PYTHON'
import numpy
from osgeo import gdal

root = gdal.GetDriverByName("netCDF").CreateMultiDimensional("in.nc").GetRootGroup()
real, text = gdal.ExtendedDataType.Create(gdal.GDT_Float64), gdal.ExtendedDataType.CreateString()

def describe(array, **attributes):
    for name, value in attributes.items():
        array.CreateAttribute(name, [], text if isinstance(value, str) else real).Write(value)

axes = []
for name, meaning in ("lat", "grid_latitude"), ("lon", "grid_longitude"):
    axes.append(root.CreateDimension(name, None, None, 5))
    axis = root.CreateMDArray(name, axes[-1:], real)
    axis.WriteArray(numpy.arange(-2.0, 3))
    describe(axis, standard_name=meaning, units="degrees")
describe(root.CreateMDArray("pole", [], real), grid_mapping_name="rotated_latitude_longitude",
         grid_north_pole_latitude=39.25, grid_north_pole_longitude=-162.0)
describe(root.CreateMDArray("tas", axes, real), grid_mapping="pole")
del axis, axes, root
PYTHON
    triwarp -t_srs EPSG:4326 in.nc out.tif
    near "$(gdalinfo -json out.tif | jq '.cornerCoordinates.center[]')" '18 50.75' 0.5
}

@test "on a fine map, positions are gdalwarp's exact ones: round a pole, and where two datum shifts meet" {
    /usr/bin/python3 - <<'PYTHON'
import subprocess
import numpy
from osgeo import gdal

gdal.UseExceptions()
for crs, corners, target, extent in (
    ("EPSG:4326", [-180, 90, 180, 89.9], "EPSG:3413", [-3100, -4300, 6900, 5700]),
    ("EPSG:4326", [1.7, 51.2, 2.3, 50.8], "EPSG:27700", [668000, 125000, 688000, 145000]),
    ("EPSG:27700", [660000, 150000, 690000, 120000], "EPSG:4326", [1.8, 51, 2, 51.1]),
):
    source = gdal.GetDriverByName("GTiff").Create("in.tif", 500, 500, 2, gdal.GDT_Float32)
    source.WriteArray(numpy.indices((500, 500)).astype("f"))
    source = None
    gdal.Translate("placed.tif", "in.tif", outputSRS=crs, outputBounds=corners)
    job = ["-q", "-overwrite", "-t_srs", target, "-te", *map(str, extent), "-ts", "520", "520", "placed.tif"]
    subprocess.run(["triwarp", *job, "ours.tif"], check=True)
    subprocess.run(["gdalwarp", "-et", "0", *job, "theirs.tif"], check=True)
    miss = abs(gdal.Open("ours.tif").ReadAsArray() - gdal.Open("theirs.tif").ReadAsArray())
    assert numpy.minimum(miss, 500 - miss).max() <= 1 and (miss > 0).mean() < 0.05, (crs, target, miss.max())
PYTHON
}
