// A host that also links another static Rust library, which has a runtime of its own.

#include "expect.h"

size_t count_digits(uint32_t number);

int main(void) {
    ParetoRule *rule;
    REFUSED(pareto_rule_new("grid", &rule), BAD_SETTING, "adaptive-grid");
    EXPECT(count_digits(12) == 2);
    return EXIT_SUCCESS;
}
