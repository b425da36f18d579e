#include "output/translate.h"

#include <string.h>

#include <cpl_string.h>
#include <gdal_utils.h>

#include "base/drivers.h"
#include "base/gdal_scope.h"
#include "output/quirks.h"
#include "view/shim/sink.h"
#include "view/shim/vector.h"
#include "view/vector/edit.h"

typedef struct {
    const tw_translation *translation;
    const tw_job *job;
    tw_layer_reader *reader;
    tw_sink sink;
    tw_format_quirks quirks;
    bool needs_savepoints, keeps_bounds;
    bool renumbers;
    bool is_in_driver;    /* an error is then dealt with by whoever called the driver */
    size_t last_position; /* in the stream, of the last feature that was counted */
    tw_error failure;     /* ours, which stops the job */
    tw_error gdal_error;  /* GDAL's first, which it may have carried on from */
} translation_state;

static bool has_failed(const translation_state *state)
{
    return state->failure.status != TW_OK;
}

static void CPL_STDCALL handle_message(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    translation_state *state = CPLGetErrorHandlerUserData();
    /* A driver tries WKT 1 before WKT 2. Where a CRS is really lost, a warning of ours says so. */
    if (strstr(message, "proj_as_wkt: "))
        return;
    if (level == CE_Warning && !tw_is_false_alarm(state->sink.layer, message))
        tw_warn(&state->job->feedback, "%s", message);
    else if (level >= CE_Failure && !state->is_in_driver && state->gdal_error.status == TW_OK)
        tw_error_set(&state->gdal_error, TW_ERROR_OUTPUT, "%s", message);
}

/* GDAL would go on without the field. */
static OGRErr create_field(void *owner, OGRFieldDefnH field)
{
    translation_state *state = owner;
    const tw_job *job = state->job;
    OGRLayerH layer = state->sink.layer;
    const char *name = OGR_Fld_GetNameRef(field);
    const bool has_fixed_fields =
        tw_driver_is(state->translation->destination->driver, "DXF GPX DGN S57");
    state->is_in_driver = true;
    CPLErrorReset();
    const OGRErr result = OGR_L_CreateField(layer, field, TRUE);
    state->is_in_driver = false;
    if (result == OGRERR_NONE)
        return result;
    if (has_fixed_fields || !OGR_L_TestCapability(layer, OLCCreateField))
        tw_warn(&job->feedback, "field %s is left out, as %s has no place for it", name,
                job->destination);
    else if (!has_failed(state))
        tw_error_set_gdal(&state->failure, TW_ERROR_OUTPUT,
                          "cannot create field %s in %s (-select leaves it out, and -mapFieldType "
                          "changes its type)",
                          name, job->destination);
    return result;
}

static bool run_sql(const translation_state *state, const char *statement)
{
    CPLErrorReset();
    GDALDatasetExecuteSQL(state->sink.dataset, statement, NULL, NULL);
    return CPLGetLastErrorType() < CE_Failure;
}

/* Whether the last error would meet any other feature too. GDAL does not pass on PostgreSQL's error
 * codes, so that goes by the server's words. */
static bool is_fault_of_destination(void)
{
    static const char *const signs[] = {
        "could not ",        "out of memory", "out of shared memory",
        "permission denied", "read-only",     "disk"};
    const CPLErrorNum number = CPLGetLastErrorNo();
    char *first_line = CPLStrdup(CPLGetLastErrorMsg());
    first_line[strcspn(first_line, "\"\n")] = '\0';
    bool is_fault =
        number == CPLE_FileIO || number == CPLE_OutOfMemory || number == CPLE_NoWriteAccess;
    for (size_t i = 0; i < TW_COUNT(signs); i++)
        is_fault |= strstr(first_line, signs[i]) != NULL;
    CPLFree(first_line);
    return is_fault;
}

static void count_feature(translation_state *state, OGRFeatureH feature)
{
    const tw_feature_stream *stream = &state->reader->stream;
    tw_report *report = state->translation->report;
    tw_written_layer *written = state->translation->written;
    report->written++;
    if (stream->position != state->last_position) {
        report->clipped += stream->outcome.clipped;
        report->repaired += stream->outcome.repaired;
    }
    state->last_position = stream->position;
    if (!written)
        return;
    written->feature_count++;
    tw_gpkg_index_add(&written->index, feature);
    if (state->keeps_bounds)
        tw_add_envelope(&written->bounds, OGR_F_GetGeometryRef(feature));
}

/* GDAL 3.6 has this for few formats, and not for PostgreSQL. There the key is the FID. */
static OGRErr upsert(OGRLayerH layer, OGRFeatureH feature)
{
    if (OGR_L_TestCapability(layer, OLCUpsertFeature))
        return OGR_L_UpsertFeature(layer, feature);
    if (OGR_F_GetFID(feature) == OGRNullFID || !OGR_L_TestCapability(layer, OLCRandomWrite)) {
        CPLError(CE_Failure, CPLE_NotSupported,
                 "-upsert needs a format whose features can be replaced, and -preserve_fid");
        return OGRERR_UNSUPPORTED_OPERATION;
    }
    const OGRErr result = OGR_L_SetFeature(layer, feature);
    if (result != OGRERR_NON_EXISTING_FEATURE)
        return result;
    CPLErrorReset();
    return OGR_L_CreateFeature(layer, feature);
}

/* Returns whether the job goes on. */
static bool store_feature(translation_state *state, OGRFeatureH feature, tw_error *error)
{
    const tw_job *job = state->job;
    tw_destination *destination = state->translation->destination;
    /* In PostgreSQL, one failure spoils the whole transaction. */
    if (state->needs_savepoints && !run_sql(state, "SAVEPOINT feature"))
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", job->destination);
    CPLErrorReset();
    const OGRErr result = job->vector.upsert ? upsert(state->sink.layer, feature)
                                             : OGR_L_CreateFeature(state->sink.layer, feature);
    if (result == OGRERR_NONE && CPLGetLastErrorType() >= CE_Failure)
        tw_warn(&job->feedback, "%s", CPLGetLastErrorMsg());
    if (result != OGRERR_NONE) {
        const bool may_skip = job->vector.skip_failures && !is_fault_of_destination();
        tw_error_set_gdal(error, TW_ERROR_OUTPUT, "feature %lld of %s: cannot write %s",
                          (long long)state->reader->stream.fid, state->reader->layer.source->name,
                          job->destination);
        if (!may_skip || !tw_destination_verify(destination, error) ||
            (state->needs_savepoints && !run_sql(state, "ROLLBACK TO SAVEPOINT feature")))
            return false;
        tw_warn(&job->feedback, "skipped %s", error->message);
        state->translation->report->skipped++;
        /* After the last feature, GDAL would take the error for a failure to read. */
        CPLErrorReset();
    } else {
        count_feature(state, feature);
        tw_warn_of_lost_ordinates(&state->quirks, state->sink.layer, feature, &job->feedback);
    }
    if (state->needs_savepoints && !run_sql(state, "RELEASE SAVEPOINT feature"))
        return tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", job->destination);
    return tw_destination_verify(destination, error);
}

/* GDAL 3.6 gives each part of a feature the same FID. A new one for the second part could be that
 * of a later feature, so from there on the destination numbers them all. */
static void renumber_parts(translation_state *state, OGRFeatureH feature)
{
    const tw_feature_stream *stream = &state->reader->stream;
    if (!state->renumbers && stream->position == state->last_position &&
        OGR_F_GetFID(feature) != OGRNullFID) {
        state->renumbers = true;
        tw_warn(&state->job->feedback,
                "feature %lld is written in parts, so those and the features after it get new FIDs",
                (long long)stream->fid);
    }
    if (state->renumbers)
        OGR_F_SetFID(feature, OGRNullFID);
}

static OGRErr write_feature(void *owner, OGRFeatureH feature)
{
    translation_state *state = owner;
    if (has_failed(state))
        return OGRERR_FAILURE;
    if (!tw_suit_format(&state->quirks, feature, &state->job->feedback)) {
        state->translation->report->skipped++;
        return OGRERR_NONE;
    }
    renumber_parts(state, feature);
    tw_error error;
    state->is_in_driver = true;
    const bool goes_on = store_feature(state, feature, &error);
    state->is_in_driver = false;
    if (!goes_on)
        state->failure = error;
    return goes_on ? OGRERR_NONE : OGRERR_FAILURE;
}

static bool run_gdal(translation_state *state, char **words)
{
    const tw_translation *translation = state->translation;
    char **config = NULL;
    if (translation->is_oriented)
        config = CSLSetNameValue(config, "SHAPE_REWIND_ON_WRITE", "NO");
    /* With COPY, a row's fault shows only at the end. */
    if (state->needs_savepoints)
        config = CSLSetNameValue(config, "PG_USE_COPY", "NO");
    tw_gdal_scope scope = tw_gdal_enter(NULL, config);
    CPLPushErrorHandlerEx(handle_message, state);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);

    GDALDatasetH from =
        tw_vector_dataset_create(translation->view, translation->index, 1, (tw_view_release){0});
    GDALDatasetH to = tw_sink_dataset_create(&state->sink);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew(words, NULL);
    const bool ok = options && GDALVectorTranslate(NULL, to, 1, &from, options, NULL);
    GDALVectorTranslateOptionsFree(options);
    GDALClose(to);
    GDALClose(from);
    tw_layer_reader_rewind(state->reader);

    CPLPopErrorHandler();
    tw_gdal_leave(&scope);
    CSLDestroy(config);
    return ok;
}

static void warn_of_lost_columns(const translation_state *state)
{
    OGRFeatureDefnH schema = state->reader->layer.schema;
    const int kept = OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(state->sink.layer));
    const bool wants_none = CSLFindString(state->job->vector.geometry_types, "NONE") >= 0;
    if (kept == 0 && OGR_FD_GetGeomFieldCount(schema) > 0 && !wants_none)
        tw_warn(&state->job->feedback, "%s has no place for geometry, so only the fields are kept",
                state->job->destination);
    for (int i = kept; kept > 0 && i < OGR_FD_GetGeomFieldCount(schema); i++)
        tw_warn(&state->job->feedback, "geometry field %s is left out, as %s holds only %d",
                OGR_GFld_GetNameRef(OGR_FD_GetGeomFieldDefn(schema, i)), state->job->destination,
                kept);
}

bool tw_translate(const tw_translation *translation, char **words, tw_error *error)
{
    const tw_job *job = translation->view->job;
    GDALDriverH driver = translation->destination->driver;
    tw_layer_reader *reader = &translation->view->readers[translation->index];
    translation_state state = {
        .translation = translation,
        .job = job,
        .reader = reader,
        .sink = {translation->destination->dataset, translation->layer, &state, create_field,
                 write_feature},
        .needs_savepoints = job->vector.skip_failures && tw_driver_is(driver, "PostgreSQL"),
        .keeps_bounds = translation->written && tw_needs_reading_back(driver),
        .quirks = tw_format_quirks_of(driver, translation->layer)};
    const bool ran = run_gdal(&state, words);
    const tw_error *failure = reader->failure.status != TW_OK ? &reader->failure : &state.failure;
    if (failure->status != TW_OK)
        return tw_fail(error, failure->status, "%s", failure->message);
    if (!ran || !state.sink.layer)
        return tw_fail(error, TW_ERROR_OUTPUT, "cannot write layer %s of %s: %s",
                       OGR_FD_GetName(reader->layer.schema), job->destination,
                       state.gdal_error.message);
    if (state.gdal_error.status != TW_OK)
        tw_warn(&job->feedback, "%s", state.gdal_error.message);
    warn_of_lost_columns(&state);
    translation->report->outside += reader->stream.outside;
    translation->report->skipped += reader->stream.skipped;
    if (translation->written && !translation->layer) {
        translation->written->layer = state.sink.layer;
        translation->written->name = CPLStrdup(OGR_L_GetName(state.sink.layer));
    }
    return true;
}
