#include "data/write/xlsx.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "data/read/workbook/xml_part.h"

/* The library writes only to a named file, so the workbook passes through a temporary one. It
 * does not report a failed write of a part, which it then packs cut short. */
bool xlsx_make(xlsx_filler *fill, const void *source, buffer *contents, error *err)
{
    const char *given = getenv("TMPDIR");
    char *folder = text_copy(given != NULL && *given != '\0' ? given : P_tmpdir);
    char *temporary = text_format("%s/jetfeed-XXXXXX", folder);
    const int fd = mkstemp(temporary);
    bool ok = fd >= 0 ||
              FAIL_AS(err, CODE_CANNOT_WRITE, "cannot make a temporary file in %s: %s; set TMPDIR",
                      folder, strerror(errno));
    if (ok) {
        lxw_workbook *book =
            memory_require(workbook_new_opt(temporary, &(lxw_workbook_options){.tmpdir = folder}));
        fill(source, book);
        const lxw_error status = workbook_close(book);
        ok = (status == LXW_NO_ERROR && file_read(temporary, contents, err) &&
              xml_package_is_whole(contents)) ||
             FAIL_AS(err, CODE_CANNOT_WRITE,
                     "cannot write: no room for the workbook's parts in %s, or a limit on file "
                     "size; make room, or set TMPDIR",
                     folder);
        close(fd);
        unlink(temporary);
    }
    free(temporary);
    free(folder);
    return ok;
}
