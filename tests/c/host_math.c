// A host that uses libm beside the library, which must not replace any of its functions.

#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <math.h>

#include "expect.h"

static double (*from_libm(const char *name))(double) {
    double (*function)(double);
    void *found = dlsym(RTLD_NEXT, name);
    EXPECT(found != NULL);
    memcpy(&function, &found, sizeof found);
    return function;
}

int main(void) {
    double volume;
    OK(pareto_hypervolume((double[]){1, 1}, 1, 2, (double[]){3, 4}, NULL, &volume));
    EXPECT(volume == 6);
    double (*libms_cbrt)(double) = from_libm("cbrt");
    for (volatile double x = 1; x < 1000; x++) EXPECT(cbrt(x) == libms_cbrt(x));
    volatile double negative = -1, zero = 0;
    errno = 0;
    EXPECT(isnan(sqrt(negative)) && errno == EDOM);
    errno = 0;
    EXPECT(isnan(fmod(negative, zero)) && errno == EDOM);
    return EXIT_SUCCESS;
}
