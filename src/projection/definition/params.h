/* The "+name=value" words of a projection string. */
#ifndef TW_PROJECTION_DEFINITION_PARAMS_H
#define TW_PROJECTION_DEFINITION_PARAMS_H

#include "base/strings.h"
#include "text/angle.h"

typedef struct {
    char *name;
    char *value; /* NULL for a bare flag */
    bool used;
} tw_param;

/* Start from {0}. */
typedef struct {
    tw_param *items;
    size_t count;
    tw_text asked; /* every name that was looked up, for suggestions */
} tw_params;

/* "mattri:africa" is short for "+proj=mattri +preset=africa". */
bool tw_params_parse(tw_params *params, const char *text, tw_error *error);
void tw_params_free(tw_params *params);

/* Adds a parameter, unless there is one of that name. */
void tw_params_offer(tw_params *params, const char *name, const char *value);

/* Does the same for each parameter in `text`. */
void tw_params_offer_all(tw_params *params, const char *text);

/* NULL if absent. Does not count as a use. */
tw_param *tw_params_peek(const tw_params *params, const char *name);

/* NULL if absent, "" for a bare flag. */
const char *tw_params_take(tw_params *params, const char *name);

/* These leave `value` alone if the parameter is absent. */
bool tw_params_number(tw_params *params, const char *name, double *value, tw_error *error);
bool tw_params_angle(tw_params *params, const char *name, tw_axis axis, double *value,
                     tw_error *error);
bool tw_params_flag(tw_params *params, const char *name, bool *value, tw_error *error);

/* `choices` ends with NULL; `value` becomes an index into it. */
bool tw_params_choice(tw_params *params, const char *name, const char *const *choices, int *value,
                      tw_error *error);

/* Fails on the first parameter that nothing took. */
bool tw_params_check_used(const tw_params *params, tw_error *error);

/* Whether one of them, such as +R_A, has PROJ derive a sphere from the ellipsoid. */
bool tw_params_ask_for_sphere(const tw_params *params);

/* A new string of all the parameters but the one named `except`, which may be NULL. */
char *tw_params_text(const tw_params *params, const char *except);

/* Appends " +PREFIXname=value". */
void tw_param_write(tw_text *text, const char *prefix, const tw_param *param);
void tw_param_write_number(tw_text *text, const char *name, double value);

#endif
