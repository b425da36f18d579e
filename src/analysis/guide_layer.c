/* Writing guides as a vector layer. */
#include <cpl_string.h>

#include "analysis/guides.h"
#include "geometry/shapes.h"
#include "output/vector.h"
#include "view/extent.h"

/* Within ten letters, for Shapefiles. Those in `text_fields` are strings, and the rest numbers. */
static const char *const fields[] = {
    [TW_GUIDE_OUTLINE] = "name",
    [TW_GUIDE_GRATICULE] = "kind degrees label",
    [TW_GUIDE_TRIANGLE] = "name",
    [TW_GUIDE_TISSOT] = "lon lat a b omega area_scale deviation",
};
static const char text_fields[] = "name kind label";

typedef struct {
    const tw_job *job;
    tw_guide_kind kind;
    OGRLayerH layer;
    bool has_window;
    tw_clip window;
} guide_layer;

static void set_number(OGRFeatureH feature, const char *name, double value)
{
    const int index = OGR_F_GetFieldIndex(feature, name);
    if (index >= 0 && !isnan(value))
        OGR_F_SetFieldDouble(feature, index, value);
}

static void set_text(OGRFeatureH feature, const char *name, const char *value)
{
    const int index = OGR_F_GetFieldIndex(feature, name);
    if (index >= 0)
        OGR_F_SetFieldString(feature, index, value);
}

static void describe(OGRFeatureH feature, tw_guide_kind kind, const tw_guide *guide)
{
    if (kind == TW_GUIDE_GRATICULE) {
        set_text(feature, "kind", isnan(guide->lat) ? "meridian" : "parallel");
        set_number(feature, "degrees", isnan(guide->lat) ? guide->lon : guide->lat);
        set_text(feature, "label", tw_graticule_label(guide).chars);
    } else if (kind == TW_GUIDE_TISSOT) {
        set_number(feature, "lon", guide->lon);
        set_number(feature, "lat", guide->lat);
        set_number(feature, "a", guide->factors.a);
        set_number(feature, "b", guide->factors.b);
        set_number(feature, "omega", guide->factors.omega);
        set_number(feature, "area_scale", guide->factors.areal_scale);
        set_number(feature, "deviation", guide->factors.distance_deviation);
    } else {
        set_text(feature, "name", tw_guide_names[kind]);
    }
}

static bool write_guide(void *user, tw_guide *guide, tw_error *error)
{
    const guide_layer *self = user;
    const tw_dimension dimension = tw_guide_dimension(self->kind);
    if (self->has_window &&
        !tw_clip_apply(&self->window, dimension, &guide->paths, &(tw_outcome){0}, error))
        return false;
    if (guide->paths.count == 0)
        return true;
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(self->layer));
    describe(feature, self->kind, guide);
    OGR_F_SetGeometryDirectly(feature, tw_shape_write(&guide->paths, dimension, true, NULL));
    const bool ok = OGR_L_CreateFeature(self->layer, feature) == OGRERR_NONE ||
                    tw_fail_gdal(error, TW_ERROR_OUTPUT, "cannot write %s", self->job->destination);
    OGR_F_Destroy(feature);
    return ok && tw_progress(&self->job->feedback, NAN, error);
}

/* A dataset in memory, with the empty layer. */
static GDALDatasetH create_dataset(guide_layer *self, tw_error *error)
{
    GDALDriverH driver = GDALGetDriverByName("Memory");
    GDALDatasetH dataset = driver ? GDALCreate(driver, "", 0, 0, 0, GDT_Unknown, NULL) : NULL;
    if (!dataset) {
        tw_error_set(error, TW_ERROR_OUTPUT,
                     "GDAL's Memory driver is missing; is it in GDAL_SKIP?");
        return NULL;
    }
    self->layer = GDALDatasetCreateLayer(
        dataset, tw_guide_names[self->kind], NULL,
        self->kind == TW_GUIDE_GRATICULE ? wkbMultiLineString : wkbMultiPolygon, NULL);
    char **names = CSLTokenizeString2(fields[self->kind], " ", 0);
    for (char **field = names; *field; field++) {
        OGRFieldDefnH definition =
            OGR_Fld_Create(*field, tw_words_contain(text_fields, *field) ? OFTString : OFTReal);
        OGR_L_CreateField(self->layer, definition, TRUE);
        OGR_Fld_Destroy(definition);
    }
    CSLDestroy(names);
    return dataset;
}

bool tw_guides_write(const tw_job *job, tw_target *target, const tw_guide_options *options,
                     tw_error *error)
{
    guide_layer self = {.job = job, .kind = options->kind};
    tw_extent extent = {0};
    bool ok = tw_extent_open(&extent, &job->extent, target,
                             tw_job_tolerance(job, target->projection), &job->feedback, error);
    self.has_window = ok && !tw_box_is_empty(extent.box) && job->extent.kind != TW_EXTENT_OUTLINE;
    if (self.has_window)
        tw_clip_init_box(&self.window, extent.box);
    GDALDatasetH dataset = ok ? create_dataset(&self, error) : NULL;
    ok = dataset && tw_guides_visit(&extent.projector, options, write_guide, &self, error) &&
         tw_write_projected(job, target->projection, dataset, error);
    if (dataset)
        GDALClose(dataset);
    tw_clip_free(&self.window);
    tw_extent_close(&extent);
    return ok;
}
