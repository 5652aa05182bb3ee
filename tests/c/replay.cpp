// `replay.c` for the C++ class. Each offer's payload is its id.

#include <iostream>
#include <set>

#include <pareto_archive.hpp>

#include "expect.h"

using Archive = pareto::Archive<std::shared_ptr<pareto::Id>>;

template <class Value> static Value next() {
    if constexpr (std::is_same_v<Value, double>) {
        // A stream reads neither "inf" nor "nan".
        return strtod(next<std::string>().c_str(), nullptr);
    } else {
        Value value;
        EXPECT(std::cin >> value);
        return value;
    }
}

template <class Value> static std::vector<Value> next_list() {
    std::vector<Value> values(next<size_t>());
    std::generate(values.begin(), values.end(), next<Value>);
    return values;
}

static double distinct_values(const double *points, size_t n_points, size_t width) {
    std::set<std::pair<size_t, double>> values;
    for (size_t at = 0; at < n_points * width; at++) values.emplace(at % width, points[at]);
    return double(values.size());
}

static Archive next_archive() {
    pareto::Rule rule(next<std::string>());
    for (std::string kind; (kind = next<std::string>()) != "options";) {
        const std::string name = next<std::string>();
        if (name == "quality") {
            EXPECT(next<std::string>() == "distinct-values");
            rule.set_quality(distinct_values);
        } else if (kind == "count") {
            rule.set(name.c_str(), next<uint64_t>());
        } else if (kind == "number") {
            rule.set(name.c_str(), next<double>());
        } else if (kind == "numbers") {
            rule.set(name.c_str(), next_list<double>());
        } else {
            rule.set(name.c_str(), next<std::string>());
        }
    }
    pareto::Options options;
    options.maximize = next_list<bool>();
    options.seed = next<uint64_t>();
    options.keep_duplicates = next<bool>();
    options.skip_invalid = true;
    return Archive(rule, options.maximize.size(), options);
}

static void replay(const char *path) {
    Archive archive = next_archive();
    std::vector<std::weak_ptr<pareto::Id>> payloads;
    const auto payload_of = [&](pareto::Id id) {
        auto payload = std::make_shared<pareto::Id>(id);
        payloads.push_back(payload);
        return payload;
    };
    for (std::string step; (step = next<std::string>()) != "end";) {
        if (step == "offer") {
            const std::vector<double> point = next_list<double>();
            const int outcome = archive.add(point, payload_of(archive.offered()), next<double>());
            EXPECT(outcome == next<int>());
            EXPECT(archive.evicted() == next_list<pareto::Id>());
        } else if (step == "remove") {
            const auto id = next<pareto::Id>();
            EXPECT(*archive.remove(id) == id);
        } else if (step == "reload") {
            archive.save(path);
            archive = Archive::load(path, payload_of);
        } else if (step == "members") {
            std::vector<pareto::Id> ids;
            for (const auto &member : archive) ids.push_back(*member.payload);
            EXPECT(ids == next_list<pareto::Id>());
        } else if (step == "epsilon") {
            EXPECT(archive.epsilon() == next_list<double>());
        } else if (step == "reference") {
            EXPECT(archive.reference() == next_list<double>());
        } else {
            EXPECT(step == "progress" && archive.progress() == next<uint64_t>());
        }
        // Exactly the payloads of the members and their twins are alive.
        std::vector<pareto::Id> alive;
        for (const auto &payload : payloads) {
            if (!payload.expired()) alive.push_back(*payload.lock());
        }
        EXPECT(alive == archive.held());
    }
}

int main(int argc, char **argv) {
    EXPECT(argc == 2);
    for (std::string trace; std::cin >> trace;) {
        std::cout << trace << std::endl;
        replay(argv[1]);
    }
}
