#include "output/vector.h"

#include <cpl_string.h>
#include <gdal_utils.h>

#include "base/files.h"
#include "output/dataset_files.h"
#include "output/existing_layer.h"
#include "output/formats.h"
#include "output/rewritten.h"
#include "output/vector_layer.h"

bool tw_check_writer_options(const tw_vector_options *options, tw_error *error)
{
    if (!options->writer_words)
        return true;
    if (CSLFindString(options->writer_words, "-fieldmap") >= 0 && !tw_adds_to_layers(options))
        return tw_fail(error, TW_ERROR_ARGUMENT, "-fieldmap needs -append");
    CPLErrorReset();
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(options->writer_words, NULL);
    GDALVectorTranslateOptionsFree(parsed);
    return parsed || tw_fail_gdal(error, TW_ERROR_ARGUMENT, "an option is wrong");
}

static char *path_to_write(const char *destination)
{
    const bool is_gzipped = EQUAL(tw_extension(destination), "gz") && !tw_is_virtual(destination) &&
                            !tw_is_connection(destination);
    return tw_format("%s%s", is_gzipped ? "/vsigzip/" : "", destination);
}

/* NULL unless it is a folder with layers in it. */
static GDALDriverH driver_of_folder(const char *path)
{
    GDALDatasetH dataset =
        tw_is_folder(path) ? GDALOpenEx(path, GDAL_OF_VECTOR, NULL, NULL, NULL) : NULL;
    if (!dataset)
        return NULL;
    GDALDriverH driver =
        GDALDatasetGetLayerCount(dataset) > 0 ? GDALGetDatasetDriver(dataset) : NULL;
    GDALClose(dataset);
    return driver;
}

static bool choose_driver(const tw_job *job, GDALDriverH *driver, tw_error *error)
{
    const tw_vector_options *options = &job->vector;
    const bool opens_existing =
        tw_is_connection(job->destination) ||
        ((options->update || tw_adds_to_layers(options)) && tw_path_exists(job->destination));
    *driver = opens_existing && !job->format ? driver_of_folder(job->destination) : NULL;
    if (*driver)
        return true;
    *driver = tw_is_connection(job->destination) && !job->format
                  ? NULL
                  : tw_choose_driver(job->format, job->destination, false, error);
    return *driver || (opens_existing && !job->format);
}

/* With -overwrite, the job's own transaction may hold a table that it then waits to read. */
static void limit_waits_for_locks(const tw_vector_writer *writer, const tw_source *sources,
                                  size_t count)
{
    for (size_t i = 0; writer->job->overwrite && i < count; i++)
        if (tw_driver_is(writer->destination.driver, "PostgreSQL") &&
            GDALGetDatasetDriver(sources[i].dataset) == writer->destination.driver)
            GDALDatasetExecuteSQL(sources[i].dataset, "SET lock_timeout = '5s'", NULL, NULL);
}

static bool open_destination(tw_vector_writer *writer, const char *path, tw_error *error)
{
    const tw_job *job = writer->job;
    const tw_vector_options *options = &job->vector;
    tw_output_options output = {.destination = path,
                                .overwrite = job->overwrite && !tw_adds_to_layers(options),
                                .update = options->update || tw_adds_to_layers(options),
                                .inputs = job->input_files};
    if (job->overwrite && !output.overwrite)
        tw_warn(
            &job->feedback,
            "-overwrite has no effect beside -append, which adds the features; give one of them");
    char **open_options = CSLDuplicate(job->destination_options);
    /* So that points are seen in the columns that we write them to. */
    if (!CSLFetchNameValue(open_options, "X_POSSIBLE_NAMES")) {
        open_options = CSLAddString(open_options, "@X_POSSIBLE_NAMES=X");
        open_options = CSLAddString(open_options, "@Y_POSSIBLE_NAMES=Y");
    }
    const bool ok = choose_driver(job, &output.driver, error) &&
                    tw_destination_open(&writer->destination, &output, options->dataset_options,
                                        open_options, error);
    CSLDestroy(open_options);
    return ok;
}

static void copy_metadata(const tw_vector_writer *writer, const tw_vector_view *view)
{
    GDALDatasetH dataset = writer->destination.dataset;
    char **metadata = writer->destination.existed ? GDALGetMetadata(dataset, NULL)
                                                  : tw_vector_view_metadata(view);
    if (!writer->job->vector.metadata && (writer->destination.existed || !metadata))
        return;
    metadata = CSLMerge(CSLDuplicate(metadata), writer->job->vector.metadata);
    GDALSetMetadata(dataset, metadata, NULL);
    CSLDestroy(metadata);
}

static bool write_layers(tw_vector_writer *writer, tw_vector_view *view, tw_error *error)
{
    copy_metadata(writer, view);
    for (size_t i = 0; i < view->count; i++) {
        tw_feature_stream *stream = &view->readers[i].stream;
        const double share = 1 / (double)view->count;
        stream->progress_start = (double)i * share;
        stream->progress_step = share / tw_layer_reader_estimate(&view->readers[i]);
        if (!tw_write_layer(writer, view, i, error))
            return false;
    }
    if (!tw_check_other_layers_survive(&writer->destination, writer->layer_count, error))
        return false;
    for (size_t i = 0; i < writer->layer_count; i++)
        if (!tw_gpkg_index_build(&writer->layers[i].index, writer->destination.dataset,
                                 writer->layers[i].layer, error))
            return false;
    for (const tw_source *source = view->sources; source < view->sources + view->source_count;
         source++) {
        writer->report->skipped += source->skipped_rows;
        if (!tw_source_verify(source, error))
            return false;
    }
    return true;
}

static bool commit(tw_vector_writer *writer, tw_error *error)
{
    tw_destination *destination = &writer->destination;
    const tw_feedback *feedback = &writer->job->feedback;
    if (!tw_progress(feedback, 1, error) || !tw_destination_finish(destination, error))
        return false;
    tw_read_layers_back(destination, writer->layers, writer->layer_count, feedback);
    return tw_write_prj_files(destination, writer->layers, writer->layer_count, error) &&
           tw_progress(feedback, 1, error) && tw_destination_commit(destination, error);
}

bool tw_warp_vectors(const tw_job *job, tw_target *target, const tw_source *sources, size_t count,
                     tw_report *report, tw_error *error)
{
    tw_vector_writer writer = {.job = job, .report = report};
    tw_vector_view view = {0};
    char *path = path_to_write(job->destination);
    bool ok = open_destination(&writer, path, error);
    if (ok) {
        limit_waits_for_locks(&writer, sources, count);
        const tw_view_layer_options options = {.mixes_types =
                                                   tw_mixes_types(writer.destination.driver)};
        ok = tw_vector_view_open(&view, job, target, sources, count, options, error) &&
             write_layers(&writer, &view, error) && commit(&writer, error);
    }
    tw_vector_view_close(&view);
    tw_destination_close(&writer.destination, ok ? NULL : error);
    for (size_t i = 0; i < writer.layer_count; i++)
        tw_written_layer_free(&writer.layers[i]);
    CPLFree(writer.layers);
    CPLFree(path);
    return ok;
}

bool tw_write_projected(const tw_job *job, const tw_projection *projection, GDALDatasetH dataset,
                        tw_error *error)
{
    tw_job unchanged = *job;
    unchanged.extent = (tw_extent_options){0};
    unchanged.radius = (tw_numbers){0};
    tw_source source;
    tw_source_borrow(&source, dataset,
                     &(tw_source_options){.override = projection, .feedback = &job->feedback});
    const bool ok = tw_warp_vectors(&unchanged, NULL, &source, 1, &(tw_report){0}, error);
    tw_source_close(&source);
    return ok;
}
