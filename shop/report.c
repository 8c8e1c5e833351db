#include "shop/report.h"

#include "eval/report/report.h"

bool shop_write_report(const shop_records *shop, const train_options *options,
                       const training *result, const char *command_line, const char *path,
                       error *err)
{
    training baseline;
    error ignored;
    const bool has_baseline = train_baseline(&result->set, options, &baseline, &ignored);
    if (has_baseline)
        baseline.validation = score_model(&baseline.saved, &shop->all, result->validation.part);
    report page = {
        .model = &result->saved,
        .all = &shop->all,
        .unseen = true,
        .baseline_note =
            has_baseline ? "The power law is a baseline, fitted to the same training records." : "",
        .held = &result->held,
        .shop = result->shop.sources != NULL ? &result->shop : NULL,
        .candidates = &result->candidates,
        .warnings = &shop->warnings,
        .command = command_line};
    if (!shop->all.history.has_time)
        page.splits[page.split_count++] = (report_split){"training", "train.", &result->train,
                                                         has_baseline ? &baseline.train : NULL};
    if (result->validation.part.count > 0)
        page.splits[page.split_count++] =
            (report_split){"validation", "validation.", &result->validation,
                           has_baseline ? &baseline.validation : NULL};
    page.splits[page.split_count++] =
        (report_split){result->cross_validated ? "cross-validated" : "test", "test.", &result->test,
                       has_baseline ? &baseline.test : NULL};
    const bool ok = report_write(&page, path, err);
    training_free(&baseline);
    return ok;
}
