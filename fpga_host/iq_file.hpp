#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/sample.hpp"

namespace cellbench::radio {

enum class IqFormat : std::uint8_t { cf32, sc16, cu8, cs8 };

// A format's name or one of its usual file extensions, such as "cfile".
std::optional<IqFormat> parse_iq_format(std::string_view name);

// Whether the name is that of a recording: SigMF, a format's extension, or the stem of a SigMF pair. Metadata beside a
// file proves nothing, as a case's pcap has the same stem as its recording.
bool is_iq_file_name(std::string_view path);

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

// Streams a recording in constant memory. Integer formats are scaled so that full scale is 1.
// All errors are InputErrors that name the file.
class IqReader {
public:
    // Takes raw samples, or either file of a SigMF pair. Metadata beside a raw file (NAME.sigmf-meta) is used too.
    // Without metadata or `format`, the extension tells the format.
    explicit IqReader(const std::string& path, std::optional<IqFormat> format = {});

    const std::string& path() const { return path_; }
    std::optional<double> sample_rate() const { return sample_rate_; }
    std::optional<double> centre_hz() const { return centre_hz_; }

    // Whole samples; a cut last one is left out.
    SampleCount size() const { return size_; }
    SampleCount position() const { return position_; }

    // Returns how many it read, which is fewer only at the end. A NaN or an infinity is an error.
    std::size_t read(std::span<Sample> samples);

private:
    void read_metadata(const std::string& path, bool format_given);

    std::string path_;
    IqFormat format_ = IqFormat::cf32;
    std::optional<double> sample_rate_;
    std::optional<double> centre_hz_;
    std::int64_t header_bytes_ = 0;  // around the samples in the file
    std::int64_t trailing_bytes_ = 0;
    File file_;
    SampleCount size_ = 0;
    SampleCount position_ = 0;
    std::vector<std::uint8_t> raw_;
};

// Writes cf32 samples to `path` and their SigMF metadata to NAME.sigmf-meta. A path with no extension, or that of
// the metadata, puts the samples in NAME.sigmf-data.
class IqWriter {
public:
    IqWriter(const std::string& path, double sample_rate, double centre_hz, std::string_view description);

    // Where the samples go. Throws InputError for a name that stands for another format.
    static std::string data_path(const std::string& path);

    const std::string& path() const { return path_; }
    void write(std::span<const Sample> samples);

    // Goes back, to write samples again.
    void seek(SampleCount position);

    // Reports a full disk, which the destructor cannot.
    void flush();

private:
    std::string path_;
    File file_;
};

}  // namespace cellbench::radio
