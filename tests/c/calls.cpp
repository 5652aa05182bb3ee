// What the C++ class adds to the C functions: ownership, exceptions and iteration.

#include <array>

#include <pareto_archive.hpp>

#include "expect.h"

using pareto::Rule;
using Ids = std::vector<pareto::Id>;
using Numbers = std::vector<double>;
using Words = std::vector<std::string>;

#define THROWS(call, expected, words)                                                              \
    try {                                                                                          \
        call;                                                                                      \
        EXPECT(false);                                                                             \
    } catch (const pareto::Error &error) {                                                         \
        EXPECT(error.status() == PARETO_STATUS_##expected && strstr(error.what(), words));         \
    }

static Words payloads_of(const pareto::Archive<std::string> &archive) {
    Words payloads;
    for (pareto::Id id : archive.held()) payloads.push_back(archive.payload(id));
    return payloads;
}

static void test_payloads_follow_their_points() {
    pareto::Options options;
    options.keep_duplicates = true;
    pareto::Archive<std::string> archive(Rule("unbounded"), 2, options);
    EXPECT(archive.empty() && archive.begin() == archive.end());
    const auto outcomes = archive.extend({3, 3, 1, 4, 2, 2, 0, 0}, {"a", "b", "c", "d"}, {0, 0, 0, 1});
    EXPECT(pareto::entered(outcomes[2]) && pareto::name(outcomes[3]) == std::string("INFEASIBLE"));
    archive.add(std::array<double, 2>{2, 2}, "twin");
    EXPECT(payloads_of(archive) == (Words{"b", "c", "twin"}) && archive.duplicates(2) == Ids{4});

    pareto::Archive<std::string> copy = archive;
    for (auto &[id, point, payload] : copy) payload += std::to_string(id + size_t(point[1]));
    EXPECT(archive.remove(2) == "c" && payloads_of(archive) == Words{"b"});
    archive.merge(copy);
    EXPECT(payloads_of(archive) == (Words{"b", "b5", "c4", "twin"}));
    EXPECT(archive.points() == (Numbers{1, 4, 2, 2}) && archive.hypervolume({5, 5}) == 10);
    EXPECT(std::distance(archive.begin(), archive.end()) == 2 && archive.covers({3, 3}));
    THROWS(archive.payload(2), UNKNOWN_ID, "id 2");

    copy.clear();
    copy.add({1, 1}, "first again", 0.5);
    EXPECT(copy.begin()->payload == "first again" && copy.violation() == 0.5);
}

static void test_a_payload_that_only_moves() {
    std::vector<pareto::Archive<std::unique_ptr<int>>> archives;
    for (int count = 0; count < 3; count++) archives.emplace_back(Rule("unbounded"), 2);
    auto &archive = archives[0];
    for (int at = 0; at < 20; at++) archive.add({1.0 * at, -1.0 * at}, std::make_unique<int>(at));
    archive.add({0, -18}, std::make_unique<int>(20));
    EXPECT(archive.held() == (Ids{19, 20}) && *archive.payload(20) == 20);
    THROWS(archive.payload(3), UNKNOWN_ID, "id 3");
    const auto moved = std::move(archive);
    THROWS(archive.add({1, 1}), BAD_POINTER, "archive is NULL");
    EXPECT(*moved.begin()->payload == 19);
}

static void test_refusals() {
    THROWS(Rule("grid"), BAD_SETTING, "adaptive-grid");
    THROWS(pareto::Archive<>(Rule("bounded").set("capacity", -1), 2), BAD_SETTING, "capacity");
    pareto::Options options;
    options.maximize = {true};
    THROWS(pareto::Archive<>(Rule("unbounded"), 2, options), BAD_LENGTH, "maximize has length 1");
    THROWS(pareto::Archive<>::load("absent"), IO, "absent");
    pareto::Archive<std::string> archive(Rule("unbounded"), 2);
    archive.add({2, 2}, "gone");
    archive.add({1, 1}, "kept");
    THROWS(archive.add({0, 0, 0}, "x"), BAD_LENGTH, "length 3");
    THROWS(archive.extend({0, 0, 0}, {"x"}), BAD_LENGTH, "points");
    THROWS(archive.extend({0, 0}), BAD_LENGTH, "payloads");
    THROWS(archive.extend({0, 0}, {"x"}, {0, 0}), BAD_LENGTH, "violations");
    THROWS(archive.merge(archive), BAD_SETTING, "itself");
    THROWS(archive.remove(0), UNKNOWN_ID, "0");
    archive.add({0, 5}, "next");
    EXPECT(payloads_of(archive) == (Words{"kept", "next"}));
}

static void test_callbacks() {
    const auto quality = [](const double *, size_t, size_t) -> double { throw 7; };
    pareto::Archive<> failing(Rule("indicator").set("capacity", 1).set_quality(quality), 2);
    pareto::Archive<> alike(failing.rule(), 2);
    failing = alike;
    try {
        failing.extend({1, 2, 2, 1});
        EXPECT(false);
    } catch (int thrown) {
        EXPECT(thrown == 7 && failing.empty());
    }

    Numbers points;
    std::vector<size_t> rows;
    for (size_t row = 0; row < 20000; row++) {
        points.insert(points.end(), {double(row), -double(row)});
        rows.push_back(row);
    }
    pareto::Archive<size_t> archive(Rule("crowding-distance").set("capacity", 5), 2);
    archive.set_stop([calls = 0]() mutable { return calls++ > 0; });
    THROWS(archive.extend(points, rows), STOPPED, "");
    EXPECT(archive.size() == 5 && archive.offered() < rows.size());
    for (const auto &member : archive) EXPECT(member.payload == member.id);
    archive.set_stop(nullptr);
    EXPECT(archive.extend(points, rows).size() == rows.size());
}

static void test_reports() {
    auto loaded = pareto::Archive<>::load("described.archive");
    loaded.set_threads(1);
    const Rule rule = loaded.rule();
    EXPECT(rule.name() == "hypervolume" && rule.count("capacity") == 7 && rule.word("scale").empty());
    EXPECT(rule.numbers("reference") == (Numbers{9, -1}) && loaded.objective_name(1) == "yield");
    EXPECT(loaded.maximized() == (std::vector<bool>{false, true}) && loaded.hypervolume() == 24);

    const Rule fixed = Rule("adaptive-grid").set("capacity", 9).set("low", {0, 0}).set("high", {4, 8});
    pareto::Archive<> archive(fixed, 2);
    const double point[] = {1, 2};
    archive.add(point);
    archive.add({point, 2});
    EXPECT(archive.grid().high == (Numbers{4, 8}) && archive.error_bound().empty());
    EXPECT(archive.offered() == 2 && archive.begin()->point == (Numbers{1, 2}));
}

int main() {
    test_payloads_follow_their_points();
    test_a_payload_that_only_moves();
    test_refusals();
    test_callbacks();
    test_reports();
}
