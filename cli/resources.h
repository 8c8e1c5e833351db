/* Setting up the numerical libraries, once, before any command runs. */
#ifndef CLI_RESOURCES_H
#define CLI_RESOURCES_H

/* May start the program anew with the same arguments. */
void resources_prepare(char **argv);

#endif
