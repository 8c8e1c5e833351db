/* Which of a job's materials, plates and settings only the handbook speaks for. */
#ifndef PLAN_DIALS_UNTRIED_H
#define PLAN_DIALS_UNTRIED_H

#include "models/questions/cautions.h"
#include "plan/job.h"

void untried_warn(const job *of, message_list *warnings);

/* As cautions_warn, but it names what rests on the handbook. */
void untried_warn_of_cautions(const job *of, caution_set set, const char *subject,
                              message_list *warnings);

#endif
