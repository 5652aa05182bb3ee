// The best three of a table of trade-offs, from C++.
//
//     c++ front.cpp $(pkg-config --cflags --libs pareto-archive)

#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

#include <pareto_archive.h>

static void check(ParetoStatus status) {
    if (status != PARETO_STATUS_OK) throw std::runtime_error(pareto_last_error());
}

int main() {
    ParetoRule *new_rule;
    check(pareto_rule_new("hypervolume", &new_rule));
    std::unique_ptr<ParetoRule, decltype(&pareto_rule_free)> rule(new_rule, pareto_rule_free);
    check(pareto_rule_set_count(rule.get(), "capacity", 3));

    ParetoArchive *made;
    check(pareto_archive_new(rule.get(), 2, nullptr, &made));
    std::unique_ptr<ParetoArchive, decltype(&pareto_archive_free)> archive(made, pareto_archive_free);

    std::vector<double> points{0, 9, 5, 5, 3, 3, 1, 8.5, 9, 0};
    check(pareto_archive_extend(archive.get(), points.data(), points.size() / 2, 2, nullptr, nullptr));

    std::vector<uint64_t> ids(3);
    size_t count;
    check(pareto_archive_ids(archive.get(), ids.data(), ids.size(), &count));
    ids.resize(count);
    for (uint64_t id : ids) std::cout << "row " << id << '\n';
}
