/* What standard C cannot do with a FILE. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

/* A FILE to write, which these functions stand behind. NULL if memory ran out. */
FILE *stdio_open_writer(void *context, ssize_t (*write)(void *, const char *, size_t),
                        int (*close)(void *));

/* Speeds up a FILE that only one thread uses. */
void stdio_skip_locking(FILE *file);

/* Drops what is buffered, so that fclose() does not write it. */
void stdio_discard_buffer(FILE *file);
