// `benches/rust/src/bin/offers.rs` in C++.

#include <cstdio>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <numeric>

#include <pareto_archive.hpp>

constexpr int REPEATS = 3;

template <class Payload>
static void measure(const pareto::Rule &rule, const std::vector<double> &values, size_t width) {
    const size_t n_points = values.size() / width;
    std::clock_t least = std::numeric_limits<std::clock_t>::max();
    std::vector<pareto::Id> ids;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        pareto::Archive<Payload> archive(rule, width);
        const std::clock_t start = std::clock();
        for (size_t row = 0; row < n_points; row++) {
            if constexpr (std::is_void_v<Payload>) {
                archive.add({&values[row * width], width});
            } else {
                archive.add({&values[row * width], width}, row);
            }
        }
        least = std::min(least, std::clock() - start);
        ids = archive.ids();
    }
    std::printf("%e %llu\n", double(least) / CLOCKS_PER_SEC / double(n_points),
                std::accumulate(ids.begin(), ids.end(), 0ULL));
}

int main(int argc, char **argv) {
    if (argc != 6) throw std::invalid_argument("five arguments are needed");
    const auto n_bytes = std::filesystem::file_size(argv[1]);
    std::vector<double> values(n_bytes / sizeof(double));
    std::ifstream(argv[1], std::ios::binary)
        .read(reinterpret_cast<char *>(values.data()), std::streamsize(n_bytes));
    pareto::Rule rule(argv[3]);
    if (const auto capacity = std::stoul(argv[4])) rule.set("capacity", capacity);
    const bool has_payloads = argv[5] == std::string("payloads");
    (has_payloads ? measure<size_t> : measure<void>)(rule, values, std::stoul(argv[2]));
}
