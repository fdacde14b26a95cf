#include "sniffer/system/stdio_extras.h"

#include <stdio_ext.h>

FILE *stdio_open_writer(void *context, ssize_t (*write)(void *, const char *, size_t),
                        int (*close)(void *))
{
    return fopencookie(context, "w", (cookie_io_functions_t){.write = write, .close = close});
}

void stdio_skip_locking(FILE *file)
{
    __fsetlocking(file, FSETLOCKING_BYCALLER);
}

void stdio_discard_buffer(FILE *file)
{
    __fpurge(file);
}
