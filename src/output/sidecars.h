/* The files that belong with a dataset. */
#ifndef TW_OUTPUT_SIDECARS_H
#define TW_OUTPUT_SIDECARS_H

/* The names of those that exist beside `path`, as a list for CSLDestroy. One that another dataset
 * of the same stem may own, such as a .prj, is left out. */
char **tw_list_sidecars(const char *path);

#endif
