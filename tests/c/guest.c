// Calls every function as a host with habits of its own would: with floating-point traps, other
// rounding, tiny values flushed to zero, true written as any byte, a small stack and one thread.
// No habit may change a result, and no call may change the floating-point environment.
//
// It prints each call that it makes, so that `check.py` can tell that no function is left out.

#define _GNU_SOURCE

#include <dlfcn.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include "expect.h"

enum { STACK = 128 * 1024, FLUSH_TO_ZERO = 0x8040, MOST_ROWS = 200000, MOST_VALUES = 3 * MOST_ROWS };

typedef struct {
    int traps, raised, rounding;
    bool flushes;
    unsigned char true_byte;
    size_t threads;
} Habits;

typedef struct {
    size_t n_points, n_objectives;
    const double *points;
} Shape;

static Habits habits;
static bool is_first_run = true;
static uint64_t digest;
static int n_threads_started, n_threads_joined;

// Whatever a call writes goes here.
static struct {
    double values[MOST_VALUES], value, error;
    uint64_t ids[MOST_ROWS], id;
    size_t rows[MOST_ROWS], count;
    ParetoOutcome outcomes[MOST_ROWS];
    bool flags[MOST_ROWS];
    char text[1024];
} out;

// The library's calls come here first, whether it is shared or static.
int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *with) {
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    void *found = dlsym(RTLD_NEXT, "pthread_create");
    memcpy(&create, &found, sizeof found);
    n_threads_started++;
    return create(thread, how, run, with);
}

int pthread_join(pthread_t thread, void **result) {
    int (*join)(pthread_t, void **);
    void *found = dlsym(RTLD_NEXT, "pthread_join");
    memcpy(&join, &found, sizeof found);
    const int status = join(thread, result);
    n_threads_joined++;
    return status;
}

static uint64_t environment(void) {
    uint64_t state = (uint64_t)fetestexcept(FE_ALL_EXCEPT) | (uint64_t)fegetround() << 8;
#ifdef __GLIBC__
    state ^= (uint64_t)fegetexcept() << 24;
#endif
#ifdef __SSE2__
    state ^= (uint64_t)_mm_getcsr() << 40;
#endif
    return state;
}

static void take_up_habits(void) {
    fesetenv(FE_DFL_ENV);
    fesetround(habits.rounding);
    feraiseexcept(habits.raised);
#ifdef __GLIBC__
    feenableexcept(habits.traps);
#endif
#ifdef __SSE2__
    if (habits.flushes) _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO);
#endif
}

static void fold(const void *bytes, size_t length) {
    for (size_t at = 0; at < length; at++) digest = digest * 31 + ((const unsigned char *)bytes)[at];
}

// `result` is the part of `out` that the call writes, and `length` its number of items.
#define CALL(statement, result, length)                                                            \
    do {                                                                                           \
        const uint64_t before = environment();                                                     \
        statement;                                                                                 \
        EXPECT(environment() == before);                                                           \
        fold(result, (length) * sizeof *(result));                                                 \
        if (is_first_run) puts(#statement);                                                        \
    } while (0)

#define DO(call) CALL(OK(call), out.text, 0)
#define ONE(call, field) CALL(OK(call), &out.field, 1)
#define MANY(call, field, length) CALL(OK(call), out.field, length)
#define LIST(function, field, ...)                                                                 \
    MANY(function(__VA_ARGS__, out.field, sizeof out.field / sizeof *out.field, &out.count), field, \
         out.count)

// The inputs are made once, before any habit is taken up.
static double line[2 * 200], tiny[2 * 200], zeros[4 * 5000], front[6 * 400], wide[24 * 24];
static double cloud[MOST_VALUES], ones[24], halves[24], violations[MOST_ROWS];
static const double AWKWARD[] = {INFINITY, 0, 1e308, -1e308, 5e-324, 0.5, NAN, 1, -0.0, 1e-310};

static void make_inputs(void) {
    for (int at = 0; at < 200; at++) {
        const double x = at * 37 % 200 / 200.0;
        line[2 * at] = x, line[2 * at + 1] = 1 - x;
        tiny[2 * at] = x * 1e-310, tiny[2 * at + 1] = (1 - x) * 1e-310;
    }
    for (int at = 0; at < MOST_VALUES; at++) cloud[at] = rand() / (RAND_MAX + 1.0);
    for (int at = 0; at < 6 * 400; at++) {
        const double *row = cloud + at / 6 * 6;
        front[at] = cloud[at] / (row[0] + row[1] + row[2] + row[3] + row[4] + row[5]);
    }
    memcpy(wide, cloud, sizeof wide);
    for (int at = 0; at < 24; at++) ones[at] = 1.1, halves[at] = 0.5;
    violations[1] = 0.25;
}

static ParetoOptions options_with_flags(void) {
    static bool maximize[24];
    ParetoOptions options = {.maximize = maximize, .threads = habits.threads};
    memset(&options.skip_invalid, habits.true_byte, 1);
    memset(&options.keep_duplicates, habits.true_byte, 1);
    return options;
}

static void ask_about_fronts(Shape shape) {
    const ParetoOptions options = options_with_flags(), *how = &options;
    const size_t n = shape.n_points, k = shape.n_objectives;
    const double *points = shape.points;
    const ParetoTable table = {points, n, k, violations, 1, NULL};
    MANY(pareto_dominates(points, points + k, k, how, out.flags), flags, 1);
    MANY(pareto_is_nondominated(points, n, k, how, out.flags), flags, n);
    MANY(pareto_table_is_nondominated(&table, how, out.flags), flags, n);
    MANY(pareto_ranks(points, n, k, NULL, 0, how, out.rows), rows, n);
    MANY(pareto_table_ranks(&table, 5, how, out.rows), rows, n);
    MANY(pareto_crowding_distances(points, n, k, how, out.values), values, n);
    MANY(pareto_table_crowding_distances(&table, how, out.values), values, n);
    ONE(pareto_knee(points, n, k, how, &out.count), count);
    ONE(pareto_table_knee(&table, how, &out.count), count);
    ONE(pareto_compromise(points, n, k, ones, how, &out.count), count);
    ONE(pareto_table_compromise(&table, NULL, how, &out.count), count);
    MANY(pareto_reference_point(points, n, k, 0.1, how, out.values), values, k);
    MANY(pareto_table_reference_point(&table, 0.1, how, out.values), values, k);
}

static void ask_about_measures(Shape shape) {
    const ParetoOptions options = options_with_flags(), *how = &options;
    const size_t n = shape.n_points, k = shape.n_objectives;
    const double *points = shape.points;
    const ParetoTable table = {points, n, k, violations, 1, NULL};
    ONE(pareto_additive_epsilon(points, n, k, cloud, 9, how, &out.value), value);
    ONE(pareto_multiplicative_epsilon(cloud, n, k, halves, 1, how, &out.value), value);
    ONE(pareto_igd(points, n, k, cloud, 9, how, &out.value), value);
    ONE(pareto_igd_plus(points, n, k, cloud, 9, how, &out.value), value);
    ONE(pareto_gd(points, n, k, cloud, 9, how, &out.value), value);
    ONE(pareto_gd_plus(points, n, k, cloud, 9, how, &out.value), value);
    ONE(pareto_spacing(points, n, k, how, &out.value), value);
    ONE(pareto_hypervolume(points, n, k, ones, how, &out.value), value);
    ONE(pareto_table_hypervolume(&table, ones, how, &out.value), value);
    ONE(pareto_estimate_hypervolume(points, n, k, ones, 0, how, &out.value, &out.error), value);
    ONE(pareto_table_estimate_hypervolume(&table, ones, 999, how, &out.value, &out.error), error);
    MANY(pareto_hypervolume_contributions(points, n, k, ones, how, out.values), values, n);
    MANY(pareto_table_hypervolume_contributions(&table, ones, how, out.values), values, n);
    MANY(pareto_hypervolume_history(points, n, k, ones, how, out.values), values, n);
    MANY(pareto_table_hypervolume_history(&table, ones, how, out.values), values, n);
    MANY(pareto_hypervolume_improvement(cloud, 99, points, n, k, ones, how, out.values), values, 99);
    MANY(pareto_expected_improvement(cloud, front, 9, points, k > 6 ? 2 : 9, k, ones, how,
                                     out.values), values, 9);
    MANY(pareto_select(points, n, k, 7, ones, how, out.rows, &out.count), rows, out.count);
    MANY(pareto_table_select(&table, 7, NULL, how, out.rows, &out.count), rows, out.count);
    MANY(pareto_table_select_with(&table, k + 1, NULL, "spread", habits.true_byte, how, out.rows,
                                  &out.count), rows, out.count);
}

// Both callbacks would trap under the host's habits, and leave bad ones of their own behind.
static void misbehave(void) {
    volatile double zero = 0;
    zero /= zero;
#ifdef __SSE2__
    _MM_SET_ROUNDING_MODE(_MM_ROUND_DOWN);
#else
    fesetround(FE_DOWNWARD);
#endif
}

static double sum_of_values(const double *points, size_t n_points, size_t width, void *context) {
    double sum = 0;
    for (size_t at = 0; at < n_points * width; at++) sum += points[at] * points[at];
    misbehave();
    return context == NULL ? sum : NAN;
}

static int never(void *context) {
    misbehave();
    return context != NULL;
}

static void save_and_load(ParetoArchive **archive) {
    DO(pareto_archive_save(*archive, "guest.archive"));
    FILE *file = fopen("guest.archive", "rb");
    for (int byte; (byte = fgetc(file)) != EOF;) fold(&byte, sizeof byte);
    fclose(file);
    CALL(pareto_archive_free(*archive), out.text, 0);
    DO(pareto_archive_load("guest.archive", archive));
    DO(pareto_archive_set_threads(*archive, habits.threads));
}

static void use_an_archive(const char *name, Shape shape) {
    const size_t n = shape.n_points, k = shape.n_objectives;
    const bool is_indicator = strcmp(name, "indicator") == 0;
    const bool has_epsilon = strncmp(name, "epsilon", 7) == 0;
    ParetoOptions *options;
    ParetoRule *rule;
    ParetoArchive *archive, *copy;
    DO(pareto_rule_new(name, &rule));
    if (strcmp(name, "unbounded") != 0) DO(pareto_rule_set_count(rule, "capacity", 14));
    if (is_indicator) DO(pareto_rule_set_quality(rule, sum_of_values, NULL));
    if (has_epsilon) DO(pareto_rule_set_number(rule, "epsilon", 1e-3));
    if (has_epsilon) DO(pareto_rule_set_word(rule, "scale", "additive"));
    if (strcmp(name, "hypervolume") == 0) DO(pareto_rule_set_numbers(rule, "reference", ones, k));
    DO(pareto_options_new(&options));
    const ParetoOptions fields = options_with_flags();
    memcpy(options, &fields, sizeof fields);
    DO(pareto_options_set_stop(options, never, NULL));
    DO(pareto_archive_new(rule, k, options, &archive));
    CALL(pareto_options_free(options), out.text, 0);
    CALL(pareto_rule_free(rule), out.text, 0);

    for (size_t at = 0; at < n; at++) {
        MANY(pareto_archive_add(archive, shape.points + at / 2 * k, k, 0, out.outcomes), outcomes, 1);
    }
    MANY(pareto_archive_extend(archive, shape.points, n, k, violations, out.outcomes), outcomes, n);
    ONE(pareto_archive_hypervolume(archive, ones, k, &out.value), value);
    DO(pareto_archive_copy(archive, &copy));
    if (!is_indicator) save_and_load(&archive);
    DO(pareto_archive_set_stop(archive, never, NULL));
    DO(pareto_archive_merge(archive, copy));
    LIST(pareto_archive_evicted, ids, archive);
    LIST(pareto_archive_released, ids, archive);
    LIST(pareto_archive_held, ids, archive);
    LIST(pareto_archive_points, values, archive);
    LIST(pareto_archive_reference, values, archive);
    LIST(pareto_archive_epsilon, values, archive);
    LIST(pareto_archive_error_bound, values, archive);
    LIST(pareto_archive_objective_name, text, archive, 0);
    ONE(pareto_archive_hypervolume(archive, ones, k, &out.value), value);
    ONE(pareto_archive_size(archive, &out.count), count);
    ONE(pareto_archive_n_objectives(archive, &out.count), count);
    ONE(pareto_archive_offered(archive, &out.id), id);
    ONE(pareto_archive_violation(archive, &out.value), value);
    MANY(pareto_archive_covers(archive, halves, k, out.flags), flags, 1);
    MANY(pareto_archive_maximized(archive, k, out.flags), flags, k);
    if (has_epsilon) ONE(pareto_archive_progress(archive, &out.id), id);
    if (strcmp(name, "adaptive-grid") == 0) {
        MANY(pareto_archive_grid(archive, k, out.values, out.values + k, &out.count), values, 2 * k);
    }
    DO(pareto_archive_rule(archive, &rule));
    ONE(pareto_rule_get_count(rule, "capacity", &out.id), id);
    LIST(pareto_rule_get_numbers, values, rule, "epsilon");
    LIST(pareto_rule_get_word, text, rule, "name");
    LIST(pareto_archive_ids, ids, archive);
    const uint64_t oldest = out.ids[0];
    LIST(pareto_archive_duplicates, ids, archive, oldest);
    DO(pareto_archive_remove(archive, oldest));
    if (k == 2) {
        MANY(pareto_archive_extend(archive, AWKWARD, 5, k, NULL, out.outcomes), outcomes, 5);
        MANY(pareto_archive_add(archive, line, k, NAN, out.outcomes), outcomes, 1);
    }
    DO(pareto_archive_clear(archive));
    pareto_rule_free(rule);
    pareto_archive_free(copy);
    pareto_archive_free(archive);
}

static void make_other_calls(void) {
    bool maximize[2] = {false, false};
    memset(maximize + 1, habits.true_byte, 1);
    const ParetoOptions options = {.maximize = maximize};
    MANY(pareto_is_nondominated(line, 200, 2, &options, out.flags), flags, 200);
    CALL(REFUSED(pareto_knee(AWKWARD, 5, 2, NULL, &out.count), BAD_VALUE, "row"), out.text, 0);
    CALL(strncpy(out.text, pareto_last_error(), 63), out.text, 63);
    CALL(strncpy(out.text, pareto_version(), 63), out.text, 63);
    for (int outcome = -300; outcome < 300; outcome++) {
        CALL(strncpy(out.text, pareto_outcome_name(outcome), 63), out.text, 63);
    }
    // `check.py` has written this, with values nested as deeply as a file may have them.
    ParetoArchive *archive;
    DO(pareto_archive_load("deep.archive", &archive));
    LIST(pareto_archive_objective_name, text, archive, 1);
    save_and_load(&archive);
    pareto_archive_free(archive);
}

static void *call_everything(void *rules) {
    const Shape shapes[] = {{200, 2, line},  {200, 2, tiny}, {9, 4, zeros},
                            {400, 6, front}, {24, 24, wide}, {5000, 4, zeros}};
    take_up_habits();
    for (int at = 0; at < 6; at++) {
        ask_about_fronts(shapes[at]);
        ask_about_measures(shapes[at]);
    }
    ask_about_fronts((Shape){MOST_ROWS, 3, cloud});
    ask_about_fronts((Shape){20000, 6, cloud});
    for (char **name = rules; *name != NULL; name++) {
        for (int at = 0; at < 4; at++) use_an_archive(*name, shapes[at]);
    }
    make_other_calls();
    return NULL;
}

// The arguments are the names of the rules.
int main(int argc, char **argv) {
    const Habits hosts[] = {
        {0, 0, FE_TONEAREST, false, 1, 1},
        {FE_ALL_EXCEPT, 0, FE_TONEAREST, false, 255, 1},
        {FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, FE_INEXACT, FE_TONEAREST, true, 2, 0},
        {0, FE_ALL_EXCEPT, FE_UPWARD, true, 128, 1},
    };
    pthread_attr_t small;
    pthread_t thread;
    uint64_t expected = 0;
    EXPECT(argc > 1 && pthread_attr_init(&small) == 0);
    EXPECT(pthread_attr_setstacksize(&small, STACK) == 0);
    make_inputs();
    for (size_t at = 0; at < sizeof hosts / sizeof *hosts; at++) {
        habits = hosts[at], digest = 0, n_threads_started = n_threads_joined = 0;
        EXPECT(pthread_create(&thread, &small, call_everything, argv + 1) == 0);
        EXPECT(pthread_join(thread, NULL) == 0);
        if (is_first_run) expected = digest;
        EXPECT(digest == expected);
        EXPECT(habits.threads != 1 || n_threads_started == 1);
        EXPECT(n_threads_joined == n_threads_started);
        if (habits.threads != 1) printf("threads when allowed: %d\n", n_threads_started - 1);
        is_first_run = false;
    }
    return EXIT_SUCCESS;
}
