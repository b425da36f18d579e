/* Telling a failed read from the end of a file. */
#ifndef TW_BASE_READING_H
#define TW_BASE_READING_H

#include <cpl_vsi.h>

/* After VSIFReadL gave less than was asked of a local file: the errno, or 0 if the file had ended.
 */
int tw_short_read_cause(VSILFILE *file);

#endif
