#include <cerrno>
#include <filesystem>
#include <memory>

#include "common/errors.hpp"
#include "tools/support/results_folder.hpp"
#include "tools/support/sheet/sheet.hpp"

namespace cellbench::tools {
namespace {

// Unlike write_file_atomically() it does not wait for the disk, as a measurement saves while it serves the handset.
void replace_file(const std::string& path, const std::function<void(std::FILE*)>& write) {
    const std::string draft = path + ".part";
    try {
        const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(draft.c_str(), "w"), std::fclose);
        if (file) {
            write(file.get());
        }
        if (!file || std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0) {
            throw std::system_error(errno, std::generic_category());
        }
        std::filesystem::rename(draft, path);
    } catch (const std::system_error& error) {
        std::remove(draft.c_str());
        throw InputError({path}, "cannot be written: " + error.code().message());
    }
}

}  // namespace

SheetFolder::SheetFolder(std::string folder, std::string name, bool overwrite)
    : folder_(std::move(folder)), name_(std::move(name)) {
    make_writable_folder(folder_);
    if (std::error_code unknown; !overwrite && std::filesystem::exists(path_of(".json"), unknown)) {
        throw InputError({folder_}, "already holds " + name_ + ".json; name another folder, or add --overwrite");
    }
}

void SheetFolder::write(const Sheet& sheet) const {
    replace_file(path_of(".json"), [&](std::FILE* file) { write_json(sheet, file); });
    replace_file(page_path(), [&](std::FILE* file) { write_html(sheet, file); });
    for (const Table& table : sheet.tables) {
        replace_file(path_of("-" + table.key + ".csv"), [&](std::FILE* file) { write_csv(table, file); });
    }
}

}  // namespace cellbench::tools
