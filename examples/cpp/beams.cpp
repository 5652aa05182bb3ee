// A random search for beams that are light and stiff. The archive keeps five, with their designs.

#include <cstdio>
#include <random>

#include <pareto_archive.hpp>

struct Beam {
    double width, height;
};

int main() try {
    pareto::Options options;
    options.maximize = {false, true};
    pareto::Archive<Beam> archive(pareto::Rule("hypervolume").set("capacity", 5), 2, options);

    std::mt19937 random(1);
    std::uniform_real_distribution<double> side(1, 10);
    for (int trial = 0; trial < 10000; trial++) {
        const Beam beam = {side(random), side(random)};
        const double area = beam.width * beam.height;
        const double stiffness = area * beam.height * beam.height / 12;
        // A beam over four times as high as it is wide would buckle. Above 0, this is infeasible.
        const double violation = beam.height - 4 * beam.width;
        archive.add({area, stiffness}, beam, violation);
    }

    for (const auto &[id, point, beam] : archive) {
        std::printf("%4.1f by %4.1f: area %5.1f, stiffness %5.1f\n", beam.width, beam.height,
                    point[0], point[1]);
    }
    archive.save("beams.archive");
} catch (const pareto::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
