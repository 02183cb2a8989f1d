#include "phy/simd.hpp"

#include "phy/simd_kernel.hpp"

#include <fmt/core.h>
#include <hwy/targets.h>

#include <cstdlib>
#include <string>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench::phy {
namespace {

struct Target {
    std::string_view name;
    std::string_view alias;
    std::int64_t bit;
};

constexpr Target targets[] = {{"AVX3", "AVX-512", HWY_AVX3},
                              {"AVX2", "AVX2", HWY_AVX2},
                              {"SSE4", "SSE4.2", HWY_SSE4},
                              {"NEON", "ASIMD", HWY_NEON},
                              {"portable", "scalar", HWY_EMU128}};

// Asked once, because Highway gives the selected set from then on.
std::int64_t runnable_bits() {
    static const std::int64_t bits = (hwy::SupportedTargets() | HWY_EMU128) & HWY_TARGETS;
    return bits;
}

std::string runnable_list() {
    const auto names = runnable_simd_targets();
    return joined(names, ", ");
}

}  // namespace

std::vector<std::string_view> runnable_simd_targets() {
    std::vector<std::string_view> names;
    for (const Target& target : targets) {
        if ((runnable_bits() & target.bit) != 0) {
            names.push_back(target.name);
        }
    }
    return names;
}

std::string_view simd_target() {
    const std::int64_t allowed = runnable_bits() & hwy::SupportedTargets();
    for (const Target& target : targets) {
        if ((allowed & target.bit) != 0) {
            return target.name;
        }
    }
    return runnable_simd_targets().back();
}

void select_simd_target(std::string_view name) {
    for (const Target& target : targets) {
        if (!same_name(name, target.name) && !same_name(name, target.alias)) {
            continue;
        }
        if ((runnable_bits() & target.bit) == 0) {
            throw InputError(fmt::format("this machine cannot run {}; it runs {}", target.name, runnable_list()));
        }
        hwy::SetSupportedTargetsForTest(target.bit);
        hwy::GetChosenTarget().Update(target.bit);
        return;
    }
    throw InputError(
        fmt::format("unknown instruction set '{}'; this machine runs {}", printable(name), runnable_list()));
}

void select_simd_target_from_environment() {
    const char* name = std::getenv("CELLBENCH_SIMD");
    if (name == nullptr || *name == '\0') {
        return;
    }
    try {
        select_simd_target(name);
    } catch (const InputError& error) {
        throw InputError(fmt::format("CELLBENCH_SIMD: {}", error.what()));
    }
}

}  // namespace cellbench::phy
