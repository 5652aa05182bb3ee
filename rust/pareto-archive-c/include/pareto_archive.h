// pareto-archive: exact, fast Pareto archives and hypervolume. MIT licence.
//
// Points. A table is `n_points` rows of `n_objectives` doubles, row after row. In Fortran, Julia and
// MATLAB that is an array with a point in each column. Everything is in your own units and signs.
// Ids and row numbers start from 0.
//
// Errors. A function that can fail returns a ParetoStatus, and pareto_last_error() then says why.
// A call that is refused changes no archive, and one that was to make a handle sets it to NULL.
// No Rust panic reaches the caller. Running out of memory ends the process.
//
// Pointers. NULL is refused, except where a function allows it and for an array of length 0. Any
// other pointer must be valid for the length that goes with it. Strings end in NUL, and are UTF-8.
// A bool that you pass is true unless its byte is 0.
//
// Results of unknown length go into `(buffer, capacity, count)`. `*count` is set to the number of
// items. If they do not fit, nothing else is written, and the status is PARETO_STATUS_BAD_LENGTH.
// Pass NULL and 0 to ask only for the count. The count of a text includes its NUL.
//
// Ownership. You own each handle that you are given, and release it once, with its `_free`
// function. Arrays and strings stay yours: the library keeps no pointer to them after the call.
//
// Threads. Calls on different handles, and calls that take none, may run at the same time. So may
// calls that take one handle as `const`. A call that takes it without `const` must be the only one
// that is using it. A handle may move between threads.
//
// Your process. A call needs no more than 128 KiB of stack. It computes with no floating-point traps
// and rounds to nearest, as do the functions of yours that it calls, and it leaves your modes and
// flags as they were. Any threads that it starts have ended when it returns. Only names that begin
// with `pareto_` are exported.

#ifndef PARETO_ARCHIVE_H
#define PARETO_ARCHIVE_H

// cbindgen writes this file: `make c-header`.

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The version of this header. pareto_version() gives that of the library.
#define PARETO_VERSION "0.1.0"
#define PARETO_VERSION_MAJOR 0
#define PARETO_VERSION_MINOR 1
#define PARETO_VERSION_PATCH 0

// Whether a call succeeded. Later releases may add kinds of failure.
enum ParetoStatus
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It succeeded.
  PARETO_STATUS_OK = 0,
  // A pointer is NULL or misaligned.
  PARETO_STATUS_BAD_POINTER = 1,
  // Two lengths disagree, an array cannot be that long, or a buffer is too small.
  PARETO_STATUS_BAD_LENGTH = 2,
  // A value is NaN, or one that the rule or function cannot take.
  PARETO_STATUS_BAD_VALUE = 3,
  // A setting or another argument makes no sense, or is missing.
  PARETO_STATUS_BAD_SETTING = 4,
  // A size or a result is past a limit.
  PARETO_STATUS_LIMIT = 5,
  // No member has this id.
  PARETO_STATUS_UNKNOWN_ID = 6,
  // The file is not a whole saved archive that this release can read.
  PARETO_STATUS_BAD_FILE = 7,
  // A file could not be read or written.
  PARETO_STATUS_IO = 8,
  // A fault in the library. An archive that the call was changing can then only be freed.
  PARETO_STATUS_INTERNAL = 9,
  // Your ParetoStop function stopped the call.
  PARETO_STATUS_STOPPED = 10,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum ParetoStatus ParetoStatus;
#else
typedef int32_t ParetoStatus;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What became of an offer. It is positive if the point entered.
enum ParetoOutcome
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // It holds a value that the rule cannot take, and was skipped.
  PARETO_OUTCOME_INVALID = -5,
  // It violates the constraints more than the members do.
  PARETO_OUTCOME_INFEASIBLE = -4,
  // The archive is full, and the rule prefers its members.
  PARETO_OUTCOME_STEADY_STATE = -3,
  // A member is within epsilon of it.
  PARETO_OUTCOME_COVERED = -2,
  // It equals a member.
  PARETO_OUTCOME_DUPLICATE = -1,
  // A member dominates it.
  PARETO_OUTCOME_DOMINATED = 0,
  // It entered, as there was room.
  PARETO_OUTCOME_FILL = 1,
  // It entered in place of the members that it, or its box, dominates.
  PARETO_OUTCOME_DOMINATES = 2,
  // It entered because it widens the grid, and a crowded member left.
  PARETO_OUTCOME_EXTENDS = 3,
  // It entered, and a more crowded member left.
  PARETO_OUTCOME_REDUCE_CROWDING = 4,
  // It entered, and the member that added least to the volume or quality left.
  PARETO_OUTCOME_SIZE = 5,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum ParetoOutcome ParetoOutcome;
#else
typedef int8_t ParetoOutcome;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Points of which none dominates or equals another, kept by a rule. Of equal points the first stays.
//
// An offer's id is its position among all offers. Keep your own data by that id.
typedef struct ParetoArchive ParetoArchive;

// The name and the settings of a rule. The settings are checked when an archive is made from them.
typedef struct ParetoRule ParetoRule;

// Options. All zeros are the defaults, and so is NULL in place of a pointer to them.
//
// This struct will never change. Any other option is set by a `pareto_options_set_` function, on
// options from pareto_options_new().
typedef struct ParetoOptions {
  // For each objective, whether it is maximised. If it is NULL, all are minimised.
  const bool *maximize;
  // The seed of a rule's random choices, or of an estimate.
  uint64_t seed;
  // The most threads that a long call uses, or 0 for every core. With 1, none is started. No
  // result depends on it.
  size_t threads;
  // Whether an invalid point is passed over and not refused: by an archive, and by each function
  // that has a form for a ParetoTable.
  bool skip_invalid;
  // Whether an archive keeps an offer that equals a member as its twin, and whether
  // pareto_is_nondominated() passes all equal rows and not just the first.
  bool keep_duplicates;
} ParetoOptions;

// Whether to stop a long call, which then returns PARETO_STATUS_STOPPED. 0 lets it go on.
//
// It is asked often, on the thread that made the call, so it should be quick. It must not use the
// archive of that call, throw, or call longjmp.
typedef int (*ParetoStop)(void *context);

// The quality of a set of points, where more is better. NaN fails the offer.
//
// It runs on the thread that offers. It must not use that archive, throw, or call longjmp.
typedef double (*ParetoQuality)(const double *points,
                                size_t n_points,
                                size_t n_objectives,
                                void *context);

// Points that may be infeasible, invalid or in groups. Leave at zero what you do not have.
//
// A row is feasible if none of its constraints is above 0, and its violation is the sum of those
// that are. Only feasible rows have volume. Only the valid rows of least violation can be on the
// front, be picked, or set a scale or a reference. Results are in terms of all the rows.
typedef struct ParetoTable {
  // The points, row after row.
  const double *points;
  // The number of rows.
  size_t n_points;
  // The number of values in a row.
  size_t n_objectives;
  // The constraints, row after row. If it is NULL, all rows are feasible.
  const double *violations;
  // The number of constraints in a row, where 0 counts as 1.
  size_t n_constraints;
  // A label for each row, or NULL. A row is compared only with those of the same label. Only
  // pareto_table_is_nondominated() and pareto_table_ranks() take groups.
  const uint64_t *groups;
} ParetoTable;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Why this thread's last failed call failed, or "". The text is valid until the next one fails.
const char *pareto_last_error(void);

// The library's version, which may be later than the header's PARETO_VERSION. The text is always
// valid.
const char *pareto_version(void);

// An outcome's name, such as "STEADY_STATE", or "UNKNOWN" for any other number. The text is always
// valid.
const char *pareto_outcome_name(int outcome);

// Makes default options, whose fields you may set, and which take further options too.
//
// Pass on the pointer itself: a copy of the struct has only its fields.
ParetoStatus pareto_options_new(struct ParetoOptions **options);

// Lets the calls that take these options be stopped, and the archives that are made with them.
//
// `context` is passed on to `stop`, and both must outlive those. Either may be NULL.
ParetoStatus pareto_options_set_stop(struct ParetoOptions *options, ParetoStop stop, void *context);

// Releases options from pareto_options_new(). NULL is allowed.
void pareto_options_free(struct ParetoOptions *options);

// Starts to describe one of these rules. A setting in brackets may be left out.
//
//     unbounded
//     bounded                 capacity
//     adaptive-grid           capacity [divisions] [low] [high]
//     hypervolume             capacity [reference]
//     estimated-hypervolume   capacity [reference] [rays]
//     epsilon-approximate     [epsilon] [capacity] [scale]
//     epsilon-pareto          [epsilon] [capacity] [scale] [within_box]
//     multi-level-grid        capacity
//     crowding-distance       capacity
//     nearest-neighbor        capacity
//     indicator               capacity
//
// An epsilon rule needs an epsilon, a capacity or both. A grid takes `low` and `high` together.
// "indicator" needs pareto_rule_set_quality() too.
ParetoStatus pareto_rule_new(const char *name, struct ParetoRule **rule);

// Sets "capacity", "divisions" or "rays".
ParetoStatus pareto_rule_set_count(struct ParetoRule *rule, const char *setting, uint64_t value);

// Sets "epsilon" or "reference" to one number for all objectives.
ParetoStatus pareto_rule_set_number(struct ParetoRule *rule, const char *setting, double value);

// Sets "epsilon", "reference", "low" or "high" to a number for each objective.
ParetoStatus pareto_rule_set_numbers(struct ParetoRule *rule,
                                     const char *setting,
                                     const double *values,
                                     size_t n_objectives);

// Sets "scale" to "additive" or "multiplicative", or "within_box" to "dominance" or "corner". The
// first of each is the default.
ParetoStatus pareto_rule_set_word(struct ParetoRule *rule, const char *setting, const char *value);

// Sets the function that the rule "indicator" maximises. Its archives cannot be saved.
//
// `context` is passed on to it, and may be NULL. Both must outlive the archives of this rule.
ParetoStatus pareto_rule_set_quality(struct ParetoRule *rule, ParetoQuality quality, void *context);

// A setting that is a whole number, or 0 if the rule lacks it.
ParetoStatus pareto_rule_get_count(const struct ParetoRule *rule,
                                   const char *setting,
                                   uint64_t *value);

// A setting's one number for all objectives, or its number for each. The count is 0 if the rule
// lacks it.
ParetoStatus pareto_rule_get_numbers(const struct ParetoRule *rule,
                                     const char *setting,
                                     double *values,
                                     size_t capacity,
                                     size_t *count);

// A setting that is a word, or with "name" the rule's name. The count is 0 if the rule lacks it.
ParetoStatus pareto_rule_get_word(const struct ParetoRule *rule,
                                  const char *setting,
                                  char *word,
                                  size_t capacity,
                                  size_t *count);

// Releases a rule. Archives that were made from it go on. NULL is allowed.
void pareto_rule_free(struct ParetoRule *rule);

// Makes an empty archive. `options` may be NULL.
ParetoStatus pareto_archive_new(const struct ParetoRule *rule,
                                size_t n_objectives,
                                const struct ParetoOptions *options,
                                struct ParetoArchive **archive);

// Makes an independent copy, which goes on exactly as the original would.
ParetoStatus pareto_archive_copy(const struct ParetoArchive *archive, struct ParetoArchive **copy);

// Releases an archive. NULL is allowed.
void pareto_archive_free(struct ParetoArchive *archive);

// Sets the option `threads`. A file does not hold it, so a loaded archive starts with 0.
ParetoStatus pareto_archive_set_threads(struct ParetoArchive *archive, size_t threads);

// Lets the archive's batches, slow offers and volumes be stopped, and those of its later copies.
//
// `context` is passed on to `stop`, and both must outlive those archives. Either may be NULL.
ParetoStatus pareto_archive_set_stop(struct ParetoArchive *archive, ParetoStop stop, void *context);

// Offers a point. `outcome` may be NULL. If the call fails, the point gets no id.
//
// A `violation` of 0 or less is feasible, and a lesser violation beats any objective values.
ParetoStatus pareto_archive_add(struct ParetoArchive *archive,
                                const double *point,
                                size_t n_objectives,
                                double violation,
                                ParetoOutcome *outcome);

// Checks all rows, and then offers them in order.
//
// `violations` and `outcomes` have an item for each row. Either may be NULL. A batch that is
// stopped writes no outcomes, and keeps the rows that pareto_archive_offered() then counts.
ParetoStatus pareto_archive_extend(struct ParetoArchive *archive,
                                   const double *points,
                                   size_t n_points,
                                   size_t n_objectives,
                                   const double *violations,
                                   ParetoOutcome *outcomes);

// Takes out a member with its twins. What it displaced stays gone.
ParetoStatus pareto_archive_remove(struct ParetoArchive *archive, uint64_t id);

// Starts again with the same rule and options. Ids start from 0.
ParetoStatus pareto_archive_clear(struct ParetoArchive *archive);

// Offers the members and twins of another archive, which must maximise the same objectives.
//
// If both were loaded from files with the same names, the objectives are matched by name. The
// offers come in the order of pareto_archive_held(), and get new ids that go on from
// pareto_archive_offered(). A merge that is stopped keeps those that it has made.
ParetoStatus pareto_archive_merge(struct ParetoArchive *archive, const struct ParetoArchive *other);

// Saves an archive, for C, Rust or Python. If this fails, any file already there stays whole.
ParetoStatus pareto_archive_save(const struct ParetoArchive *archive, const char *path);

// Loads a saved archive, which goes on exactly as the original would.
ParetoStatus pareto_archive_load(const char *path, struct ParetoArchive **archive);

// The number of members. Twins do not count.
ParetoStatus pareto_archive_size(const struct ParetoArchive *archive, size_t *size);

// The number of objectives. It is 0 for a loaded archive in which nothing has fixed it yet.
ParetoStatus pareto_archive_n_objectives(const struct ParetoArchive *archive, size_t *n_objectives);

// The archive's rule, with its settings. Release it with pareto_rule_free().
ParetoStatus pareto_archive_rule(const struct ParetoArchive *archive, struct ParetoRule **rule);

// For each objective, whether it is maximised.
ParetoStatus pareto_archive_maximized(const struct ParetoArchive *archive,
                                      size_t n_objectives,
                                      bool *flags);

// The name of an objective, which an archive from a file may have. The count is 0 if it has none.
ParetoStatus pareto_archive_objective_name(const struct ParetoArchive *archive,
                                           size_t objective,
                                           char *name,
                                           size_t capacity,
                                           size_t *count);

// The number of offers so far, which is the next one's id.
ParetoStatus pareto_archive_offered(const struct ParetoArchive *archive, uint64_t *offered);

// The violation that all members share. It is 0 if they are feasible.
ParetoStatus pareto_archive_violation(const struct ParetoArchive *archive, double *violation);

// The members' points, oldest first, row after row. `capacity` and `count` are in doubles.
ParetoStatus pareto_archive_points(const struct ParetoArchive *archive,
                                   double *points,
                                   size_t capacity,
                                   size_t *count);

// The members' ids, in the same order.
ParetoStatus pareto_archive_ids(const struct ParetoArchive *archive,
                                uint64_t *ids,
                                size_t capacity,
                                size_t *count);

// The ids of the members and their twins, rising.
ParetoStatus pareto_archive_held(const struct ParetoArchive *archive,
                                 uint64_t *ids,
                                 size_t capacity,
                                 size_t *count);

// The ids, rising, that the last add, extend, merge, remove or clear left with no place: those of
// its offers that were not kept, and those of the members and twins that went.
//
// Ask once after each such call, whatever its status, and release your data for these ids. Every id
// is then either named once, or still in pareto_archive_held().
ParetoStatus pareto_archive_released(const struct ParetoArchive *archive,
                                     uint64_t *ids,
                                     size_t capacity,
                                     size_t *count);

// The ids of the members and twins that left during the last add, extend or merge. There are none
// if that call was refused. To release your own data, use pareto_archive_released().
ParetoStatus pareto_archive_evicted(const struct ParetoArchive *archive,
                                    uint64_t *ids,
                                    size_t capacity,
                                    size_t *count);

// The ids of a member's twins, under `keep_duplicates`. An id that is no member's has none.
ParetoStatus pareto_archive_duplicates(const struct ParetoArchive *archive,
                                       uint64_t id,
                                       uint64_t *ids,
                                       size_t capacity,
                                       size_t *count);

// Whether a member is no worse than the point in every objective.
ParetoStatus pareto_archive_covers(const struct ParetoArchive *archive,
                                   const double *point,
                                   size_t n_objectives,
                                   bool *covers);

// The volume that the members dominate, which is 0 while they are infeasible.
//
// If `reference` is NULL, the rule's own is used.
ParetoStatus pareto_archive_hypervolume(const struct ParetoArchive *archive,
                                        const double *reference,
                                        size_t n_objectives,
                                        double *volume);

// The rule's present reference point. The count is 0 if there is none.
ParetoStatus pareto_archive_reference(const struct ParetoArchive *archive,
                                      double *values,
                                      size_t capacity,
                                      size_t *count);

// The rule's present epsilon in each objective. The count is 0 if there is none.
ParetoStatus pareto_archive_epsilon(const struct ParetoArchive *archive,
                                    double *values,
                                    size_t capacity,
                                    size_t *count);

// The epsilon within which a member covers each offer so far. The count is 0 if there is none.
ParetoStatus pareto_archive_error_bound(const struct ParetoArchive *archive,
                                        double *values,
                                        size_t capacity,
                                        size_t *count);

// How many offers were an improvement by an epsilon rule's measure. Other rules are refused.
ParetoStatus pareto_archive_progress(const struct ParetoArchive *archive, uint64_t *progress);

// The edges of an adaptive grid in each objective, and the number of equal parts between them.
//
// An archive with another rule, or with no members, is refused.
ParetoStatus pareto_archive_grid(const struct ParetoArchive *archive,
                                 size_t n_objectives,
                                 double *low,
                                 double *high,
                                 size_t *divisions);

// Whether `a` is no worse than `b` in every objective, and better in one.
//
// Here and in the functions below, `options` may be NULL.
ParetoStatus pareto_dominates(const double *a,
                              const double *b,
                              size_t n_objectives,
                              const struct ParetoOptions *options,
                              bool *dominates);

// For each row, whether no other dominates it.
ParetoStatus pareto_is_nondominated(const double *points,
                                    size_t n_points,
                                    size_t n_objectives,
                                    const struct ParetoOptions *options,
                                    bool *flags);

// The same for a ParetoTable.
ParetoStatus pareto_table_is_nondominated(const struct ParetoTable *table,
                                          const struct ParetoOptions *options,
                                          bool *flags);

// For each row, the number of its front, from 0. `violations` may be NULL.
//
// Unless `enough` is 0, whole fronts are ranked until that many rows are, and the rest share the
// next rank.
ParetoStatus pareto_ranks(const double *points,
                          size_t n_points,
                          size_t n_objectives,
                          const double *violations,
                          size_t enough,
                          const struct ParetoOptions *options,
                          size_t *ranks);

// The same for a ParetoTable. Skipped rows are ranked last.
ParetoStatus pareto_table_ranks(const struct ParetoTable *table,
                                size_t enough,
                                const struct ParetoOptions *options,
                                size_t *ranks);

// For each row, NSGA-II's crowding distance, which is infinite at the ends.
ParetoStatus pareto_crowding_distances(const double *points,
                                       size_t n_points,
                                       size_t n_objectives,
                                       const struct ParetoOptions *options,
                                       double *distances);

// The same for a ParetoTable. It is NaN for a row that is skipped, or violates more than another.
ParetoStatus pareto_table_crowding_distances(const struct ParetoTable *table,
                                             const struct ParetoOptions *options,
                                             double *distances);

// The nondominated row with the least sum, each objective scaled to the front's range.
ParetoStatus pareto_knee(const double *points,
                         size_t n_points,
                         size_t n_objectives,
                         const struct ParetoOptions *options,
                         size_t *row);

// The same for a ParetoTable.
ParetoStatus pareto_table_knee(const struct ParetoTable *table,
                               const struct ParetoOptions *options,
                               size_t *row);

// Like pareto_knee(), but a row is scored by the greatest of its scaled objectives, each times its
// weight. `weights` may be NULL.
ParetoStatus pareto_compromise(const double *points,
                               size_t n_points,
                               size_t n_objectives,
                               const double *weights,
                               const struct ParetoOptions *options,
                               size_t *row);

// The same for a ParetoTable.
ParetoStatus pareto_table_compromise(const struct ParetoTable *table,
                                     const double *weights,
                                     const struct ParetoOptions *options,
                                     size_t *row);

// The least amount by which the points must all improve to cover the front.
ParetoStatus pareto_additive_epsilon(const double *points,
                                     size_t n_points,
                                     size_t n_objectives,
                                     const double *front,
                                     size_t n_front,
                                     const struct ParetoOptions *options,
                                     double *value);

// The least factor by which the points must all improve to cover the front.
ParetoStatus pareto_multiplicative_epsilon(const double *points,
                                           size_t n_points,
                                           size_t n_objectives,
                                           const double *front,
                                           size_t n_front,
                                           const struct ParetoOptions *options,
                                           double *value);

// The mean distance from a row of the front to the nearest of the points.
ParetoStatus pareto_igd(const double *points,
                        size_t n_points,
                        size_t n_objectives,
                        const double *front,
                        size_t n_front,
                        const struct ParetoOptions *options,
                        double *value);

// Like pareto_igd(), counting only the objectives in which the point is worse.
ParetoStatus pareto_igd_plus(const double *points,
                             size_t n_points,
                             size_t n_objectives,
                             const double *front,
                             size_t n_front,
                             const struct ParetoOptions *options,
                             double *value);

// The mean distance from a point to the nearest row of the front.
ParetoStatus pareto_gd(const double *points,
                       size_t n_points,
                       size_t n_objectives,
                       const double *front,
                       size_t n_front,
                       const struct ParetoOptions *options,
                       double *value);

// Like pareto_gd(), counting only the objectives in which the point is worse.
ParetoStatus pareto_gd_plus(const double *points,
                            size_t n_points,
                            size_t n_objectives,
                            const double *front,
                            size_t n_front,
                            const struct ParetoOptions *options,
                            double *value);

// Schott's spacing: the standard deviation of the Manhattan distance to the nearest other point.
ParetoStatus pareto_spacing(const double *points,
                            size_t n_points,
                            size_t n_objectives,
                            const struct ParetoOptions *options,
                            double *value);

// The exact volume that the points dominate, up to the reference.
ParetoStatus pareto_hypervolume(const double *points,
                                size_t n_points,
                                size_t n_objectives,
                                const double *reference,
                                const struct ParetoOptions *options,
                                double *volume);

// The same for a ParetoTable.
ParetoStatus pareto_table_hypervolume(const struct ParetoTable *table,
                                      const double *reference,
                                      const struct ParetoOptions *options,
                                      double *volume);

// An estimate of that volume, with one standard error. If `rays` is 0, their number is chosen.
ParetoStatus pareto_estimate_hypervolume(const double *points,
                                         size_t n_points,
                                         size_t n_objectives,
                                         const double *reference,
                                         size_t rays,
                                         const struct ParetoOptions *options,
                                         double *volume,
                                         double *error);

// The same for a ParetoTable.
ParetoStatus pareto_table_estimate_hypervolume(const struct ParetoTable *table,
                                               const double *reference,
                                               size_t rays,
                                               const struct ParetoOptions *options,
                                               double *volume,
                                               double *error);

// For each row, the volume that would be lost without it.
ParetoStatus pareto_hypervolume_contributions(const double *points,
                                              size_t n_points,
                                              size_t n_objectives,
                                              const double *reference,
                                              const struct ParetoOptions *options,
                                              double *volumes);

// The same for a ParetoTable. It is 0 for a row that is infeasible or skipped.
ParetoStatus pareto_table_hypervolume_contributions(const struct ParetoTable *table,
                                                    const double *reference,
                                                    const struct ParetoOptions *options,
                                                    double *volumes);

// For each row, the volume of the rows up to and including it.
ParetoStatus pareto_hypervolume_history(const double *points,
                                        size_t n_points,
                                        size_t n_objectives,
                                        const double *reference,
                                        const struct ParetoOptions *options,
                                        double *volumes);

// The same for a ParetoTable. It stays level at a row that is infeasible or skipped.
ParetoStatus pareto_table_hypervolume_history(const struct ParetoTable *table,
                                              const double *reference,
                                              const struct ParetoOptions *options,
                                              double *volumes);

// For each candidate, the volume that it alone would add to the points.
ParetoStatus pareto_hypervolume_improvement(const double *candidates,
                                            size_t n_candidates,
                                            const double *points,
                                            size_t n_points,
                                            size_t n_objectives,
                                            const double *reference,
                                            const struct ParetoOptions *options,
                                            double *volumes);

// For each candidate, the volume that it is expected to add to the points, if its objectives are
// independent normal variables. `mean` and `deviation` each have a row for each candidate.
ParetoStatus pareto_expected_improvement(const double *mean,
                                         const double *deviation,
                                         size_t n_candidates,
                                         const double *points,
                                         size_t n_points,
                                         size_t n_objectives,
                                         const double *reference,
                                         const struct ParetoOptions *options,
                                         double *volumes);

// A reference that lies past the points' worst values by `margin` times their range.
ParetoStatus pareto_reference_point(const double *points,
                                    size_t n_points,
                                    size_t n_objectives,
                                    double margin,
                                    const struct ParetoOptions *options,
                                    double *reference);

// The same for a ParetoTable.
ParetoStatus pareto_table_reference_point(const struct ParetoTable *table,
                                          double margin,
                                          const struct ParetoOptions *options,
                                          double *reference);

// Chooses up to `k` rows that keep the most volume: exactly in two objectives, greedily in more.
//
// `rows` has room for `k`, and `*count` is set to the number chosen. `reference` may be NULL.
ParetoStatus pareto_select(const double *points,
                           size_t n_points,
                           size_t n_objectives,
                           size_t k,
                           const double *reference,
                           const struct ParetoOptions *options,
                           size_t *rows,
                           size_t *count);

// The same for a ParetoTable.
ParetoStatus pareto_table_select(const struct ParetoTable *table,
                                 size_t k,
                                 const double *reference,
                                 const struct ParetoOptions *options,
                                 size_t *rows,
                                 size_t *count);

// The same, by the method "greedy", "swap", "drop" or "spread".
//
// Unless `keep_extremes` is 0, a row with the best value of each objective is among those chosen.
ParetoStatus pareto_table_select_with(const struct ParetoTable *table,
                                      size_t k,
                                      const double *reference,
                                      const char *method,
                                      int keep_extremes,
                                      const struct ParetoOptions *options,
                                      size_t *rows,
                                      size_t *count);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PARETO_ARCHIVE_H */
