/* What a job asks of its destination. */
#ifndef TW_OUTPUT_OPTIONS_H
#define TW_OUTPUT_OPTIONS_H

#include <stdbool.h>

#include <gdal.h>

/* What the fields point to must outlive the output. */
typedef struct {
    const char *destination;
    GDALDriverH driver;  /* NULL if GDAL does not write the file */
    bool overwrite;      /* what the job writes may replace what is there */
    bool update;         /* start from the present destination, if there is one */
    CSLConstList inputs; /* the files that the job reads, which must not change */
} tw_output_options;

#endif
