#pragma once

#include <string>

#include "tools/support/file_lock.hpp"

namespace cellbench::tools {

// Throws InputError unless the folder is there afterwards, and can be written to.
void make_writable_folder(const std::string& folder);

// Makes the folder, and keeps other runs and reports from it. Throws InputError.
FileLock lock_results_folder(const std::string& folder);

}  // namespace cellbench::tools
