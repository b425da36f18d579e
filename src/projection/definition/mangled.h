/* ESRI's dialect of WKT, which ogr2ogr writes to a .prj file, keeps only letters, digits, '+' and
 * '-' in a name. Every run of other characters becomes one '_'. */
#ifndef TW_PROJECTION_DEFINITION_MANGLED_H
#define TW_PROJECTION_DEFINITION_MANGLED_H

#include <stdbool.h>

/* Whether the name of a CRS looks like one of triwarp's definitions, so changed. */
bool tw_is_mangled_definition(const char *name);

/* The definition, as a new string. NULL if the name could stand for two. */
char *tw_restore_definition(const char *name);

#endif
