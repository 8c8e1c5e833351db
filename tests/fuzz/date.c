#include "data/history/date.h"

#include "data/names/remarks.h"
#include "tests/fuzz/fuzz.h"

/* A cell of a log. A date that is read must be written, and read again, as the same day. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    buffer cell = fuzz_buffer(data, size);
    text_make_printable(cell.bytes);
    for (date_order order = DATES_UNKNOWN; order <= DATES_YMD; order++) {
        double day;
        double again;
        if (date_parse(cell.bytes, order, &day) &&
            !(date_parse(date_format(day).text, order, &again) && again == floor(day)))
            abort();
    }
    date_needs_order(cell.bytes);
    remark_reason(cell.bytes);
    remark_nozzle(cell.bytes);
    buffer_free(&cell);
    return 0;
}
