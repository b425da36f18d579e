#include <limits.h>

#include <cpl_string.h>

#include "base/files.h"
#include "cli/console.h"
#include "cli/job.h"
#include "output/staging.h"
#include "text/words.h"
#include "view/raster/split.h"

enum {
    DEFAULT_SIDE = 8192
};

static void add_cell(tw_text *text, const char *cell, const char *end)
{
    char *escaped = CPLEscapeString(cell, -1, CPLES_CSV);
    tw_text_add(text, "%s%s", escaped, end);
    CPLFree(escaped);
}

static char *job_list(const tw_job *job, const tw_split *split)
{
    tw_text shared = {0}, list = {0};
    for (char **word = job->settings; word && *word; word++) {
        if (EQUAL(*word, "-t_srs"))
            word++;
        else
            tw_word_write(&shared, *word);
    }
    char **last_source = job->sources;
    for (; last_source[1]; last_source++)
        tw_word_write(&shared, *last_source);
    char *beside = CPLStrdup(CPLGetPath(job->destination));
    tw_text_add(&list, "src,dst,t_srs,options\n");
    for (const tw_vrt_source *piece = split->pieces; piece < split->pieces + split->count;
         piece++) {
        const tw_patch *part = &piece->patch;
        char *options = tw_format("-part %d %d %d %d %s", part->x, part->y, part->width,
                                  part->height, shared.chars ? shared.chars : "");
        add_cell(&list, *last_source, ",");
        add_cell(&list, CPLFormFilename(beside, piece->name, NULL), ",");
        add_cell(&list, job->targets ? job->targets[CSLCount(job->targets) - 1] : "", ",");
        add_cell(&list, options, "\n");
        CPLFree(options);
    }
    CPLFree(beside);
    CPLFree(shared.chars);
    return list.chars;
}

static bool stage_text(tw_staging *staging, const tw_job *job, const char *path, const char *text,
                       tw_error *error)
{
    const tw_output_options options = {
        .destination = path, .overwrite = job->overwrite, .inputs = job->input_files};
    return tw_staging_open(staging, &options, error) && tw_write_file(staging->staged, text, error);
}

static bool write_files(const tw_job *job, const tw_split *split, const char *list_path,
                        const char *folder, tw_error *error)
{
    char *list = job_list(job, split);
    char *tiles = CPLStrdup(CPLFormFilename(CPLGetPath(job->destination), folder, NULL));
    tw_staging files[2] = {0};
    const bool ok = stage_text(&files[0], job, list_path, list, error) &&
                    stage_text(&files[1], job, job->destination, split->vrt, error) &&
                    tw_make_folder(tiles, error) && tw_staging_commit(&files[0], error) &&
                    tw_staging_commit(&files[1], error);
    for (size_t i = 0; i < TW_COUNT(files); i++) {
        if (!ok)
            tw_staging_explain(&files[i], error);
        tw_staging_close(&files[i]);
    }
    CPLFree(tiles);
    CPLFree(list);
    return ok;
}

static bool run(cli_request *request, tw_error *error)
{
    if (!cli_job_prepare(request, error))
        return false;
    const char *destination = request->job.destination;
    if (!EQUAL(tw_extension(destination), "vrt"))
        return tw_fail(error, TW_ERROR_ARGUMENT, "split writes a VRT, so %s must end in .vrt",
                       destination);
    const int side = request->batch.tile.given ? (int)request->batch.tile.values[0] : DEFAULT_SIDE;
    char *folder = tw_format("%s_tiles", CPLGetBasename(destination));
    char *list_path = tw_with_extension(destination, "csv");
    tw_open_job opened;
    tw_split split = {0};
    const bool ok =
        tw_job_open(&opened, &request->job, NULL, 0, NULL, error) &&
        tw_split_plan(&split, &opened.job, opened.target, &opened.sources, side, folder, error) &&
        write_files(&opened.job, &split, list_path, folder, error);
    if (ok && !request->quiet)
        cli_say("%zu tiles are listed in %s; 'triwarp batch' makes them", split.count, list_path);
    tw_split_free(&split);
    tw_job_close(&opened);
    CPLFree(list_path);
    CPLFree(folder);
    return ok;
}

/* clang-format off */
static const tw_option_group groups[] = {
    TW_GROUP("Options", TW_FOR_ANY, TW_T_SRS_OPTION, TW_CRS_OPTIONS, TW_OVERWRITE_OPTION,
        TW_OPEN_OPTION,
        CLI_OPTION("-tile", "PIXELS", WHOLE, batch.tile,
            "the side of a tile, rounded up to a multiple of 256 (default: 8192)",
            .low = 1, .high = 1e8, .incidental = true)),
    TW_GROUP("Extent", TW_FOR_ANY, TW_EXTENT_OPTIONS, TW_RADIUS_OPTION,
        TW_CUTLINE_OPTIONS),
    TW_GROUP("Rasters", TW_FOR_RASTERS, TW_GRID_OPTIONS, TW_RASTER_OPTIONS,
        TW_RASTER_SOURCE_OPTIONS, TW_NOMD_OPTION),
    {0}};
/* clang-format on */

const cli_command cli_split = {
    .name = "split",
    .usage = "split [options] SRC... NAME.vrt",
    .summary = "divide a huge raster job into a batch of tiles",
    .details = "Writes NAME.csv, a job list for batch that makes aligned tiles in the folder "
               "NAME_tiles, and NAME.vrt, which "
               "joins them. The joined raster equals that of a single run, pixel for pixel.",
    .examples = "triwarp split -t_srs chamb:africa -tr 5000 5000 -tile 2048 relief.tif out.vrt",
    .groups = groups,
    .fewest = 2,
    .most = INT_MAX,
    .writes_files = true,
    .run = run,
};
