/* A workbook as bytes in memory, whole or not at all. */
#ifndef DATA_WRITE_XLSX_H
#define DATA_WRITE_XLSX_H

#include <xlsxwriter.h>

#include "base/file.h"

typedef void xlsx_filler(const void *source, lxw_workbook *book);

bool xlsx_make(xlsx_filler *fill, const void *source, buffer *contents, error *err);

#endif
