/* The files that a job reads, which it must never change, and which -resume checks. */
#ifndef TW_OUTPUT_INPUT_FILES_H
#define TW_OUTPUT_INPUT_FILES_H

/* Appends every file that reading the source `name` depends on: its sidecars, the members of a VRT
 * or view and theirs, the contents of a folder, the archive that holds it. A name that is no file,
 * such as a database's, is appended as it is. */
char **tw_add_input_files(char **paths, const char *name);

#endif
