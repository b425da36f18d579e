#include "projection/domain/rotation.h"

#include <cpl_conv.h>

#include "projection/kernels/operation.h"

/* In radians of longitude: the axes are measured this far off themselves, since one of them may be
 * a pole, where PROJ loses digits. */
static const double OFF_AXIS = 0.5;

/* In degrees to each side. */
static const double WIDEST_SLIT = 10;

static bool measure_axes(const char *text, tw_rotation *rotation, tw_error *error)
{
    tw_operation *operation = tw_operation_create(text, error);
    if (!operation)
        return false;
    double lon[2] = {OFF_AXIS, OFF_AXIS + TW_PI / 2};
    double lat[2] = {0, 0};
    tw_operation_run(operation, PJ_INV, 2, lon, lat);
    tw_operation_destroy(operation);
    const tw_vector a = tw_vector_at(lon[0] / TW_DEGREE, lat[0] / TW_DEGREE);
    const tw_vector b = tw_vector_at(lon[1] / TW_DEGREE, lat[1] / TW_DEGREE);
    rotation->x = tw_combine(cos(OFF_AXIS), a, -sin(OFF_AXIS), b);
    rotation->y = tw_combine(sin(OFF_AXIS), a, cos(OFF_AXIS), b);
    rotation->z = tw_cross(rotation->x, rotation->y);
    return true;
}

bool tw_rotation_read(const tw_params *params, tw_rotation *rotation, tw_params *inner,
                      tw_error *error)
{
    tw_text text = {0};
    tw_text_add(&text, "+proj=ob_tran +o_proj=longlat +R=1");
    for (const tw_param *param = params->items; param < params->items + params->count; param++) {
        if (EQUAL(param->name, "o_proj"))
            tw_params_offer(inner, "proj", param->value);
        else if (tw_words_contain("lon_0 pm", param->name) || STARTS_WITH(param->name, "o_"))
            tw_param_write(&text, "", param);
        else if (!tw_words_contain("proj over", param->name))
            tw_params_offer(inner, param->name, param->value);
    }
    const bool ok = measure_axes(text.chars, rotation, error);
    CPLFree(text.chars);
    return ok;
}

tw_vector tw_rotation_apply(const tw_rotation *rotation, tw_vector v)
{
    return tw_combine(1, tw_combine(v.x, rotation->x, v.y, rotation->y), v.z, rotation->z);
}

tw_vector tw_rotation_undo(const tw_rotation *rotation, tw_vector v)
{
    return (tw_vector){tw_dot(v, rotation->x), tw_dot(v, rotation->y), tw_dot(v, rotation->z)};
}

static void forward_upright(const void *state, size_t count, double *x, double *y)
{
    const tw_upright_map *map = state;
    for (size_t i = 0; i < count; i++)
        tw_vector_place(tw_rotation_apply(&map->rotation, tw_vector_at(x[i], y[i])), &x[i], &y[i]);
    map->turned->forward(map->turned->state, count, x, y);
}

tw_kernel tw_upright_kernel(tw_upright_map *map)
{
    return (tw_kernel){.state = map, .forward = forward_upright, .scale = map->turned->scale};
}

/* What a box leaves out at its sides is a lune, which no rim can describe. A narrow one fits in a
 * slit. Of a wide one, two hemispheres keep the part that is within 90° of the chart's middle. */
static void add_side_rims(tw_domain *domain)
{
    const double half_width = (domain->box.max_x - domain->box.min_x) / 2;
    if (half_width < 180 - WIDEST_SLIT) {
        const double side = fmin(half_width, 90);
        tw_domain_add_cap(domain, domain->meridian + side - 90, 0, 90);
        tw_domain_add_cap(domain, domain->meridian - side + 90, 0, 90);
    } else if (tw_domain_add_meridian_slit(domain, domain->meridian + 180, -90, 90)) {
        domain->rims[domain->rim_count - 1].width = (180 - half_width) * TW_DEGREE;
    }
}

void tw_domain_rotate(tw_domain *domain, const tw_rotation *rotation)
{
    tw_domain upright = *domain;
    if (upright.cut)
        add_side_rims(&upright);
    if (upright.box.min_y > -90)
        tw_domain_add_cap(&upright, 0, 90, 90 - upright.box.min_y);
    if (upright.box.max_y < 90)
        tw_domain_add_cap(&upright, 0, -90, 90 + upright.box.max_y);
    double lon, lat;
    tw_vector_place(
        tw_rotation_apply(rotation, tw_vector_at(upright.centre_lon, upright.centre_lat)), &lon,
        &lat);
    tw_domain_reset(domain, lon, lat);
    domain->step = upright.step;
    for (size_t i = 0; i < upright.rim_count; i++) {
        tw_rim rim = upright.rims[i];
        rim.frame = (tw_frame){tw_rotation_apply(rotation, rim.frame.east),
                               tw_rotation_apply(rotation, rim.frame.north),
                               tw_rotation_apply(rotation, rim.frame.up)};
        tw_domain_add_rim(domain, rim);
    }
}
