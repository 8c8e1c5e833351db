/* Makes a shop's folder. */
#ifndef SHOP_INIT_H
#define SHOP_INIT_H

#include "shop/folder/layout.h"

typedef struct {
    const char *key;
    const char *other_keys; /* '|'-separated */
    const char *question;
    bool is_of_machine;
    bool is_needed;
    const char *example;
} init_setting;

enum {
    INIT_SETTINGS = 10
};

extern const init_setting init_settings[INIT_SETTINGS];

/* `values` has one for each setting, or NULL. No file that is there already is touched. The
 * folder becomes the current one. */
bool init_folder(const char *folder, const char *const *values, error *err);

#endif
