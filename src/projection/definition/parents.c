#include "projection/definition/parents.h"

#include <string.h>

#include <cpl_conv.h>

#include "projection/kernels/stable/stable.h"

enum {
    DEEPEST_NESTING = 3
};

static const char *const prefixes[2] = {"1_", "2_"};
static const char *const name_keys[2] = {"proj_1", "proj_2"};

static bool has_prefix(const char *name)
{
    return STARTS_WITH(name, prefixes[0]) || STARTS_WITH(name, prefixes[1]);
}

static bool gather(tw_params *own, int which, tw_params *mix, const char *name, double radius,
                   tw_error *error)
{
    char *first_word = tw_format("+proj=%s", name);
    const bool ok = tw_params_parse(own, first_word, error);
    CPLFree(first_word);
    for (size_t i = 0; i < mix->count; i++)
        if (STARTS_WITH(mix->items[i].name, prefixes[which]))
            tw_params_offer(own, mix->items[i].name + 2, mix->items[i].value);
    for (size_t i = 0; i < mix->count; i++)
        if (!mix->items[i].used && !has_prefix(mix->items[i].name))
            tw_params_offer(own, mix->items[i].name, mix->items[i].value);
    tw_params_offer(own, "R", tw_number_text(radius).chars);
    return ok;
}

/* A shared parameter is known if either parent took it. */
static void report_uses(const tw_params *own, int which, tw_params *mix)
{
    for (size_t i = 0; i < mix->count; i++) {
        const char *name = mix->items[i].name;
        const tw_param *taken =
            tw_params_peek(own, STARTS_WITH(name, prefixes[which]) ? name + 2 : name);
        mix->items[i].used |= taken && taken->used;
    }
    tw_text_add(&mix->asked, "%s", own->asked.chars);
}

bool tw_parents_build(tw_projection *parents[2], tw_build *build, double radius, tw_error *error)
{
    if (build->depth >= DEEPEST_NESTING)
        return tw_fail(error, TW_ERROR_ARGUMENT, "mixes are nested beyond the limit of %d",
                       DEEPEST_NESTING);
    const char *names[2];
    for (int k = 0; k < 2; k++) {
        names[k] = tw_params_take(build->params, name_keys[k]);
        if (!names[k] || !*names[k])
            return tw_fail(error, TW_ERROR_ARGUMENT,
                           "+%s is missing; a mix needs two parents, as in '+proj=mix "
                           "+proj_1=sinu +proj_2=eqc', or a preset such as mix:eckert5",
                           name_keys[k]);
    }
    tw_params own[2] = {{0}, {0}};
    bool ok = true;
    for (int k = 0; ok && k < 2; k++) {
        if (gather(&own[k], k, build->params, names[k], radius, error))
            parents[k] = build->build_parent(&own[k], build->options, build->depth + 1, error);
        ok = parents[k] != NULL;
        if (ok)
            tw_use_stable_form(&parents[k]->kernel, parents[k]->domain.simd,
                               parents[k]->definition);
        else
            tw_error_prefix(error, "parent +%s=%s", name_keys[k], names[k]);
    }
    for (int k = 0; k < 2; k++) {
        if (ok)
            report_uses(&own[k], k, build->params);
        tw_params_free(&own[k]);
    }
    return ok;
}

static bool has_same(const tw_params *params, const tw_param *param)
{
    const tw_param *twin = tw_params_peek(params, param->name);
    return twin && strcmp(twin->value ? twin->value : "", param->value ? param->value : "") == 0;
}

void tw_parents_write(tw_projection *const parents[2], double radius, tw_text *text)
{
    /* Only these are written once for both: most other names mean something to the mix itself. */
    static const char shareable[] = "lon_0 lat_0 lon_1 lat_1 lon_2 lat_2 lon_3 lat_3 frame";
    tw_params defaults = {0};
    tw_params_offer_all(&defaults, "+lon_0=0 +k_0=1 +rot=0 +x_0=0 +y_0=0 +units=m");
    tw_params_offer(&defaults, "R", tw_number_text(radius).chars);
    tw_params own[2] = {{0}, {0}};
    for (int k = 0; k < 2; k++) {
        tw_params_offer_all(&own[k], parents[k]->definition);
        tw_text_add(text, " +%s=%s", name_keys[k], own[k].items[0].value);
    }
    for (int k = 0; k < 2; k++)
        for (size_t i = 1; i < own[k].count; i++) {
            const tw_param *param = &own[k].items[i];
            const bool shared =
                tw_words_contain(shareable, param->name) && has_same(&own[1 - k], param);
            if (!has_same(&defaults, param) && (!shared || k == 0))
                tw_param_write(text, shared ? "" : prefixes[k], param);
        }
    tw_params_free(&own[0]);
    tw_params_free(&own[1]);
    tw_params_free(&defaults);
}
