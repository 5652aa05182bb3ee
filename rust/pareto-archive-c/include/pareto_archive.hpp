// pareto-archive for C++17: an archive that owns its payloads. MIT licence.
//
//     pareto::Archive<Design> archive(pareto::Rule("adaptive-grid").set("capacity", 100), 2);
//     archive.add({cost, mass}, design);
//     for (const auto &member : archive) show(member.point, member.payload);
//
// pareto_archive.h lists the rules, and has the terms on ids and threads. A call that fails throws
// pareto::Error. For any other C function, use `handle()` and `pareto::check`.

#ifndef PARETO_ARCHIVE_HPP
#define PARETO_ARCHIVE_HPP

#include <algorithm>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include "pareto_archive.h"

namespace pareto {

// The position of an offer among all offers, from 0.
using Id = uint64_t;

// One of the PARETO_OUTCOME_ values.
using Outcome = ParetoOutcome;

inline bool entered(Outcome outcome) noexcept { return outcome > 0; }

inline const char *name(Outcome outcome) noexcept { return pareto_outcome_name(outcome); }

class Error : public std::runtime_error {
  public:
    Error(ParetoStatus status, const std::string &message)
        : std::runtime_error(message), status_(status) {}

    ParetoStatus status() const noexcept { return status_; }

  private:
    ParetoStatus status_;
};

namespace detail {

// An exception must not pass through the library. One from a callback waits here until it returns.
inline std::exception_ptr &postponed() noexcept {
    thread_local std::exception_ptr exception;
    return exception;
}

template <class Result, class Call> Result without_throwing(Result failure, Call call) noexcept {
    try {
        return call();
    } catch (...) {
        postponed() = std::current_exception();
        return failure;
    }
}

[[noreturn]] inline void raise(ParetoStatus status) {
    if (postponed()) std::rethrow_exception(std::exchange(postponed(), nullptr));
    throw Error(status, pareto_last_error());
}

} // namespace detail

// Throws unless a C function has succeeded.
inline void check(ParetoStatus status) {
    if (status != PARETO_STATUS_OK) detail::raise(status);
}

namespace detail {

// A result of unknown length.
template <class Item, class Function, class... Arguments>
std::vector<Item> list(Function function, Arguments... arguments) {
    size_t count = 0;
    check(function(arguments..., nullptr, 0, &count));
    std::vector<Item> items(count);
    check(function(arguments..., items.data(), count, &count));
    return items;
}

template <class... Arguments> std::string text(Arguments... arguments) {
    const std::vector<char> bytes = list<char>(arguments...);
    return bytes.empty() ? "" : std::string(bytes.data(), bytes.size() - 1);
}

template <class Value, class Function, class... Arguments>
Value value(Function function, Arguments... arguments) {
    Value result{};
    check(function(arguments..., &result));
    return result;
}

struct Free {
    void operator()(ParetoRule *rule) const noexcept { pareto_rule_free(rule); }
    void operator()(ParetoArchive *archive) const noexcept { pareto_archive_free(archive); }
};

inline void same_length(const char *name, size_t found, size_t expected) {
    if (found == expected) return;
    throw Error(PARETO_STATUS_BAD_LENGTH, name + (" has length " + std::to_string(found)) +
                                              ", but must have length " + std::to_string(expected));
}

} // namespace detail

// Doubles that a call borrows: a vector, an array, a span, `{1.0, 2.0}`, or a pointer and a size.
// Use it only for parameters, as it owns nothing.
class Values {
  public:
    Values() = default;

    Values(const std::initializer_list<double> &list) : Values(std::data(list), list.size()) {}

    template <class Pointer,
              class = std::enable_if_t<std::is_convertible_v<Pointer, const double *>>>
    Values(Pointer data, size_t size) : data_(data), size_(size) {}

    template <class Range, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<const Range &>())), const double *>>>
    Values(const Range &range) : data_(std::data(range)), size_(size_t(std::size(range))) {}

    // NULL if there are none.
    const double *data() const noexcept { return size_ == 0 ? nullptr : data_; }
    size_t size() const noexcept { return size_; }

  private:
    const double *data_ = nullptr;
    size_t size_ = 0;
};

// The fields of ParetoOptions. If `maximize` is empty, every objective is minimised.
struct Options {
    std::vector<bool> maximize;
    uint64_t seed = 0;
    size_t threads = 0;
    bool skip_invalid = false;
    bool keep_duplicates = false;
};

// The name and the settings of a rule, as pareto_rule_new() lists them.
class Rule {
  public:
    // The quality of some points, which lie row after row. More is better.
    using Quality = std::function<double(const double *points, size_t n_points, size_t width)>;

    explicit Rule(const std::string &name)
        : handle_(detail::value<ParetoRule *>(pareto_rule_new, name.c_str())) {}

    // Sets a number, a container of numbers or a word.
    template <class Value> Rule &set(const char *setting, const Value &value) & {
        ParetoRule *rule = handle_.get();
        if constexpr (std::is_integral_v<Value>) {
            check(double(value) < 0 ? pareto_rule_set_number(rule, setting, double(value))
                                    : pareto_rule_set_count(rule, setting, uint64_t(value)));
        } else if constexpr (std::is_floating_point_v<Value>) {
            check(pareto_rule_set_number(rule, setting, double(value)));
        } else if constexpr (std::is_convertible_v<const Value &, Values>) {
            const Values values = value;
            check(pareto_rule_set_numbers(rule, setting, values.data(), values.size()));
        } else {
            check(pareto_rule_set_word(rule, setting, std::string(value).c_str()));
        }
        return *this;
    }

    Rule &set(const char *setting, std::initializer_list<double> values) & {
        return set(setting, Values(values));
    }

    // For the rule "indicator". What the function throws is thrown by the offer.
    Rule &set_quality(Quality quality) & {
        const auto call = [](const double *points, size_t n_points, size_t width, void *function) {
            return detail::without_throwing(std::numeric_limits<double>::quiet_NaN(), [&] {
                return (*static_cast<Quality *>(function))(points, n_points, width);
            });
        };
        quality_ = std::make_shared<Quality>(std::move(quality));
        check(pareto_rule_set_quality(handle_.get(), call, quality_.get()));
        return *this;
    }

    // With these, `Rule rule = Rule("bounded").set("capacity", 9)` moves the rule.
    template <class Value = std::initializer_list<double>>
    Rule set(const char *setting, const Value &value) && {
        return std::move(set(setting, value));
    }
    Rule set_quality(Quality quality) && { return std::move(set_quality(std::move(quality))); }

    std::string name() const { return word("name"); }

    // A setting, or 0 or nothing if the rule lacks it.
    uint64_t count(const char *setting) const {
        return detail::value<uint64_t>(pareto_rule_get_count, handle(), setting);
    }
    std::vector<double> numbers(const char *setting) const {
        return detail::list<double>(pareto_rule_get_numbers, handle(), setting);
    }
    std::string word(const char *setting) const {
        return detail::text(pareto_rule_get_word, handle(), setting);
    }

    const ParetoRule *handle() const noexcept { return handle_.get(); }

  private:
    template <class> friend class Archive;

    Rule(ParetoRule *handle, std::shared_ptr<Quality> quality)
        : quality_(std::move(quality)), handle_(handle) {}

    std::shared_ptr<Quality> quality_;
    std::unique_ptr<ParetoRule, detail::Free> handle_;
};

// A member, as iteration gives it. The payload is the archive's own, and goes with the member.
template <class Payload> struct Member {
    Id id;
    std::vector<double> point;
    Payload &payload;
};

// Goes through the members that there were when `begin()` was called, oldest first.
template <class Payload> class Iterator {
  public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = Member<Payload>;
    using difference_type = std::ptrdiff_t;
    using pointer = const value_type *;
    using reference = const value_type &;

    Iterator() = default;

    explicit Iterator(std::vector<value_type> members)
        : left_(members.size()),
          members_(std::make_shared<std::vector<value_type>>(std::move(members))) {}

    reference operator*() const { return (*members_)[members_->size() - left_]; }
    pointer operator->() const { return &**this; }

    Iterator &operator++() {
        left_--;
        return *this;
    }
    Iterator operator++(int) {
        Iterator before = *this;
        ++*this;
        return before;
    }

    bool operator==(const Iterator &other) const { return left_ == other.left_; }
    bool operator!=(const Iterator &other) const { return left_ != other.left_; }

  private:
    size_t left_ = 0;
    std::shared_ptr<const std::vector<value_type>> members_;
};

// Points of which none dominates or equals another, kept by a rule, each with a payload.
//
// A payload need only be movable. It is destroyed as soon as its point is refused or leaves.
// `Archive<>` has none. Copying and merging copy the payloads.
template <class Payload = void> class Archive {
    static constexpr bool has_payloads = !std::is_void_v<Payload>;

  public:
    using payload_type = std::conditional_t<has_payloads, Payload, std::monostate>;

    Archive(const Rule &rule, size_t n_objectives, const Options &options = {})
        : quality_(rule.quality_) {
        payloads_.max_load_factor(load_factor);
        const size_t n_flags = options.maximize.size();
        if (n_flags > 0) detail::same_length("maximize", n_flags, n_objectives);
        const auto flags = std::make_unique<bool[]>(n_flags);
        std::copy(options.maximize.begin(), options.maximize.end(), flags.get());
        const ParetoOptions how = {n_flags > 0 ? flags.get() : nullptr, options.seed,
                                   options.threads, options.skip_invalid, options.keep_duplicates};
        handle_.reset(
            detail::value<ParetoArchive *>(pareto_archive_new, rule.handle(), n_objectives, &how));
    }

    Archive(const Archive &other)
        : quality_(other.quality_), stop_(other.stop_),
          handle_(detail::value<ParetoArchive *>(pareto_archive_copy, other.handle())),
          payloads_(other.payloads_), next_id_(other.next_id_) {}

    Archive &operator=(const Archive &other) { return *this = Archive(other); }
    Archive(Archive &&) noexcept = default;
    Archive &operator=(Archive &&) noexcept = default;

    // A file has no C++ payloads, so `payload_of(id)` gives that of each member and twin.
    template <class PayloadOf> static Archive load(const std::string &path, PayloadOf payload_of) {
        Archive archive(detail::value<ParetoArchive *>(pareto_archive_load, path.c_str()));
        if constexpr (has_payloads) {
            for (Id id : archive.held()) archive.payloads_.emplace(id, payload_of(id));
        }
        return archive;
    }

    static Archive load(const std::string &path) {
        static_assert(!has_payloads, "a file has no payloads: pass a function from id to payload");
        return load(path, nullptr);
    }

    // Saves all but the payloads. If this fails, any file already there stays whole.
    void save(const std::string &path) const { check(pareto_archive_save(handle(), path.c_str())); }

    // Offers a point. A `violation` of 0 or less is feasible, and a lesser one beats any values.
    Outcome add(Values point, payload_type payload, double violation = 0) {
        Outcome outcome;
        check(pareto_archive_add(handle_.get(), point.data(), point.size(), violation, &outcome));
        const Id id = next_id_++;
        // A dominated point, which is the usual and the quickest kind, changes no member.
        if (has_payloads && outcome != PARETO_OUTCOME_DOMINATED) settle(id, payload);
        return outcome;
    }

    Outcome add(Values point) { return add(point, payload_type()); }

    // Checks all points, which lie row after row, and then offers them in order.
    std::vector<Outcome> extend(Values points, std::vector<payload_type> payloads = {},
                                Values violations = {}) {
        const size_t width = n_objectives(), n_points = width > 0 ? points.size() / width : 0;
        detail::same_length("points", points.size(), n_points * width);
        if (has_payloads) detail::same_length("payloads", payloads.size(), n_points);
        if (violations.size() > 0) detail::same_length("violations", violations.size(), n_points);
        std::vector<Outcome> outcomes(n_points);
        settle_batch(pareto_archive_extend(handle_.get(), points.data(), n_points, width,
                                           violations.data(), outcomes.data()),
                     [&](size_t row) -> payload_type { return std::move(payloads[row]); });
        return outcomes;
    }

    // Offers the other's members and twins, with copies of their payloads. They get new ids.
    void merge(const Archive &other) {
        const std::vector<Id> ids = other.held();
        settle_batch(pareto_archive_merge(handle_.get(), other.handle()),
                     [&](size_t row) { return other.payload(ids[row]); });
    }

    // Takes out a member with its twins, and returns its payload. What it displaced stays gone.
    payload_type remove(Id id) {
        check(pareto_archive_remove(handle_.get(), id));
        payload_type removed = std::move(payload(id));
        drop_released();
        return removed;
    }

    // Starts again with the same rule and options. Ids start from 0.
    void clear() {
        check(pareto_archive_clear(handle_.get()));
        payloads_.clear();
        next_id_ = 0;
    }

    // The most threads that `hypervolume` uses, or 0 for every core.
    void set_threads(size_t threads) { check(pareto_archive_set_threads(handle_.get(), threads)); }

    // Once `stop()` is true, a long call throws PARETO_STATUS_STOPPED. A batch keeps its offers.
    void set_stop(std::function<bool()> stop) {
        const ParetoStop call = [](void *function) {
            return int(detail::without_throwing(true, std::ref(*static_cast<Stop *>(function))));
        };
        auto kept = stop ? std::make_shared<Stop>(std::move(stop)) : nullptr;
        check(pareto_archive_set_stop(handle_.get(), kept ? call : nullptr, kept.get()));
        stop_ = std::move(kept);
    }

    Iterator<payload_type> begin() { return members<payload_type>(*this); }
    Iterator<payload_type> end() { return {}; }
    Iterator<const payload_type> begin() const { return members<const payload_type>(*this); }
    Iterator<const payload_type> end() const { return {}; }

    // The payload of a member or a twin.
    payload_type &payload(Id id) {
        return const_cast<payload_type &>(std::as_const(*this).payload(id));
    }
    const payload_type &payload([[maybe_unused]] Id id) const {
        if constexpr (has_payloads) {
            const auto found = payloads_.find(id);
            if (found != payloads_.end()) return found->second;
            throw Error(PARETO_STATUS_UNKNOWN_ID, "no member or twin has id " + std::to_string(id));
        } else {
            static payload_type nothing;
            return nothing;
        }
    }

    // Each of these is the function pareto_archive_NAME(), which the C header documents.
    size_t size() const { return ask<size_t>(pareto_archive_size); }
    size_t n_objectives() const { return ask<size_t>(pareto_archive_n_objectives); }
    Id offered() const { return ask<Id>(pareto_archive_offered); }
    double violation() const { return ask<double>(pareto_archive_violation); }
    uint64_t progress() const { return ask<uint64_t>(pareto_archive_progress); }
    std::vector<double> points() const { return list<double>(pareto_archive_points); }
    std::vector<Id> ids() const { return list<Id>(pareto_archive_ids); }
    std::vector<Id> held() const { return list<Id>(pareto_archive_held); }
    std::vector<Id> evicted() const { return list<Id>(pareto_archive_evicted); }
    std::vector<Id> duplicates(Id id) const { return list<Id>(pareto_archive_duplicates, id); }
    std::vector<double> reference() const { return list<double>(pareto_archive_reference); }
    std::vector<double> epsilon() const { return list<double>(pareto_archive_epsilon); }
    std::vector<double> error_bound() const { return list<double>(pareto_archive_error_bound); }
    Rule rule() const { return Rule(ask<ParetoRule *>(pareto_archive_rule), quality_); }

    bool covers(Values point) const {
        return ask<bool>(pareto_archive_covers, point.data(), point.size());
    }

    double hypervolume(Values reference = {}) const {
        const size_t width = reference.size() > 0 ? reference.size() : n_objectives();
        return ask<double>(pareto_archive_hypervolume, reference.data(), width);
    }

    std::vector<bool> maximized() const {
        const size_t width = n_objectives();
        const auto flags = std::make_unique<bool[]>(width);
        if (width > 0) check(pareto_archive_maximized(handle(), width, flags.get()));
        return std::vector<bool>(flags.get(), flags.get() + width);
    }

    std::string objective_name(size_t objective) const {
        return detail::text(pareto_archive_objective_name, handle(), objective);
    }

    struct Grid {
        std::vector<double> low, high;
        size_t divisions;
    };

    Grid grid() const {
        const size_t width = n_objectives();
        Grid grid = {std::vector<double>(width), std::vector<double>(width), 0};
        grid.divisions = ask<size_t>(pareto_archive_grid, width, grid.low.data(), grid.high.data());
        return grid;
    }

    bool empty() const { return size() == 0; }

    // It is const, since a change that went round this class would lose track of the payloads.
    const ParetoArchive *handle() const noexcept { return handle_.get(); }

  private:
    using Stop = std::function<bool()>;
    using Node = typename std::unordered_map<Id, payload_type>::node_type;

    // In a fuller table, collisions would be a good part of the cost of an offer.
    static constexpr float load_factor = 0.125f;

    explicit Archive(ParetoArchive *loaded) : handle_(loaded), next_id_(offered()) {
        payloads_.max_load_factor(load_factor);
    }

    template <class Value, class Function, class... Arguments>
    Value ask(Function function, Arguments... arguments) const {
        return detail::value<Value>(function, handle(), arguments...);
    }

    template <class Item, class Function, class... Arguments>
    std::vector<Item> list(Function function, Arguments... arguments) const {
        return detail::list<Item>(function, handle(), arguments...);
    }

    template <class Held, class Self> static Iterator<Held> members(Self &archive) {
        const std::vector<double> points = archive.points();
        const size_t width = archive.n_objectives();
        std::vector<Member<Held>> all;
        for (Id id : archive.ids()) {
            const double *point = points.data() + all.size() * width;
            all.push_back({id, std::vector<double>(point, point + width), archive.payload(id)});
        }
        return Iterator<Held>(std::move(all));
    }

    void drop_released() {
        for (Id id : list<Id>(pareto_archive_released)) payloads_.erase(id);
    }

    // After one offer. Nearly all release only a few ids, which then need no vector.
    void settle(Id id, payload_type &payload) {
        Id gone[8];
        size_t count;
        if (pareto_archive_released(handle(), gone, std::size(gone), &count) != PARETO_STATUS_OK) {
            payloads_.emplace(id, std::move(payload));
            return drop_released();
        }
        bool is_held = count == 0 || gone[count - 1] != id;
        if (!is_held) count--;
        if constexpr (std::is_nothrow_move_assignable_v<payload_type>) {
            // The usual change to a full archive is a swap, which then needs no allocation.
            if (auto node = is_held && count > 0 ? payloads_.extract(gone[--count]) : Node()) {
                node.key() = id;
                node.mapped() = std::move(payload);
                payloads_.insert(std::move(node));
                is_held = false;
            }
        }
        while (count > 0) payloads_.erase(gone[--count]);
        if (is_held) payloads_.emplace(id, std::move(payload));
    }

    // A batch that is stopped has made some offers, so their payloads are settled before it throws.
    template <class PayloadOf> void settle_batch(ParetoStatus status, PayloadOf payload_of) {
        const Id first = std::exchange(next_id_, offered());
        if (has_payloads && next_id_ > first) {
            drop_released();
            for (Id id : held()) {
                if (id >= first) payloads_.emplace(id, payload_of(size_t(id - first)));
            }
        }
        check(status);
    }

    // The library calls these two, so they must last as long as the handle.
    std::shared_ptr<Rule::Quality> quality_;
    std::shared_ptr<Stop> stop_;
    std::unique_ptr<ParetoArchive, detail::Free> handle_;
    std::unordered_map<Id, payload_type> payloads_;
    Id next_id_ = 0;
};

} // namespace pareto

#endif // PARETO_ARCHIVE_HPP
