// Checks that name their line, and that no compiler flag turns off.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <pareto_archive.h>

#define EXPECT(holds)                                                                              \
    do {                                                                                           \
        if (!(holds)) {                                                                            \
            fprintf(stderr, "%s:%d: %s (last error: %s)\n", __FILE__, __LINE__, #holds,            \
                    pareto_last_error());                                                          \
            exit(EXIT_FAILURE);                                                                    \
        }                                                                                          \
    } while (0)

#define OK(call) EXPECT((call) == PARETO_STATUS_OK)

#define REFUSED(call, status, words)                                                               \
    EXPECT((call) == PARETO_STATUS_##status && strstr(pareto_last_error(), words))
