/* One set of `train` flags for every kind of model. */
#ifndef TESTS_KINDS_H
#define TESTS_KINDS_H

static const char *const every_kind[] = {"--model power",
                                         "--model dimensional",
                                         "--model rbf",
                                         "--model rbf --solver pinv",
                                         "--model rbf --solver kaczmarz --neurons 5",
                                         "--model rbf --neurons all --spread 2",
                                         "--model mlp",
                                         "--model mlp --plain --neurons 3",
                                         "--model power --measured speed"};

#endif
