/* Examines every projection that PROJ lists, in four forms and under ob_tran, and CRSs of every
 * method in its database.
 *
 * usage: classic_sweep [-v] [TEXT...]   Only definitions that contain one of the texts.
 *        classic_sweep -d DEFINITION... Only these. */
#include <stdio.h>
#include <string.h>

#include <cpl_string.h>
#include <proj.h>

#include "../support.h"
#include "agreement.h"

/* Of processor time for one case. Most take a tenth of a second. */
static const double MOST_SECONDS = 5;

typedef struct {
    char **filters;
    bool verbose;
    OGRGeometryH polygons;
    size_t passed, failed, impossible, whole;
    double slowest;
} sweep;

/* What a projection needs before PROJ will make it. */
static const struct {
    const char *names, *params;
} needs[] = {
    {"aea eqdc euler imw_p lcc murd1 murd2 murd3 pconic tissot vitk1", "+lat_1=30 +lat_2=50"},
    {"bonne ccon leac wintri", "+lat_1=45"},
    {"chamb", "+lat_1=10 +lon_1=0 +lat_2=50 +lon_2=30 +lat_3=0 +lon_3=50"},
    {"geos nsper", "+h=35785831"},
    {"tpers", "+h=5500000 +tilt=20 +azi=30"},
    {"gn_sinu", "+m=2 +n=3"},
    {"labrd lcca", "+lat_0=-19"},
    {"lsat", "+lsat=2 +path=2"},
    {"misrsom", "+path=2"},
    {"ob_tran", "+o_proj=moll +o_lat_p=45 +o_lon_p=-90"},
    {"ocea omerc", "+lonc=20 +alpha=50"},
    {"oea", "+m=1 +n=2"},
    {"sch", "+plat_0=30 +plon_0=45 +phdg_0=-12"},
    {"tpeqd", "+lat_1=40 +lon_1=-70 +lat_2=50 +lon_2=10"},
    {"urm5", "+n=0.8 +q=0.3 +alpha=10"},
    {"urmfps", "+n=0.5"},
    {"utm", "+zone=33"},
};

static void try_definition(sweep *self, const char *definition)
{
    bool wanted = !self->filters[0];
    for (char **filter = self->filters; *filter; filter++)
        wanted |= strstr(definition, *filter) != NULL;
    if (!wanted)
        return;
    verdict result = examine(definition, self->polygons);
    if (!result.fault[0] && result.seconds > MOST_SECONDS)
        CPLStrlcpy(result.fault, "it is too slow", sizeof result.fault);
    const bool impossible = result.refused && result.peer_refuses;
    const bool failed = result.fault[0] && !impossible;
    self->impossible += impossible;
    self->failed += failed;
    self->passed += !failed && !impossible;
    self->whole += result.fraction > 0.99;
    self->slowest = fmax(self->slowest, result.seconds);
    if (failed || self->verbose)
        printf("%s %.3f %.2fs %s%s%.300s\n", failed ? "FAIL" : "ok  ", result.fraction,
               result.seconds, definition, result.fault[0] ? ": " : "", result.fault);
    fflush(stdout);
}

static void try_name(sweep *self, const char *name)
{
    const char *params = "";
    for (size_t i = 0; i < TW_COUNT(needs); i++)
        if (tw_words_contain(needs[i].names, name))
            params = needs[i].params;
    /* triwarp has its own chamb, which takes no other prime meridian or axes. */
    char *definitions[] = {
        tw_format("+proj=%s %s +R=6371000", name, params),
        tw_format("+proj=%s %s +ellps=WGS84 +lon_0=-100%s +x_0=5e5", name, params,
                  strstr(params, "+lat_0") ? "" : " +lat_0=35"),
        tw_format("+proj=%s %s +ellps=intl +lon_0=170 +units=km%s", name, params,
                  strcmp(name, "chamb") == 0 ? "" : " +pm=paris +axis=wsu"),
        tw_format("+proj=%s %s +ellps=WGS84 +units=us-ft", name, params),
        tw_format("+proj=ob_tran +o_proj=%s %s +o_lat_p=35 +o_lon_p=20 +lon_0=70 +R=6371000", name,
                  params)};
    for (size_t i = 0; i < TW_COUNT(definitions); i++) {
        if (i + 1 < TW_COUNT(definitions) || strcmp(name, "ob_tran") != 0)
            try_definition(self, definitions[i]);
        CPLFree(definitions[i]);
    }
}

/* Projections say on a second line what kind they are. Other operations have none, or no kind. */
static bool is_projection(const PJ_OPERATIONS *operation)
{
    const char *kind = strchr(*operation->descr, '\n');
    return kind && kind[strspn(kind, "\n\t ")] && !strstr(kind, "Transformation");
}

static char *method_of(PJ_CONTEXT *context, const PROJ_CRS_INFO *info)
{
    if (info->projection_method_name)
        return tw_format("%s %s", info->auth_name, info->projection_method_name);
    /* Most of ESRI's are stored as text, with no method beside them. */
    PJ *crs =
        proj_create_from_database(context, info->auth_name, info->code, PJ_CATEGORY_CRS, 0, NULL);
    PJ *conversion = crs ? proj_crs_get_coordoperation(context, crs) : NULL;
    const char *name = "";
    if (conversion)
        proj_coordoperation_get_method_info(context, conversion, &name, NULL, NULL);
    char *method = tw_format("%s %s", info->auth_name, name);
    proj_destroy(conversion);
    proj_destroy(crs);
    return method;
}

/* The first, the middle and the last CRS of each method. */
static void try_authority(sweep *self, const char *authority)
{
    PJ_CONTEXT *context = proj_context_create();
    proj_log_level(context, PJ_LOG_NONE);
    PROJ_CRS_LIST_PARAMETERS *wanted = proj_get_crs_list_parameters_create();
    wanted->types = (const PJ_TYPE[]){PJ_TYPE_PROJECTED_CRS};
    wanted->typesCount = 1;
    wanted->allow_deprecated = true;
    int count = 0;
    PROJ_CRS_INFO **list = proj_get_crs_info_list_from_database(context, authority, wanted, &count);
    char **methods = CPLCalloc((size_t)count + 1, sizeof *methods);
    for (int i = 0; i < count; i++)
        methods[i] = method_of(context, list[i]);
    for (int i = 0; i < count; i++) {
        int before = 0, total = 0;
        for (int j = 0; j < count; j++) {
            const bool same = strcmp(methods[i], methods[j]) == 0;
            before += same && j < i;
            total += same;
        }
        char code[64];
        snprintf(code, sizeof code, "%s:%s", authority, list[i]->code);
        if (before == 0 || before == total / 2 || before == total - 1)
            try_definition(self, code);
    }
    CSLDestroy(methods);
    proj_crs_info_list_destroy(list);
    proj_get_crs_list_parameters_destroy(wanted);
    proj_context_destroy(context);
}

int main(int argc, char **argv)
{
    const bool only_given = argc > 1 && strcmp(argv[1], "-d") == 0;
    const bool verbose = only_given || (argc > 1 && strcmp(argv[1], "-v") == 0);
    sweep self = {.filters = argv + 1 + verbose, .verbose = verbose, .polygons = sample_polygons()};
    if (only_given) {
        for (int i = 2; i < argc; i++)
            try_definition(&self, argv[i]);
    } else {
        for (const PJ_OPERATIONS *known = proj_list_operations(); known->id; known++)
            if (is_projection(known))
                try_name(&self, known->id);
        try_authority(&self, "EPSG");
        try_authority(&self, "ESRI");
    }
    OGR_G_DestroyGeometry(self.polygons);
    printf("classic: %zu passed (%zu show the whole globe), %zu failed, %zu that PROJ cannot "
           "compute; the slowest took %.1f s\n",
           self.passed, self.whole, self.failed, self.impossible, self.slowest);
    return self.failed > 0;
}
