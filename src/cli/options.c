#include "cli/options.h"

#include <limits.h>

/* Names, operands, kind, field and help; then any further members. */
#define OPTION(n, o, k, field, ...)                              \
    (&(const cli_option){.names = (n),                           \
                         .operands = (o),                        \
                         .kind = (k),                            \
                         .offset = offsetof(cli_request, field), \
                         .help = __VA_ARGS__})
#define GROUP(title, data, ...)                                     \
    {                                                               \
        title, (const cli_option *const[]){__VA_ARGS__, NULL}, data \
    }
#define END                     \
    {                           \
        NULL, NULL, CLI_FOR_ANY \
    }

/* clang-format off */

#define T_SRS OPTION("-t_srs", "PROJECTION", CLI_LIST, targets, \
    "a preset, a +proj= string, or any CRS that GDAL accepts")
#define RADIUS OPTION("-radius", "DEG", CLI_NUMBERS, radius, \
    "keep only this arc round the centre", .low = 1e-6, .high = 180)
#define S_SRS OPTION("-s_srs", "PROJECTION", CLI_TEXT, job.source_srs, \
    "the projection of the source, in place of its own")
#define JSON OPTION("-json", "", CLI_FLAG, json, "report as JSON", .incidental = true)
#define FORMAT OPTION("-of -f", "FORMAT", CLI_TEXT, job.format, \
    "the format of the destination (default: by its extension)")
#define OVERWRITE OPTION("-overwrite", "", CLI_FLAG, job.overwrite, \
    "replace a destination that exists", .incidental = true)
#define OPEN OPTION("-oo", "NAME=VALUE", CLI_SETTINGS, job.open_options, \
    "an option for opening the sources")
#define THREADS OPTION("-j", "THREADS", CLI_WHOLE, threads, \
    "how many threads to use (default: all cores)", .low = 1, .high = 1024, .incidental = true)
#define CREATION OPTION("-co", "NAME=VALUE", CLI_SETTINGS, job.raster.creation_options, \
    "a creation option of the raster format")
#define TOLERANCE OPTION("-tolerance", "METRES", CLI_NUMBERS, job.vector.tolerance, \
    "how far an edge may stray from the true curve (default: 10 on the Earth)", \
    .low = 1e-30, .high = 1e30)

#define BOUNDS \
    OPTION("-te", "XMIN YMIN XMAX YMAX", CLI_NUMBERS, job.extent.box, \
        "the extent, in map units"), \
    OPTION("-te_srs", "PROJECTION", CLI_TEXT, job.extent.box_srs, \
        "the projection that -te is given in"), \
    OPTION("-extent", "data|triangle|outline", CLI_CHOICE, job.extent.kind, \
        "cover the data, the control triangle or the whole map"), \
    OPTION("-margin", "PERCENT", CLI_NUMBERS, job.extent.margin, \
        "widen the extent on every side", .low = -49, .high = 1000)
#define CUTLINE \
    OPTION("-cutline", "FILE", CLI_TEXT, job.extent.cutline, \
        "keep only what is inside these polygons"), \
    OPTION("-cwhere", "SQL", CLI_TEXT, job.extent.cutline_where, \
        "choose among the cutline's features"), \
    OPTION("-crop_to_cutline", "", CLI_FLAG, job.extent.crop_to_cutline, \
        "take the extent from the cutline")
#define PIXELS \
    OPTION("-tr", "XRES YRES", CLI_NUMBERS, job.raster.resolution, \
        "the size of a pixel, in map units"), \
    OPTION("-ts", "WIDTH HEIGHT", CLI_WHOLE, job.raster.size, \
        "the size in pixels; 0 for one side keeps pixels square", .low = 0, .high = 1e18), \
    OPTION("-tap", "", CLI_FLAG, job.raster.aligned, \
        "align the extent to multiples of -tr")
#define RESAMPLING \
    OPTION("-r", "METHOD", CLI_TEXT, job.raster.resampler, \
        "near (default), bilinear, cubic, cubicspline, lanczos, average, rms, mode, max, min, " \
        "med, q1, q3 or sum"), \
    OPTION("-et", "PIXELS", CLI_NUMBERS, job.raster.max_error, \
        "how far a pixel may be from its true place (default: 0.125)", .low = 0, .high = 1e6), \
    OPTION("-ot", "TYPE", CLI_TEXT, job.raster.type, \
        "the data type of the output"), \
    OPTION("-srcnodata", "VALUES", CLI_TEXT, job.raster.source_nodata, \
        "the sources' nodata value, one for each band, or None"), \
    OPTION("-dstnodata", "VALUES", CLI_TEXT, job.raster.nodata, \
        "the output's nodata value, one for each band, or None"), \
    OPTION("-dstalpha", "", CLI_FLAG, job.raster.alpha, \
        "add an alpha band"), \
    OPTION("-ovr", "LEVEL", CLI_TEXT, job.raster.overview, \
        "the overview to read: AUTO (default), AUTO-n, NONE or a number"), \
    OPTION("-wm", "MB", CLI_NUMBERS, job.raster.memory, \
        "memory for source pixels", .low = 1, .high = 1e15), \
    OPTION("-wo", "NAME=VALUE", CLI_SETTINGS, job.raster.warp_options, \
        "an option of GDAL's warper"), \
    CREATION, \
    OPTION("-multi", "", CLI_FLAG, ignored, \
        "accepted; threads are always used", .incidental = true)
#define LAYER_OUTPUT \
    OPTION("-nln", "NAME", CLI_TEXT, job.vector.layer_name, \
        "the name of the new layer"), \
    OPTION("-lco", "NAME=VALUE", CLI_SETTINGS, job.vector.layer_options, \
        "a layer creation option"), \
    OPTION("-dsco", "NAME=VALUE", CLI_SETTINGS, job.vector.dataset_options, \
        "a dataset creation option"), \
    OPTION("-update", "", CLI_FLAG, job.vector.update, \
        "add layers to a destination that exists"), \
    OPTION("-append", "", CLI_FLAG, job.vector.append, \
        "add features to layers that exist")
#define VECTORS \
    OPTION("-where", "SQL", CLI_TEXT, job.vector.where, \
        "keep the features for which this is true"), \
    OPTION("-select", "FIELDS", CLI_TEXT, job.vector.select, \
        "the fields to keep, separated by commas"), \
    OPTION("-sql", "SQL", CLI_TEXT, job.vector.sql, \
        "reproject the result of this query"), \
    OPTION("-dialect", "NAME", CLI_TEXT, job.vector.dialect, \
        "the dialect of -sql, such as SQLite"), \
    OPTION("-spat", "XMIN YMIN XMAX YMAX", CLI_NUMBERS, job.vector.filter_box, \
        "keep the features that meet this box, in the source's units"), \
    OPTION("-layer", "NAME", CLI_LIST, job.vector.layers, \
        "a layer to read (default: all)"), \
    OPTION("-nlt", "TYPE", CLI_TEXT, job.vector.geometry_type, \
        "the geometry type of the new layer, or PROMOTE_TO_MULTI"), \
    LAYER_OUTPUT, \
    OPTION("-skipfailures", "", CLI_FLAG, job.vector.skip_failures, \
        "leave out, and count, features that cannot be written"), \
    TOLERANCE, \
    OPTION("-edges", "linear|geodesic|rhumb", CLI_CHOICE, job.vector.edges, \
        "the course of an edge (default: straight in the source's coordinates)")
#define REGION GROUP("Region (default: the control triangle, or the domain to 85° of latitude)", \
    CLI_FOR_ANY, \
    OPTION("-bbox", "WEST SOUTH EAST NORTH", CLI_NUMBERS, analysis.box, \
        "a box in degrees; it crosses 180° if WEST is greater than EAST"), \
    OPTION("-region", "FILE", CLI_TEXT, analysis.region, \
        "the polygons of a file"), \
    OPTION("-where", "SQL", CLI_TEXT, analysis.where, \
        "choose among the features of -region"))

const cli_group cli_general_group = GROUP("Every command", CLI_FOR_ANY,
    OPTION("-q -quiet --quiet", "", CLI_FLAG, quiet,
        "no progress and no summary", .incidental = true),
    OPTION("-progress", "", CLI_FLAG, ignored,
        "accepted; progress is shown on a terminal", .incidental = true),
    OPTION("--config", "KEY VALUE", CLI_LIST, config,
        "set one of GDAL's configuration options"),
    OPTION("--optfile", "FILE", CLI_FLAG, ignored,
        "read more arguments from a file", .incidental = true),
    OPTION("--help -h -help", "", CLI_FLAG, help, "describe the command"),
    OPTION("--version", "", CLI_FLAG, version, "show versions, and the vector path in use"));

const cli_group cli_warp_groups[] = {
    GROUP("Projections and files", CLI_FOR_ANY,
        T_SRS, S_SRS, FORMAT, OVERWRITE, OPEN, THREADS, JSON),
    GROUP("Extent", CLI_FOR_ANY, BOUNDS, RADIUS, CUTLINE),
    GROUP("Rasters", CLI_FOR_RASTERS, PIXELS, RESAMPLING,
        OPTION("-part", "COLUMN ROW WIDTH HEIGHT", CLI_WHOLE, job.raster.part,
            "write only these pixels of the map, as the jobs of 'split' do",
            .low = 0, .high = INT_MAX)),
    GROUP("Vectors", CLI_FOR_VECTORS, VECTORS),
    END};

const cli_group cli_coords_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, S_SRS, RADIUS,
        OPTION("-I", "", CLI_FLAG, coords.inverse,
            "from the map back to longitude and latitude, or to -s_srs"),
        OPTION("-d", "N", CLI_WHOLE, coords.decimals,
            "decimals (default: 3, or 9 for degrees)", .low = 0, .high = 20)),
    END};

const cli_group cli_info_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, RADIUS, OPEN, JSON),
    END};

const cli_group cli_list_groups[] = {GROUP("Options", CLI_FOR_ANY, JSON), END};

const cli_group cli_make_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS,
        OPTION("-step -graticule", "DEG", CLI_NUMBERS, make.step,
            "the spacing of lines (default: 10) or of ellipses (15)", .low = 1e-3, .high = 180),
        OPTION("-circle", "METRES", CLI_NUMBERS, make.circle,
            "the radius of the circles that the ellipses stand for (default: a sixth of -step)",
            .low = 1e-9, .high = 1e9),
        TOLERANCE, FORMAT, OVERWRITE, LAYER_OUTPUT),
    GROUP("Extent", CLI_FOR_ANY, BOUNDS, RADIUS, CUTLINE),
    END};

const cli_group cli_distortion_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, RADIUS, JSON,
        OPTION("-at", "LON LAT", CLI_NUMBERS, analysis.at, "report one point")),
    REGION,
    GROUP("With a destination", CLI_FOR_RASTERS,
        FORMAT, OVERWRITE, CREATION, THREADS, BOUNDS, PIXELS),
    END};

const cli_group cli_fit_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, JSON,
        OPTION("-criterion", "NAME", CLI_TEXT, analysis.criterion,
            "airy, airy_modified or airy_kavrayskiy (default)"),
        OPTION("-min_side", "DEG", CLI_NUMBERS, analysis.min_side,
            "the shortest side (default: a quarter of the region's diameter)",
            .low = 1e-3, .high = 100)),
    REGION,
    END};

const cli_group cli_sheet_groups[] = {
    GROUP("Projections and files", CLI_FOR_ANY,
        T_SRS, S_SRS, FORMAT, OVERWRITE, OPEN, CREATION, THREADS),
    GROUP("Page", CLI_FOR_ANY,
        OPTION("-paper", "SIZE", CLI_TEXT, sheet.paper,
            "A0 to A6, letter, legal, tabloid, or WxH with mm, cm or in (default: A4)"),
        OPTION("-landscape", "", CLI_FLAG, sheet.landscape, "lay the page on its side"),
        OPTION("-portrait", "", CLI_FLAG, sheet.portrait, "stand the page upright"),
        OPTION("-dpi", "N", CLI_NUMBERS, sheet.dpi,
            "the resolution of pixels (default: 200)", .low = 10, .high = 2400),
        OPTION("-scale", "N", CLI_TEXT, sheet.scale,
            "the scale 1:N at the centre (default: a round one that fits)"),
        OPTION("-grid", "COLSxROWS", CLI_TEXT, sheet.grid, "make an atlas, with an index page"),
        OPTION("-title", "TEXT", CLI_TEXT, sheet.title, "the title"),
        OPTION("-subtitle", "TEXT", CLI_TEXT, sheet.subtitle, "a line under the title"),
        OPTION("-credit", "TEXT", CLI_TEXT, sheet.credit, "the credit line")),
    GROUP("The next layer", CLI_FOR_ANY,
        OPTION("-style", "STYLE", CLI_TEXT, next_layer.style,
            "such as 'fill=#e8e0c8 stroke=#555 width=0.2mm label=name'"),
        OPTION("-where", "SQL", CLI_TEXT, next_layer.where,
            "draw the features for which this is true"),
        OPTION("-layer", "NAME", CLI_TEXT, next_layer.name, "draw only this layer of the file")),
    GROUP("Overlays", CLI_FOR_ANY,
        OPTION("-graticule", "DEG", CLI_NUMBERS, sheet.graticule,
            "the spacing of the graticule; 0 for none", .low = 0, .high = 180),
        OPTION("-triangle", "", CLI_FLAG, sheet.triangle, "draw the control triangle"),
        OPTION("-tissot", "", CLI_FLAG, sheet.tissot, "draw Tissot's ellipses"),
        OPTION("-contours", "omega|scale|distance", CLI_LIST, sheet.contours,
            "draw contours of angular error, areal scale or distance deviation")),
    GROUP("Extent", CLI_FOR_ANY, BOUNDS, RADIUS, CUTLINE),
    END};

const cli_group cli_batch_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, OVERWRITE, THREADS, JSON,
        OPTION("-outdir", "DIR", CLI_TEXT, batch.outdir,
            "warp each operand into this folder, under its own name", .incidental = true),
        OPTION("-resume", "", CLI_FLAG, batch.resume,
            "skip the jobs whose output is up to date", .incidental = true),
        OPTION("-shard", "I/N", CLI_TEXT, batch.shard,
            "run every Nth job, starting with number I, counted from 0", .incidental = true),
        OPTION("-memory", "MB", CLI_NUMBERS, batch.memory,
            "memory for all jobs together (default: half of the machine's)",
            .low = 1, .high = 1e9, .incidental = true)),
    END};

const cli_group cli_split_groups[] = {
    GROUP("Options", CLI_FOR_ANY, T_SRS, S_SRS, OVERWRITE, OPEN,
        OPTION("-tile", "PIXELS", CLI_WHOLE, batch.tile,
            "the side of a tile, rounded up to a multiple of 256 (default: 8192)",
            .low = 1, .high = 1e8, .incidental = true)),
    GROUP("Extent", CLI_FOR_ANY, BOUNDS, RADIUS, CUTLINE),
    GROUP("Rasters", CLI_FOR_RASTERS, PIXELS, RESAMPLING),
    END};

/* clang-format on */

const cli_command *const cli_commands[] = {&cli_warp,  &cli_coords,     &cli_info, &cli_list,
                                           &cli_make,  &cli_distortion, &cli_fit,  &cli_sheet,
                                           &cli_batch, &cli_split,      NULL};
