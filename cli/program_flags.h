/* The flags that say how a G-code program is read. */
#ifndef CLI_PROGRAM_FLAGS_H
#define CLI_PROGRAM_FLAGS_H

#include "cli/command.h"
#include "shop/program.h"

extern const flag program_flags[];

bool program_read_flags(const arguments *given, program_plan *plan, error *err);

#endif
