/* What the handbook law needs to know, from a machine file. */
#ifndef PLAN_MACHINE_SHOP_H
#define PLAN_MACHINE_SHOP_H

#include "models/physics/handbook.h"
#include "plan/machine/machine.h"

/* Free `out->materials` in any case. */
bool shop_from_machine(const machine *on, shop_facts *out, message_list *warnings, error *err);

#endif
