/* Text that is built in memory. */
#include <stdlib.h>

#include "base/file.h"
#include "base/memory.h"

FILE *buffer_open(buffer *contents)
{
    *contents = (buffer){0};
    return memory_require(open_memstream(&contents->bytes, &contents->size));
}

void buffer_close(FILE *stream)
{
    const bool failed = ferror(stream) != 0;
    if (fclose(stream) != 0 || failed)
        memory_exhausted();
}

void buffer_free(buffer *contents)
{
    free(contents->bytes);
    *contents = (buffer){0};
}
