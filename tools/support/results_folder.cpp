#include "tools/support/results_folder.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "common/errors.hpp"

namespace cellbench::tools {

void make_writable_folder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error || access(folder.c_str(), W_OK) != 0) {
        throw InputError({folder}, "cannot take the results: " + (error ? error.message() : std::strerror(errno)));
    }
}

FileLock lock_results_folder(const std::string& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) {
        throw InputError({folder}, "the results folder cannot be made: " + error.message());
    }
    return {folder, "the results folder " + folder};
}

}  // namespace cellbench::tools
