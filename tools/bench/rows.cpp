#include "tools/bench/rows.hpp"

#include <algorithm>

#include "fpga_host/real_time.hpp"

namespace cellbench::tools::bench {
namespace {

constexpr double batch_ns = 1e6;

std::vector<Group>& groups() {
    static std::vector<Group> all;
    return all;
}

double time_batch(const Pass& pass, int repeats) {
    const double start = thread_cpu_ns();
    for (int i = 0; i < repeats; ++i) {
        pass.run();
    }
    return thread_cpu_ns() - start;
}

int repeats_in_batch(const Pass& pass) {
    pass.run();
    int repeats = 1;
    while (time_batch(pass, repeats) < batch_ns) {
        repeats *= 2;
    }
    return repeats;
}

}  // namespace

double thread_cpu_ns() { return static_cast<double>(radio::own_cpu_time().count()); }

double median_of(std::vector<double> values) {
    const auto middle = values.begin() + std::ssize(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

std::vector<double> time_in_turn(const std::vector<Pass>& passes, Effort effort) {
    const int rounds = effort == Effort::quick ? 3 : 101;
    std::vector<int> repeats(passes.size());
    std::transform(passes.begin(), passes.end(), repeats.begin(), repeats_in_batch);
    std::vector<std::vector<double>> times(passes.size());
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < passes.size(); ++i) {
            times[i].push_back(time_batch(passes[i], repeats[i]) / repeats[i] / passes[i].units);
        }
    }
    std::vector<double> medians(times.size());
    std::transform(times.begin(), times.end(), medians.begin(), median_of);
    return medians;
}

void check(bool holds, std::string_view what) {
    if (!holds) {
        throw WrongOutput(std::string(what));
    }
}

GroupRegistration::GroupRegistration(Group group) {
    const auto later = [&group](const Group& other) { return other.order > group.order; };
    groups().insert(std::find_if(groups().begin(), groups().end(), later), group);
}

const std::vector<Group>& registered_groups() { return groups(); }

}  // namespace cellbench::tools::bench
