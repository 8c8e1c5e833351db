/* The accuracy report of a training, with a power law as its baseline. */
#ifndef SHOP_REPORT_H
#define SHOP_REPORT_H

#include "shop/records.h"
#include "train/train.h"

bool shop_write_report(const shop_records *shop, const train_options *options,
                       const training *result, const char *command_line, const char *path,
                       error *err);

#endif
