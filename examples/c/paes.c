// A (1+1) PAES, the algorithm that the adaptive grid was made for, on the problem ZDT1.
//
//     cc paes.c $(pkg-config --cflags --libs pareto-archive) -lm

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <pareto_archive.h>

enum { VARIABLES = 10, OBJECTIVES = 2, CAPACITY = 50, DIVISIONS = 16, EVALUATIONS = 10000 };

typedef struct {
    double x[VARIABLES];
    double f[OBJECTIVES];
} Solution;

static void check(ParetoStatus status) {
    if (status != PARETO_STATUS_OK) {
        fprintf(stderr, "%s\n", pareto_last_error());
        exit(EXIT_FAILURE);
    }
}

static double uniform(void) { return rand() / (RAND_MAX + 1.0); }

static void evaluate(Solution *solution) {
    double g = 1;
    for (int i = 1; i < VARIABLES; i++) g += 9 * solution->x[i] / (VARIABLES - 1);
    solution->f[0] = solution->x[0];
    solution->f[1] = g * (1 - sqrt(solution->x[0] / g));
}

static Solution mutated(Solution solution) {
    double *x = &solution.x[(int)(uniform() * VARIABLES)];
    *x = fmin(fmax(*x + (uniform() - 0.5) / 2, 0), 1);
    evaluate(&solution);
    return solution;
}

static bool dominates(const Solution *a, const Solution *b) {
    bool answer;
    check(pareto_dominates(a->f, b->f, OBJECTIVES, NULL, &answer));
    return answer;
}

// The number of members in a solution's region of the grid.
static int crowding(const ParetoArchive *archive, const Solution *solution) {
    double points[CAPACITY * OBJECTIVES], low[OBJECTIVES], high[OBJECTIVES];
    size_t n_values, divisions;
    check(pareto_archive_points(archive, points, CAPACITY * OBJECTIVES, &n_values));
    check(pareto_archive_grid(archive, OBJECTIVES, low, high, &divisions));
    int population = 0;
    for (const double *member = points; member < points + n_values; member += OBJECTIVES) {
        bool is_in_region = true;
        for (int k = 0; k < OBJECTIVES; k++) {
            double side = (high[k] - low[k]) / (double)divisions;
            is_in_region &=
                floor((member[k] - low[k]) / side) == floor((solution->f[k] - low[k]) / side);
        }
        population += is_in_region;
    }
    return population;
}

int main(void) {
    ParetoRule *rule;
    ParetoArchive *archive;
    check(pareto_rule_new("adaptive-grid", &rule));
    check(pareto_rule_set_count(rule, "capacity", CAPACITY));
    check(pareto_rule_set_count(rule, "divisions", DIVISIONS));
    check(pareto_archive_new(rule, OBJECTIVES, NULL, &archive));
    pareto_rule_free(rule);

    // An offer's id is its position among all offers, so it finds the solution here.
    static Solution offered[EVALUATIONS];
    for (int i = 0; i < VARIABLES; i++) offered[0].x[i] = uniform();
    evaluate(&offered[0]);
    check(pareto_archive_add(archive, offered[0].f, OBJECTIVES, 0, NULL));

    const Solution *current = &offered[0];
    for (Solution *child = offered + 1; child < offered + EVALUATIONS; child++) {
        ParetoOutcome outcome;
        *child = mutated(*current);
        check(pareto_archive_add(archive, child->f, OBJECTIVES, 0, &outcome));
        if (dominates(child, current)) {
            current = child;
        } else if (outcome != PARETO_OUTCOME_DOMINATED && !dominates(current, child)) {
            // Neither is better, so the search moves towards the emptier region.
            if (crowding(archive, child) < crowding(archive, current)) current = child;
        }
    }

    uint64_t ids[CAPACITY];
    size_t size;
    double volume;
    check(pareto_archive_ids(archive, ids, CAPACITY, &size));
    check(pareto_archive_hypervolume(archive, (double[]){1, 1}, OBJECTIVES, &volume));
    printf("%zu solutions with a hypervolume of %.3f; the oldest has x[0] = %.3f\n", size, volume,
           offered[ids[0]].x[0]);
    pareto_archive_free(archive);
    return EXIT_SUCCESS;
}
