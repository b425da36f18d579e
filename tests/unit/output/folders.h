/* Running jobs that may fail, and seeing what they did to a folder. */
#ifndef TESTS_OUTPUT_FOLDERS_H
#define TESTS_OUTPUT_FOLDERS_H

#include "support.h"

/* Runs the program's arguments in this process, on one thread. */
bool try_triwarp(tw_error *error, const char *format, ...) TW_PRINTF(2, 3);

/* NAME=DIGEST for each file and folder under `folder`, for CSLDestroy. */
char **snapshot(const char *folder);

/* The first name whose entry differs, or NULL. */
const char *first_difference(CSLConstList before, CSLConstList after);

/* A digest of all that GDAL reads from a dataset, its stored counts included; 0 if it cannot. */
uint64_t reading_of(const char *path);

/* With GDAL's own programs. `options` are separated by spaces. */
void ogr2ogr(const char *destination, const char *source, const char *options);
void gdal_translate(const char *destination, const char *source, const char *options);

/* Makes `to` a fresh copy of the folder `from`, or an empty folder if that is NULL. */
void reset_folder(const char *to, const char *from);

#endif
