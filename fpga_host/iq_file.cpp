#include "fpga_host/iq_file.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <nlohmann/json.hpp>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench::radio {
namespace {

constexpr std::string_view metadata_extension = "sigmf-meta";
constexpr std::string_view data_extension = "sigmf-data";
constexpr std::int64_t max_metadata_bytes = 16 << 20;
constexpr int max_metadata_depth = 32;

[[noreturn]] void fail(const std::string& path, const std::string& cause) {
    throw InputError(SourceLocation{path}, cause);
}

std::string_view extension_of(std::string_view path) {
    const std::size_t mark = path.find_last_of("./");
    return mark == std::string_view::npos || path[mark] == '/' ? std::string_view() : path.substr(mark + 1);
}

std::string with_extension(std::string_view path, std::string_view extension) {
    const std::size_t old = extension_of(path).size();
    return fmt::format("{}.{}", path.substr(0, path.size() - (old > 0 ? old + 1 : 0)), extension);
}

bool is_sigmf(std::string_view path) {
    return extension_of(path) == metadata_extension || extension_of(path) == data_extension;
}

bool exists(const std::string& path) {
    struct stat status {};
    return stat(path.c_str(), &status) == 0;
}

// Looks before it opens, as opening a pipe would wait for ever.
std::int64_t size_of_file(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0) {
        fail(path, std::strerror(errno));
    }
    if (!S_ISREG(status.st_mode)) {
        fail(path, "not a regular file");
    }
    return status.st_size;
}

File open_file(const std::string& path, const char* mode) {
    File file(std::fopen(path.c_str(), mode));
    if (!file) {
        fail(path, std::strerror(errno));
    }
    return file;
}

int bytes_per_sample(IqFormat format) {
    constexpr int bytes[] = {8, 4, 2, 2};
    return bytes[static_cast<int>(format)];
}

template <typename Integer>
void convert(const std::vector<std::uint8_t>& raw, float zero, float full_scale, std::span<Sample> samples) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
        Integer pair[2];
        std::memcpy(pair, &raw[i * sizeof pair], sizeof pair);
        samples[i] = Sample(static_cast<float>(pair[0]) - zero, static_cast<float>(pair[1]) - zero) * (1 / full_scale);
    }
}

std::string file_name_of(const std::string& path) { return path.substr(path.rfind('/') + 1); }

// Zero if the key is absent.
std::int64_t byte_count(const std::string& path, const nlohmann::json& object, const std::string& key) {
    constexpr double beyond_any_file = 1e15;
    const double bytes = object.contains(key) ? object.at(key).get<double>() : 0;
    if (bytes < 0 || bytes > beyond_any_file || bytes != std::floor(bytes)) {
        fail(path, key + " must be a number of bytes");
    }
    return static_cast<std::int64_t>(bytes);
}

std::int64_t header_bytes(const std::string& path, const nlohmann::json& captures) {
    for (std::size_t i = 1; i < captures.size(); ++i) {
        if (byte_count(path, captures.at(i), "core:header_bytes") > 0) {
            fail(path, "samples with headers between them (core:header_bytes after the first capture) cannot be read");
        }
    }
    return captures.empty() ? 0 : byte_count(path, captures.at(0), "core:header_bytes");
}

// Carriers are named by their distance from one centre, so a recording that retunes would get wrong ARFCNs.
std::optional<double> centre_frequency(const std::string& path, const nlohmann::json& captures) {
    std::optional<double> centre_hz;
    for (const nlohmann::json& capture : captures) {
        if (capture.contains("core:frequency")) {
            const double hz = capture.at("core:frequency").get<double>();
            if (hz != centre_hz.value_or(hz)) {
                fail(path, "the captures differ in core:frequency; save each as a recording of its own");
            }
            centre_hz = hz;
        }
    }
    return centre_hz;
}

nlohmann::json parse_metadata(const std::string& path) {
    if (size_of_file(path) > max_metadata_bytes) {
        fail(path, "SigMF metadata may be 16 MB at most");
    }
    const auto limit_depth = [&](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
        if (depth > max_metadata_depth) {
            fail(path, "the SigMF metadata is nested too deeply");
        }
        return true;
    };
    return nlohmann::json::parse(open_file(path, "rb").get(), limit_depth);
}

}  // namespace

std::optional<IqFormat> parse_iq_format(std::string_view name) {
    constexpr std::pair<std::string_view, IqFormat> names[] = {
        {"cf32", IqFormat::cf32}, {"cf32_le", IqFormat::cf32}, {"fc32", IqFormat::cf32}, {"cfile", IqFormat::cf32},
        {"sc16", IqFormat::sc16}, {"ci16_le", IqFormat::sc16}, {"ci16", IqFormat::sc16}, {"cs16", IqFormat::sc16},
        {"cu8", IqFormat::cu8},   {"cs8", IqFormat::cs8},      {"ci8", IqFormat::cs8},   {"sc8", IqFormat::cs8}};
    for (const auto& [known, format] : names) {
        if (same_name(name, known)) {
            return format;
        }
    }
    return std::nullopt;
}

bool is_iq_file_name(std::string_view path) {
    return is_sigmf(path) || parse_iq_format(extension_of(path)) ||
           (!exists(std::string(path)) && exists(with_extension(path, metadata_extension)));
}

IqReader::IqReader(const std::string& path, std::optional<IqFormat> format) : path_(path) {
    const std::string metadata = with_extension(path, metadata_extension);
    if (path == metadata || (!exists(path) && exists(with_extension(path, data_extension)))) {
        path_ = with_extension(path, data_extension);
    }
    if (exists(metadata) || (is_sigmf(path) && !format)) {
        read_metadata(metadata, format.has_value());
    } else if (!format) {
        size_of_file(path_);
        format = parse_iq_format(extension_of(path));
        if (!format) {
            fail(path, "the name does not tell the sample format; end it in .cf32, .cfile, .sc16, .cu8 or .cs8");
        }
    }
    format_ = format.value_or(format_);
    size_ = (size_of_file(path_) - header_bytes_ - trailing_bytes_) / bytes_per_sample(format_);
    if (size_ <= 0) {
        fail(path_, "the recording holds no samples");
    }
    file_ = open_file(path_, "rb");
    if (fseeko(file_.get(), header_bytes_, SEEK_SET) != 0) {
        fail(path_, std::strerror(errno));
    }
}

void IqReader::read_metadata(const std::string& path, bool format_given) try {
    const nlohmann::json metadata = parse_metadata(path);
    const nlohmann::json& global = metadata.at("global");
    const auto datatype = global.at("core:datatype").get<std::string>();
    const std::optional<IqFormat> format = parse_iq_format(datatype);
    if (!format) {
        fail(path, fmt::format("samples of type '{}' cannot be read; cf32_le, ci16_le, ci8 and cu8 can",
                               printable(datatype)));
    }
    format_ = *format;
    if (global.value("core:num_channels", 1) != 1) {
        fail(path, "only recordings of one channel can be read");
    }
    if (global.contains("core:sample_rate")) {
        sample_rate_ = global.at("core:sample_rate").get<double>();
        if (*sample_rate_ <= 0) {
            fail(path, "core:sample_rate must be above zero");
        }
    }
    const std::string dataset = file_name_of(global.value("core:dataset", std::string()));
    if (!dataset.empty() && is_sigmf(path_) && !exists(path_)) {
        path_ = path.substr(0, path.rfind('/') + 1) + dataset;
    }
    // A converted copy has the stem of its original, and so lies beside the original's metadata.
    if (!format_given && dataset != file_name_of(path_) &&
        parse_iq_format(extension_of(path_)).value_or(format_) != format_) {
        fail(path_, fmt::format("its name tells another sample format than the {} of {}; give --format",
                                printable(datatype), file_name_of(path)));
    }
    if (metadata.contains("captures")) {
        header_bytes_ = header_bytes(path, metadata.at("captures"));
        centre_hz_ = centre_frequency(path, metadata.at("captures"));
    }
    trailing_bytes_ = byte_count(path, global, "core:trailing_bytes");
} catch (const nlohmann::json::exception& error) {
    const std::string_view cause = error.what();
    fail(path, "not valid SigMF metadata:" + printable(cause.substr(cause.find(']') + 1)));
}

std::size_t IqReader::read(std::span<Sample> samples) {
    samples = samples.first(std::min<std::size_t>(samples.size(), size_ - position_));
    if (samples.empty()) {
        return 0;
    }
    void* destination = samples.data();
    if (format_ != IqFormat::cf32) {
        raw_.resize(samples.size() * bytes_per_sample(format_));
        destination = raw_.data();
    }
    if (std::fread(destination, bytes_per_sample(format_), samples.size(), file_.get()) != samples.size()) {
        fail(path_, fmt::format("cannot read on from sample {}", position_));
    }
    if (format_ == IqFormat::sc16) {
        convert<std::int16_t>(raw_, 0, 32768, samples);
    } else if (format_ == IqFormat::cu8) {
        convert<std::uint8_t>(raw_, 127.5, 128, samples);
    } else if (format_ == IqFormat::cs8) {
        convert<std::int8_t>(raw_, 0, 128, samples);
    }
    const auto bad = std::find_if(samples.begin(), samples.end(), [](Sample sample) {
        return !std::isfinite(sample.real()) || !std::isfinite(sample.imag());
    });
    if (bad != samples.end()) {
        fail(path_, fmt::format("sample {} is NaN or infinite: the file is damaged, or its format is not cf32",
                                position_ + (bad - samples.begin())));
    }
    position_ += std::ssize(samples);
    return samples.size();
}

std::string IqWriter::data_path(const std::string& path) {
    if (parse_iq_format(extension_of(path)).value_or(IqFormat::cf32) != IqFormat::cf32) {
        fail(path, "samples are saved as cf32, which this name would deny");
    }
    return is_sigmf(path) || extension_of(path).empty() ? with_extension(path, data_extension) : path;
}

IqWriter::IqWriter(const std::string& path, double sample_rate, double centre_hz, std::string_view description)
    : path_(data_path(path)), file_(open_file(path_, "wb")) {
    nlohmann::ordered_json metadata = {{"global",
                                        {{"core:datatype", "cf32_le"},
                                         {"core:sample_rate", sample_rate},
                                         {"core:version", "1.0.0"},
                                         {"core:recorder", "cellbench"},
                                         {"core:description", printable(description)}}},
                                       {"captures", {{{"core:sample_start", 0}, {"core:frequency", centre_hz}}}},
                                       {"annotations", nlohmann::ordered_json::array()}};
    if (!is_sigmf(path_)) {
        metadata["global"]["core:dataset"] = file_name_of(path_);
    }
    const std::string metadata_path = with_extension(path_, metadata_extension);
    const File file = open_file(metadata_path, "w");
    const std::string text = metadata.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
    if (std::fputs(text.c_str(), file.get()) < 0 || std::fflush(file.get()) != 0) {
        fail(metadata_path, std::strerror(errno));
    }
}

void IqWriter::write(std::span<const Sample> samples) {
    if (std::fwrite(samples.data(), sizeof(Sample), samples.size(), file_.get()) != samples.size()) {
        fail(path_, std::strerror(errno));
    }
}

void IqWriter::seek(SampleCount position) {
    if (fseeko(file_.get(), position * static_cast<SampleCount>(sizeof(Sample)), SEEK_SET) != 0) {
        fail(path_, std::strerror(errno));
    }
}

void IqWriter::flush() {
    if (std::fflush(file_.get()) != 0) {
        fail(path_, std::strerror(errno));
    }
}

}  // namespace cellbench::radio
