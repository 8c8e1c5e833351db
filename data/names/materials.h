/* The handbook's materials, and the names and grades by which shops know them. */
#ifndef DATA_NAMES_MATERIALS_H
#define DATA_NAMES_MATERIALS_H

#include "base/error.h"
#include "base/text.h"

typedef enum {
    CLASS_STEEL,
    CLASS_METAL, /* any other */
    CLASS_PLASTIC,
    CLASS_RUBBER,
    CLASS_STONE, /* and glass */
    CLASS_COMPOSITE,
    MATERIAL_CLASSES
} material_class;

typedef struct {
    const char *name;
    double machinability;
    material_class kind;
    bool is_estimate; /* the handbook lacks it, and the machinability is its family's centre */
} handbook_material;

extern const handbook_material handbook_materials[];
extern const size_t handbook_material_count;

/* The entry that a shop's name belongs to, or NULL. */
const handbook_material *materials_find(const char *name);

/* Whether a name is a plain one of its entry, or a grade that surely is that, as A36 is mild steel.
 */
bool materials_is_plain(const char *name);

/* The name of the material that stands for an entry's other grades. The caller frees it. */
char *materials_other_grade(const handbook_material *entry);

/* error_suggest for materials. A known name is no slip of the pen, so it gets no near miss. */
bool materials_suggest(error *err, const text_list *choices, const char *name);

/* A text that all spellings of one material share, or NULL for a name that is not known. That of a
 * plain name is its entry's name. The caller frees it. */
char *materials_key(const char *name);

/* Whether two names are spellings of one grade, or both a plain name of one entry. */
bool materials_same(const char *a, const char *b);

#endif
