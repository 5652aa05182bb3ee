// Replays the traces of `tests/vectors`, which `check.py` writes to standard input as plain words.
// Halfway through each, it goes on with an archive that it has saved to the path given and loaded.

#include <inttypes.h>

#include "expect.h"

enum { MOST = 256 };

static char trace[MOST];

static const char *read_word(char word[MOST]) {
    EXPECT(scanf("%255s", word) == 1);
    return word;
}

static uint64_t read_count(void) {
    uint64_t count;
    EXPECT(scanf("%" SCNu64, &count) == 1);
    return count;
}

static double read_number(void) {
    char word[MOST];
    return strtod(read_word(word), NULL);
}

static size_t read_numbers(double values[MOST]) {
    size_t count = read_count();
    EXPECT(count <= MOST);
    for (size_t at = 0; at < count; at++) values[at] = read_number();
    return count;
}

static void expect_ids(ParetoStatus (*get)(const ParetoArchive *, uint64_t *, size_t, size_t *),
                       const ParetoArchive *archive) {
    uint64_t ids[MOST];
    size_t count;
    OK(get(archive, ids, MOST, &count));
    EXPECT(count == read_count());
    for (size_t at = 0; at < count; at++) EXPECT(ids[at] == read_count());
}

static void expect_numbers(ParetoStatus (*get)(const ParetoArchive *, double *, size_t, size_t *),
                           const ParetoArchive *archive) {
    double values[MOST];
    size_t count;
    OK(get(archive, values, MOST, &count));
    EXPECT(count == read_count());
    for (size_t at = 0; at < count; at++) EXPECT(values[at] == read_number());
}

// The traces' quality: the number of different values in each objective, added up.
static double distinct_values(const double *points, size_t n_points, size_t width, void *context) {
    EXPECT(context == trace);
    double total = 0;
    for (size_t at = 0; at < n_points * width; at++) {
        bool is_new = true;
        for (size_t earlier = at % width; earlier < at; earlier += width) {
            is_new &= points[earlier] != points[at];
        }
        total += is_new;
    }
    return total;
}

static ParetoArchive *read_archive(void) {
    char kind[MOST], name[MOST], word[MOST];
    double values[MOST];
    ParetoRule *rule;
    OK(pareto_rule_new(read_word(name), &rule));
    while (strcmp(read_word(kind), "options") != 0) {
        read_word(name);
        if (strcmp(name, "quality") == 0) {
            EXPECT(strcmp(read_word(word), "distinct-values") == 0);
            OK(pareto_rule_set_quality(rule, distinct_values, trace));
        } else if (strcmp(kind, "count") == 0) {
            OK(pareto_rule_set_count(rule, name, read_count()));
        } else if (strcmp(kind, "number") == 0) {
            OK(pareto_rule_set_number(rule, name, read_number()));
        } else if (strcmp(kind, "numbers") == 0) {
            size_t count = read_numbers(values);
            OK(pareto_rule_set_numbers(rule, name, values, count));
        } else {
            OK(pareto_rule_set_word(rule, name, read_word(word)));
        }
    }
    bool maximize[MOST];
    size_t n_objectives = read_numbers(values);
    for (size_t at = 0; at < n_objectives; at++) maximize[at] = values[at] != 0;
    ParetoOptions options = {.maximize = maximize, .skip_invalid = true};
    options.seed = read_count();
    options.keep_duplicates = read_count();
    ParetoArchive *archive;
    OK(pareto_archive_new(rule, n_objectives, &options, &archive));
    pareto_rule_free(rule);
    return archive;
}

static void replay(const char *path) {
    ParetoArchive *archive = read_archive();
    char step[MOST];
    while (strcmp(read_word(step), "end") != 0) {
        if (strcmp(step, "offer") == 0) {
            double point[MOST];
            size_t n_objectives = read_numbers(point);
            ParetoOutcome outcome;
            OK(pareto_archive_add(archive, point, n_objectives, read_number(), &outcome));
            EXPECT(outcome == read_number());
            expect_ids(pareto_archive_evicted, archive);
        } else if (strcmp(step, "remove") == 0) {
            OK(pareto_archive_remove(archive, read_count()));
        } else if (strcmp(step, "reload") == 0) {
            OK(pareto_archive_save(archive, path));
            pareto_archive_free(archive);
            OK(pareto_archive_load(path, &archive));
        } else if (strcmp(step, "members") == 0) {
            expect_ids(pareto_archive_ids, archive);
        } else if (strcmp(step, "epsilon") == 0) {
            expect_numbers(pareto_archive_epsilon, archive);
        } else if (strcmp(step, "reference") == 0) {
            expect_numbers(pareto_archive_reference, archive);
        } else {
            uint64_t progress;
            EXPECT(strcmp(step, "progress") == 0);
            OK(pareto_archive_progress(archive, &progress));
            EXPECT(progress == read_count());
        }
    }
    pareto_archive_free(archive);
}

int main(int argc, char **argv) {
    EXPECT(argc == 2);
    while (scanf("%255s", trace) == 1) {
        printf("%s\n", trace);
        replay(argv[1]);
    }
    return EXIT_SUCCESS;
}
