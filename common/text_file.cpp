#include "common/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <optional>
#include <system_error>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
    constexpr std::size_t most_growth = 3;
    std::string input(bytes);
    std::string output(most_growth * input.size(), '\0');
    char* from = input.data();
    char* to = output.data();
    std::size_t unread = input.size();
    std::size_t room = output.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    output.resize(output.size() - room);
    return unread == 0 ? std::optional(output) : std::nullopt;
}

// By the byte-order mark, or by the zero half of a first character in ASCII.
const char* utf16_encoding(std::string_view bytes) {
    if (bytes.size() < 2) {
        return nullptr;
    }
    if (bytes.starts_with("\xff\xfe") || (bytes[0] != 0 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    return bytes.starts_with("\xfe\xff") || (bytes[0] == 0 && bytes[1] != 0) ? "UTF-16BE" : nullptr;
}

// Accented Latin letters and typographic marks in UTF-8, which no real text in Windows-1252 has.
void refuse_mixed_encodings(std::string_view bytes, const std::string& file_name) {
    for (std::size_t i = 0; i + 1 < bytes.size(); ++i) {
        const bool continued = (static_cast<unsigned char>(bytes[i + 1]) & 0xc0) == 0x80;
        if ((bytes[i] == '\xc3' && continued) || bytes.substr(i).starts_with("\xe2\x80")) {
            const std::vector<std::string_view> lines = split(bytes, '\n');
            const auto wrong =
                std::find_if(lines.begin(), lines.end(), [](std::string_view line) { return !to_utf8(line, "UTF-8"); });
            throw InputError({file_name, static_cast<int>(wrong - lines.begin()) + 1},
                             "this line is not UTF-8, though other text in the file is; save it in one encoding");
        }
    }
}

// Words of Cyrillic, Greek or East Asian code pages are all high bytes; those of Western languages never are.
void refuse_other_code_pages(std::string_view bytes, const std::string& file_name) {
    constexpr std::ptrdiff_t foreign_run = 4;
    const auto is_high_letter = [](char byte, char) { return static_cast<unsigned char>(byte) >= 0xb0; };
    int number = 0;
    for (const std::string_view line : split(bytes, '\n')) {
        ++number;
        const std::string_view content = line.substr(0, line.find('#'));
        if (std::search_n(content.begin(), content.end(), foreign_run, '\0', is_high_letter) != content.end()) {
            throw InputError({file_name, number},
                             "this line is in a code page other than Windows-1252; save the file as UTF-8");
        }
    }
}

std::string with_plain_spacing(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        std::size_t length = 1;
        if (text.starts_with("\xef\xbb\xbf")) {  // byte-order mark
            length = 3;
        } else if (text.starts_with("\xc2\xa0")) {  // no-break space
            length = 2;
            plain += ' ';
        } else if (!text.starts_with("\r\n")) {
            plain += text[0] == '\r' ? '\n' : text[0];
        }
        text.remove_prefix(length);
    }
    return plain;
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_bytes) {
    const File file(std::fopen(path.c_str(), "rb"), std::fclose);
    std::string content;
    std::array<char, 65536> chunk;
    while (file && content.size() <= most_bytes && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
        content.append(chunk.data(), std::fread(chunk.data(), 1, chunk.size(), file.get()));
    }
    if (!file || std::ferror(file.get()) != 0) {
        throw InputError({path}, fmt::format("cannot be read: {}", std::strerror(errno)));
    }
    if (content.size() > most_bytes) {
        throw InputError({path}, fmt::format("is larger than the limit of {} bytes", most_bytes));
    }
    return content;
}

std::string decode_text(std::string_view bytes, const std::string& file_name) {
    const char* utf16 = utf16_encoding(bytes);
    std::optional<std::string> text = to_utf8(bytes, utf16 != nullptr ? utf16 : "UTF-8");
    if (!text && utf16 == nullptr) {
        refuse_mixed_encodings(bytes, file_name);
        refuse_other_code_pages(bytes, file_name);
        text = to_utf8(bytes, "WINDOWS-1252");
    }
    if (!text) {
        throw InputError({file_name}, "is not text in UTF-8, UTF-16 or Windows-1252");
    }
    std::string plain = with_plain_spacing(*text);
    if (const std::size_t zero = plain.find('\0'); zero != std::string::npos) {
        const auto line = 1 + std::count(plain.data(), plain.data() + zero, '\n');
        throw InputError({file_name, static_cast<int>(line)}, "holds a zero byte, so this is not a text file");
    }
    return plain;
}

void write_file_atomically(const std::string& path, std::string_view content) {
    write_file_atomically(path, [&](std::FILE* file) { std::fwrite(content.data(), 1, content.size(), file); });
}

void write_file_atomically(const std::string& path, const std::function<void(std::FILE*)>& write) {
    const std::string temporary = path + ".new";
    try {
        const File file(std::fopen(temporary.c_str(), "wbe"), std::fclose);
        if (file) {
            write(file.get());
        }
        if (!file || std::fflush(file.get()) != 0 || std::ferror(file.get()) != 0 || fsync(fileno(file.get())) != 0 ||
            std::rename(temporary.c_str(), path.c_str()) != 0) {
            throw std::system_error(errno, std::generic_category());
        }
    } catch (const std::system_error& error) {
        std::remove(temporary.c_str());
        throw RigError(fmt::format("{}: cannot be written: {}", path, error.code().message()));
    } catch (...) {
        std::remove(temporary.c_str());
        throw;
    }
}

}  // namespace cellbench
