/* The words and grades of which materials' names are made. */
#ifndef DATA_NAMES_MATERIAL_WORDS_H
#define DATA_NAMES_MATERIAL_WORDS_H

#include <stdbool.h>

/* In the order of handbook_materials. */
typedef enum {
    MILD_STEEL,
    STAINLESS_STEEL,
    HARDENED_STEEL,
    ALUMINIUM,
    COPPER,
    BRASS,
    TITANIUM,
    ZINC_ALLOY,
    GRANITE,
    MARBLE,
    NYLON,
    ACRYLIC,
    GRAPHITE,
    POLYPROPYLENE,
    NICKEL_ALLOY,
    TOOL_STEEL,
    ALLOY_STEEL,
    OTHER_STEEL,
    BRONZE,
    HDPE,
    UHMW,
    ACETAL,
    POLYCARBONATE,
    RUBBER,
    GLASS,
    TILE,
    G10,
    CARBON_FIBRE,
    ANY_STEEL, /* mild, unless another word says which */
    ANY_MATERIAL
} material_family;

typedef enum {
    WORD_NAME,    /* a plain name of its family */
    WORD_GRADE,   /* names its family, and tells one material of it from another */
    WORD_USUAL,   /* a grade that is surely what its family's plain name means */
    WORD_VARIANT, /* a grade that needs another word to name the family */
    WORD_DETAIL,  /* tells finishes apart, and needs another word to name the family */
    WORD_FILLER,  /* says nothing more, and needs another word to name the family */
    WORD_HARDENED /* makes mild steel hardened steel, and is a detail of anything else */
} word_kind;

typedef struct {
    word_kind kind;
    material_family family;
    const char *label; /* what all its spellings stand for, or NULL where each stands for itself */
    const char *patterns;
} material_word;

/* The row for a text in lower case without spaces, or NULL. `is_joined` says that the text was
 * made from several words or numbers. */
const material_word *material_word_find(const char *text, bool is_joined);

#endif
