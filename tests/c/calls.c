// Every function on a small case whose answer is known, and the calls that must be refused.
// It runs in a folder with the files that Python saved, and leaves two for Python there.

#include <math.h>
#include <pthread.h>

#include "expect.h"

#define SAME(type, array, ...)                                                                     \
    EXPECT(memcmp(array, (type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__})) == 0)

// The last row is dominated by the second.
static const double POINTS[] = {1, 4, 2, 2, 4, 1, 3, 3};
static const double REFERENCE[] = {5, 5};

static ParetoArchive *new_archive(const char *name, size_t capacity, const ParetoOptions *options) {
    ParetoRule *rule;
    ParetoArchive *archive;
    OK(pareto_rule_new(name, &rule));
    if (capacity > 0) OK(pareto_rule_set_count(rule, "capacity", capacity));
    OK(pareto_archive_new(rule, 2, options, &archive));
    pareto_rule_free(rule);
    return archive;
}

static void test_an_archive(void) {
    ParetoArchive *archive = new_archive("unbounded", 0, &(ParetoOptions){.keep_duplicates = true});
    ParetoArchive *copy;
    ParetoOutcome outcomes[4];
    double values[8];
    uint64_t ids[8];
    size_t count;
    bool covers;
    OK(pareto_archive_extend(archive, NULL, 0, 2, NULL, NULL));
    OK(pareto_archive_extend(archive, POINTS, 4, 2, (double[]){0, 0, 1, -1}, outcomes));
    SAME(ParetoOutcome, outcomes, PARETO_OUTCOME_FILL, PARETO_OUTCOME_FILL,
         PARETO_OUTCOME_INFEASIBLE, PARETO_OUTCOME_DOMINATED);
    OK(pareto_archive_copy(archive, &copy));
    OK(pareto_archive_remove(archive, 0));
    OK(pareto_archive_points(archive, NULL, 0, &count));
    EXPECT(count == 2);

    OK(pareto_archive_merge(archive, copy));
    OK(pareto_archive_ids(archive, ids, 8, &count));
    EXPECT(count == 2 && ids[0] == 1 && ids[1] == 4);
    OK(pareto_archive_duplicates(archive, 1, ids, 8, &count));
    EXPECT(count == 1 && ids[0] == 5);
    OK(pareto_archive_points(archive, values, 8, &count));
    SAME(double, values, 2, 2, 1, 4);
    OK(pareto_archive_hypervolume(archive, REFERENCE, 2, values));
    OK(pareto_archive_violation(archive, values + 1));
    SAME(double, values, 10, 0);
    OK(pareto_archive_covers(archive, POINTS + 6, 2, &covers));
    OK(pareto_archive_offered(archive, ids));
    OK(pareto_archive_n_objectives(archive, &count));
    EXPECT(covers && ids[0] == 6 && count == 2);
    OK(pareto_archive_error_bound(archive, values, 8, &count));
    EXPECT(count == 0);

    OK(pareto_archive_clear(copy));
    OK(pareto_archive_size(copy, &count));
    EXPECT(count == 0);
    pareto_archive_free(copy);
    pareto_archive_free(archive);
}

static void test_the_functions(void) {
    const ParetoOptions maximizing = {.maximize = (bool[]){true, true}, .threads = 1};
    double values[4], error;
    size_t rows[4], count;
    bool flags[4];
    OK(pareto_dominates(POINTS + 2, POINTS + 6, 2, NULL, flags));
    OK(pareto_dominates(POINTS + 2, POINTS + 6, 2, &maximizing, flags + 1));
    SAME(bool, flags, true, false);
    OK(pareto_is_nondominated(POINTS, 4, 2, &maximizing, flags));
    SAME(bool, flags, true, false, true, true);
    OK(pareto_ranks(POINTS, 4, 2, (double[]){1, 0, 0, 0}, 0, NULL, rows));
    SAME(size_t, rows, 2, 0, 0, 1);
    OK(pareto_crowding_distances(POINTS, 3, 2, NULL, values));
    SAME(double, values, INFINITY, 2, INFINITY);
    OK(pareto_knee(POINTS, 4, 2, NULL, rows));
    OK(pareto_compromise(POINTS, 4, 2, (double[]){1, 100}, NULL, rows + 1));
    SAME(size_t, rows, 1, 2);
    OK(pareto_additive_epsilon(POINTS, 1, 2, (double[]){4, 0}, 1, NULL, values));
    OK(pareto_multiplicative_epsilon(POINTS, 1, 2, POINTS + 2, 1, NULL, values + 1));
    OK(pareto_igd(POINTS, 1, 2, (double[]){4, 0}, 1, NULL, values + 2));
    OK(pareto_igd_plus(POINTS, 1, 2, (double[]){4, 1}, 1, NULL, values + 3));
    SAME(double, values, 4, 2, 5, 3);
    OK(pareto_gd(POINTS, 1, 2, (double[]){4, 0}, 1, NULL, values));
    OK(pareto_gd_plus(POINTS, 1, 2, (double[]){4, 0}, 1, NULL, values + 1));
    OK(pareto_spacing((double[]){0, 9, 1, 8, 2, 7, 5, 4}, 4, 2, NULL, values + 2));
    OK(pareto_expected_improvement(POINTS + 2, (double[]){0, 0}, 1, POINTS, 1, 2, REFERENCE, NULL,
                                   values + 3));
    SAME(double, values, 5, 4, 2, 6);

    OK(pareto_hypervolume(POINTS, 4, 2, REFERENCE, NULL, values));
    OK(pareto_hypervolume(NULL, 0, 2, REFERENCE, NULL, values + 1));
    SAME(double, values, 11, 0);
    const ParetoOptions one_thread = {.seed = 3, .threads = 1};
    OK(pareto_estimate_hypervolume(POINTS, 4, 2, REFERENCE, 4096, &one_thread, values, &error));
    EXPECT(error > 0 && error < 0.5 && fabs(values[0] - 11) < 5 * error);
    OK(pareto_hypervolume_contributions(POINTS, 3, 2, REFERENCE, NULL, values));
    SAME(double, values, 1, 4, 1);
    OK(pareto_hypervolume_history(POINTS, 4, 2, REFERENCE, NULL, values));
    SAME(double, values, 4, 10, 11, 11);
    OK(pareto_hypervolume_improvement(POINTS + 2, 3, POINTS, 1, 2, REFERENCE, NULL, values));
    SAME(double, values, 6, 3, 2);
    OK(pareto_reference_point(POINTS, 4, 2, 1, NULL, values));
    SAME(double, values, 7, 7);
    OK(pareto_select(POINTS, 4, 2, 1, REFERENCE, NULL, rows, &count));
    EXPECT(count == 1 && rows[0] == 1);
}

static void test_a_table(void) {
    // The first row is infeasible, and the second is invalid.
    const double points[] = {0, 0, NAN, 0, 1, 4, 2, 2, 3, 3};
    const double violations[] = {-1, 2, 0, 0, 0, -1, -3, 0, 0, 0};
    ParetoTable table = {points, 5, 2, violations, 2, NULL};
    const ParetoOptions skipping = {.skip_invalid = true};
    bool flags[5];
    double volume;
    REFUSED(pareto_table_is_nondominated(NULL, NULL, flags), BAD_POINTER, "table is NULL");
    REFUSED(pareto_table_is_nondominated(&table, NULL, flags), BAD_VALUE, "row 1");
    OK(pareto_table_is_nondominated(&table, &skipping, flags));
    SAME(bool, flags, false, false, true, true, false);
    OK(pareto_table_hypervolume(&table, REFERENCE, &skipping, &volume));
    EXPECT(volume == 10);
    size_t rows[2], count;
    OK(pareto_table_select_with(&table, 1, REFERENCE, "drop", 0, &skipping, rows, &count));
    EXPECT(count == 1 && rows[0] == 3);
    REFUSED(pareto_table_select_with(&table, 1, NULL, "swap", 255, &skipping, rows, &count),
            BAD_SETTING, "extremes");

    table.groups = (uint64_t[]){7, 7, 7, 9, 7};
    OK(pareto_table_is_nondominated(&table, &skipping, flags));
    SAME(bool, flags, false, false, true, true, true);
    REFUSED(pareto_table_hypervolume(&table, REFERENCE, &skipping, &volume), BAD_SETTING, "groups");
}

static void test_bad_rules(void) {
    ParetoRule *rule;
    ParetoArchive *archive = NULL;
    REFUSED(pareto_rule_new(NULL, &rule), BAD_POINTER, "name is NULL");
    REFUSED(pareto_rule_new("bounded", NULL), BAD_POINTER, "rule is NULL");
    REFUSED(pareto_rule_new("\xff", &rule), BAD_SETTING, "UTF-8");
    REFUSED(pareto_rule_new("grid", &rule), BAD_SETTING, "adaptive-grid");
    OK(pareto_rule_new("hypervolume", &rule));
    REFUSED(pareto_archive_new(rule, 2, NULL, &archive), BAD_SETTING, "capacity");
    OK(pareto_rule_set_number(rule, "capacity", 100));
    REFUSED(pareto_archive_new(rule, 2, NULL, &archive), BAD_SETTING,
            "capacity must be a whole number, not the floating-point number 100.0");
    OK(pareto_rule_set_count(rule, "capacity", UINT64_MAX));
    REFUSED(pareto_archive_new(rule, 2, NULL, &archive), LIMIT, "capacity");
    OK(pareto_rule_set_count(rule, "capacity", 5));
    REFUSED(pareto_archive_new(rule, 0, NULL, &archive), BAD_LENGTH, "n_objectives is 0");
    REFUSED(pareto_archive_new(NULL, 2, NULL, &archive), BAD_POINTER, "rule is NULL");
    OK(pareto_rule_set_numbers(rule, "reference", REFERENCE, 2));
    REFUSED(pareto_archive_new(rule, 3, NULL, &archive), BAD_LENGTH,
            "reference has length 2, but n_objectives is 3");
    OK(pareto_rule_set_count(rule, "divisons", 5));
    REFUSED(pareto_archive_new(rule, 2, NULL, &archive), BAD_SETTING, "divisons");
    REFUSED(pareto_rule_set_quality(rule, NULL, NULL), BAD_POINTER, "quality is NULL");
    EXPECT(archive == NULL);
    pareto_rule_free(rule);
    pareto_rule_free(NULL);
    pareto_archive_free(NULL);
}

static void test_bad_calls_change_nothing(void) {
    ParetoArchive *archive = new_archive("bounded", 5, NULL), *other = NULL;
    uint64_t ids[2] = {7, 7};
    size_t count;
    double volume;
    OK(pareto_archive_extend(archive, POINTS, 3, 2, NULL, NULL));
    REFUSED(pareto_archive_add(NULL, POINTS, 2, 0, NULL), BAD_POINTER, "archive is NULL");
    REFUSED(pareto_archive_add(archive, NULL, 2, 0, NULL), BAD_POINTER, "point is NULL");
    REFUSED(pareto_archive_add(archive, POINTS, 3, 0, NULL), BAD_LENGTH, "3");
    REFUSED(pareto_archive_add(archive, POINTS, (size_t)-1, 0, NULL), BAD_LENGTH, "n_objectives");
    REFUSED(pareto_archive_add(archive, POINTS, 2, NAN, NULL), BAD_VALUE, "violation");
    const double with_nan[] = {0, 0, NAN, 0};
    REFUSED(pareto_archive_extend(archive, with_nan, 2, 2, NULL, NULL), BAD_VALUE, "row 1");
    REFUSED(pareto_archive_extend(archive, POINTS, SIZE_MAX, 2, NULL, NULL), BAD_LENGTH, "rows");
    REFUSED(pareto_archive_extend(archive, POINTS, SIZE_MAX / 4, 2, NULL, NULL), BAD_LENGTH, "items");
    REFUSED(pareto_archive_remove(archive, 9), UNKNOWN_ID, "9");
    REFUSED(pareto_archive_merge(archive, archive), BAD_SETTING, "itself");
    REFUSED(pareto_archive_merge(archive, NULL), BAD_POINTER, "other is NULL");
    REFUSED(pareto_archive_ids(archive, NULL, 3, &count), BAD_POINTER, "ids is NULL");
    REFUSED(pareto_archive_ids(archive, ids, 2, NULL), BAD_POINTER, "count is NULL");
    REFUSED(pareto_archive_ids(archive, ids, 2, &count), BAD_LENGTH, "3 items, but room for 2");
    EXPECT(count == 3 && ids[0] == 7);
    REFUSED(pareto_archive_hypervolume(archive, NULL, 2, &volume), BAD_SETTING, "reference");
    REFUSED(pareto_archive_hypervolume(archive, POINTS, 3, &volume), BAD_LENGTH, "reference has");
    REFUSED(pareto_archive_save(archive, "absent/c.archive"), IO, "absent/c.archive: ");
    REFUSED(pareto_archive_load("absent.archive", &other), IO, "absent.archive: ");
    REFUSED(pareto_archive_load(__FILE__, &other), BAD_FILE, __FILE__);
    REFUSED(pareto_hypervolume(POINTS, 4, 2, NULL, NULL, &volume), BAD_POINTER, "reference");
    REFUSED(pareto_hypervolume(POINTS, 4, 2, REFERENCE, NULL, NULL), BAD_POINTER, "volume");
    OK(pareto_archive_offered(archive, ids));
    OK(pareto_archive_size(archive, &count));
    EXPECT(ids[0] == 3 && count == 3 && other == NULL);
    pareto_archive_free(archive);
}

static void test_a_failed_constructor_gives_null(void) {
    void *stale = &stale;
    ParetoRule *rules[] = {stale, stale};
    ParetoArchive *archives[] = {stale, stale, stale};
    REFUSED(pareto_rule_new("grid", rules), BAD_SETTING, "name");
    REFUSED(pareto_archive_rule(NULL, rules + 1), BAD_POINTER, "archive");
    REFUSED(pareto_archive_new(rules[0], 2, NULL, archives), BAD_POINTER, "rule");
    REFUSED(pareto_archive_copy(archives[0], archives + 1), BAD_POINTER, "archive");
    REFUSED(pareto_archive_load("absent", archives + 2), IO, "absent");
    EXPECT(!rules[0] && !rules[1] && !archives[0] && !archives[1] && !archives[2]);
}

enum { MOST_IDS = 20000 };

// Whether each id has data, which must be released exactly once.
static bool is_live[MOST_IDS];

// The manual's recipe, after a call that has given the ids from `first` on to its offers.
static void release(const ParetoArchive *archive, uint64_t first) {
    static uint64_t ids[MOST_IDS];
    uint64_t offered;
    size_t count, n_live = 0;
    OK(pareto_archive_offered(archive, &offered));
    for (uint64_t id = first; id < offered; id++) is_live[id] = true;
    OK(pareto_archive_released(archive, ids, MOST_IDS, &count));
    for (size_t at = 0; at < count; at++) {
        EXPECT(is_live[ids[at]] && (at == 0 || ids[at - 1] < ids[at]));
        is_live[ids[at]] = false;
    }
    OK(pareto_archive_held(archive, ids, MOST_IDS, &count));
    for (size_t at = 0; at < count; at++) EXPECT(is_live[ids[at]]);
    for (size_t id = 0; id < MOST_IDS; id++) n_live += is_live[id];
    EXPECT(n_live == count);
}

static void test_each_id_is_released_once(const char *rule, bool keep_duplicates) {
    const ParetoOptions options = {.keep_duplicates = keep_duplicates};
    ParetoArchive *archive = new_archive(rule, 6, &options), *other = new_archive(rule, 6, &options);
    for (int step = 0; step < 300; step++) {
        double points[10];
        uint64_t first, ids[6];
        size_t count;
        for (int at = 0; at < 10; at += 2) {
            points[at] = rand() % 12;
            points[at + 1] = rand() % 20 ? rand() % 3 - points[at] - step / 25 : NAN;
        }
        OK(pareto_archive_offered(archive, &first));
        OK(pareto_archive_ids(archive, ids, 6, &count));
        ParetoStatus status = PARETO_STATUS_OK;
        switch (step % 100 == 99 ? 0 : 1 + rand() % 8) {
        case 0: OK(pareto_archive_clear(archive)); break;
        case 1: pareto_archive_remove(archive, count > 0 && rand() % 3 ? ids[0] : first); break;
        case 2: status = pareto_archive_extend(archive, points, 5, 2, NULL, NULL); break;
        case 3:
            pareto_archive_extend(other, points, 5, 2, NULL, NULL);
            status = pareto_archive_merge(archive, rand() % 3 ? other : archive);
            break;
        default: status = pareto_archive_add(archive, points, 2, step % 100 < 9, NULL);
        }
        release(archive, first);
        OK(pareto_archive_evicted(archive, NULL, 0, &count));
        EXPECT(status == PARETO_STATUS_OK || count == 0);
    }
    pareto_archive_free(other);
    pareto_archive_free(archive);
}

static int once_patience_ends(void *patience) { return --*(int *)patience < 0 ? 256 : 0; }

static void test_stopping(void) {
    static double points[2 * MOST_IDS];
    for (int at = 0; at < 2 * MOST_IDS; at++) points[at] = at % 2 ? 1 - at : at;
    ParetoOptions *options, own = {.threads = 1};
    int patience = 0;
    double volume;
    uint64_t offered;
    REFUSED(pareto_options_set_stop(&own, NULL, NULL), BAD_POINTER, "pareto_options_new");
    OK(pareto_options_new(&options));
    OK(pareto_options_set_stop(options, once_patience_ends, &patience));

    // No machine would finish this volume.
    static double many[200 * 30];
    double reference[30];
    for (int at = 0; at < 200 * 30; at++) many[at] = rand() % 1000, reference[at % 30] = 1000;
    for (options->threads = 0; options->threads < 2; options->threads++) {
        patience = 20;
        REFUSED(pareto_hypervolume(many, 200, 30, reference, options, &volume), STOPPED, "");
    }

    ParetoArchive *archive = new_archive("crowding-distance", 5, options);
    pareto_options_free(options);
    pareto_options_free(NULL);
    patience = 1;
    REFUSED(pareto_archive_extend(archive, points, MOST_IDS, 2, NULL, NULL), STOPPED, "");
    OK(pareto_archive_offered(archive, &offered));
    EXPECT(0 < offered && offered < MOST_IDS);
    release(archive, 0);
    OK(pareto_archive_set_stop(archive, NULL, NULL));
    OK(pareto_archive_extend(archive, points, MOST_IDS - offered, 2, NULL, NULL));
    release(archive, offered);
    pareto_archive_free(archive);
}

static void test_a_loaded_archive_describes_itself(void) {
    ParetoArchive *archive, *same;
    ParetoRule *rule;
    char text[20];
    bool flags[3];
    double values[2];
    uint64_t capacity;
    size_t count;
    OK(pareto_archive_load("described.archive", &archive));
    OK(pareto_archive_maximized(archive, 2, flags));
    SAME(bool, flags, false, true);
    REFUSED(pareto_archive_maximized(archive, 3, flags), BAD_LENGTH, "the archive has 2");
    OK(pareto_archive_objective_name(archive, 1, text, sizeof text, &count));
    EXPECT(strcmp(text, "yield") == 0 && count == 6);
    REFUSED(pareto_archive_objective_name(archive, 1, text, 5, &count), BAD_LENGTH, "name: ");
    REFUSED(pareto_archive_objective_name(archive, 2, text, 9, &count), BAD_SETTING, "objective");

    OK(pareto_archive_rule(archive, &rule));
    OK(pareto_rule_get_word(rule, "name", text, sizeof text, &count));
    OK(pareto_rule_get_count(rule, "capacity", &capacity));
    OK(pareto_rule_get_numbers(rule, "reference", values, 2, &count));
    EXPECT(strcmp(text, "hypervolume") == 0 && capacity == 7 && count == 2);
    SAME(double, values, 9, -1);
    OK(pareto_rule_get_count(rule, "rays", &capacity));
    OK(pareto_rule_get_word(rule, "scale", text, sizeof text, &count));
    EXPECT(capacity == 0 && count == 0);
    REFUSED(pareto_rule_get_count(rule, "reference", &capacity), BAD_SETTING, "reference");
    OK(pareto_archive_new(rule, 2, NULL, &same));
    OK(pareto_archive_objective_name(same, 0, text, sizeof text, &count));
    EXPECT(count == 0);
    pareto_rule_free(rule);
    pareto_archive_free(same);
    pareto_archive_free(archive);
}

static void test_names(void) {
    EXPECT(strcmp(pareto_outcome_name(PARETO_OUTCOME_STEADY_STATE), "STEADY_STATE") == 0);
    EXPECT(strcmp(pareto_outcome_name(256), "UNKNOWN") == 0);
    EXPECT(strcmp(pareto_version(), PARETO_VERSION) == 0);
}

static void *fail_on_another_thread(void *archive) {
    EXPECT(pareto_last_error()[0] == '\0');
    REFUSED(pareto_archive_size(archive, NULL), BAD_POINTER, "size is NULL");
    return NULL;
}

static void test_each_thread_has_its_own_message(void) {
    ParetoArchive *archive = new_archive("unbounded", 0, NULL);
    pthread_t thread;
    REFUSED(pareto_archive_clear(NULL), BAD_POINTER, "archive is NULL");
    EXPECT(pthread_create(&thread, NULL, fail_on_another_thread, archive) == 0);
    EXPECT(pthread_join(thread, NULL) == 0);
    EXPECT(strcmp(pareto_last_error(), "archive is NULL") == 0);
    pareto_archive_free(archive);
}

static void exchange_files_with_python(void) {
    const ParetoOptions options = {.maximize = (bool[]){false, true}, .seed = 7};
    ParetoArchive *archive = new_archive("adaptive-grid", 10, &options);
    for (int step = 0; step < 101; step++) {
        const double x = step * 37 % 101;
        OK(pareto_archive_add(archive, (double[]){x * x, x}, 2, 0, NULL));
    }
    OK(pareto_archive_save(archive, "c.archive"));
    pareto_archive_free(archive);

    OK(pareto_archive_load("python.archive", &archive));
    OK(pareto_archive_add(archive, (double[]){2, 1}, 2, 0, NULL));
    OK(pareto_archive_save(archive, "both.archive"));
    pareto_archive_free(archive);
}

int main(void) {
    test_an_archive();
    test_the_functions();
    test_a_table();
    test_bad_rules();
    test_bad_calls_change_nothing();
    test_a_failed_constructor_gives_null();
    test_each_id_is_released_once("crowding-distance", false);
    test_each_id_is_released_once("adaptive-grid", true);
    test_each_id_is_released_once("epsilon-pareto", true);
    test_stopping();
    test_a_loaded_archive_describes_itself();
    test_names();
    test_each_thread_has_its_own_message();
    exchange_files_with_python();
    puts(pareto_version());
    return EXIT_SUCCESS;
}
