#include "fpga_host/iq_file.hpp"

#include <unistd.h>

#include <catch2/catch.hpp>

namespace cellbench::radio {
namespace {

using Catch::Contains;
using namespace std::string_literals;

class Files {
public:
    Files() { REQUIRE(mkdtemp(folder_.data()) != nullptr); }
    ~Files() {
        for (const std::string& name : names_) {
            std::remove(name.c_str());
        }
        rmdir(folder_.c_str());
    }

    std::string path(const std::string& name) { return names_.emplace_back(folder_ + "/" + name); }

    std::string with(const std::string& name, const std::string& bytes) {
        const File file(std::fopen(path(name).c_str(), "wb"));
        std::fwrite(bytes.data(), 1, bytes.size(), file.get());
        return names_.back();
    }

private:
    std::string folder_ = P_tmpdir "/cellbench-XXXXXX";
    std::vector<std::string> names_;
};

std::vector<Sample> all_of(const std::string& path) {
    IqReader reader(path);
    std::vector<Sample> samples(10);
    samples.resize(reader.read(samples));
    return samples;
}

TEST_CASE("integer recordings are scaled, and a cut last sample is left out") {
    Files files;
    CHECK(all_of(files.with("a.sc16", "\x00\x40\x00\x80\x01"s)) == std::vector{Sample(0.5, -1)});
    CHECK(all_of(files.with("a.cs8", "\x40\xc0\x01"s)) == std::vector{Sample(0.5, -0.5)});
    CHECK(all_of(files.with("a.CU8", "\xff\x00"s)) == std::vector{Sample(127.5 / 128, -127.5 / 128)});
}

TEST_CASE("a saved recording is read back by either of its files") {
    Files files;
    const std::vector<Sample> samples = {{1, 2}, {3, -4}};
    const std::string metadata = files.path("a.sigmf-meta");
    const std::string data = files.path(GENERATE("a.sigmf-data", "a.cf32", "a.iq"));
    IqWriter writer(data, 1e6, 900e6, "test");
    writer.write(samples);
    writer.flush();
    for (const std::string& path : {data, metadata}) {
        CHECK(all_of(path) == samples);
        CHECK(IqReader(path).sample_rate() == 1e6);
        CHECK(IqReader(path).centre_hz() == 900e6);
    }
}

TEST_CASE("a capture beside a recording of the same stem is not taken for samples") {
    Files files;
    CHECK(is_iq_file_name(files.with("a.sigmf-meta", "{}")));
    CHECK(is_iq_file_name(files.with("a.sigmf-data", "samples")));
    CHECK(is_iq_file_name(files.path("a")));
    CHECK_FALSE(is_iq_file_name(files.with("a.pcap", "packets")));
}

TEST_CASE("the bytes that SigMF metadata puts around the samples are passed over") {
    Files files;
    files.with("a.sigmf-data", "abc\x40\xc0xy");
    const auto with_captures = [&](const std::string& captures) {
        return all_of(files.with("a.sigmf-meta", R"({"global": {"core:datatype": "ci8", "core:trailing_bytes": 2},)"
                                                 R"("captures": [)" +
                                                     captures + "]}"));
    };
    CHECK(with_captures(R"({"core:header_bytes": 3}, {})") == std::vector{Sample(0.5, -0.5)});
    CHECK_THROWS_WITH(with_captures(R"({"core:header_bytes": 100})"), Contains("no samples"));
    CHECK_THROWS_WITH(with_captures(R"({"core:header_bytes": -1})"), Contains("number of bytes"));
    CHECK_THROWS_WITH(with_captures(R"({}, {"core:header_bytes": 2})"), Contains("headers between"));
}

TEST_CASE("a recording that retunes is not read as of one frequency") {
    Files files;
    files.with("a.sigmf-data", "\x40\xc0");
    const auto centre_with_second = [&](const std::string& capture) {
        const std::string head = R"({"global": {"core:datatype": "ci8"}, "captures": [{"core:frequency": 9e8}, )";
        return IqReader(files.with("a.sigmf-meta", head + capture + "]}")).centre_hz();
    };
    CHECK(centre_with_second("{}") == 9e8);
    CHECK(centre_with_second(R"({"core:frequency": 900000000})") == 9e8);
    CHECK_THROWS_WITH(centre_with_second(R"({"core:frequency": 9.002e8})"), Contains("differ in core:frequency"));
}

TEST_CASE("metadata that may be another file's does not overrule the format in a name") {
    Files files;
    const std::string copy = files.with("a.cs8", "\x40\xc0\x40\xc0");
    files.with("a.sigmf-meta", R"({"global": {"core:datatype": "ci16_le", "core:dataset": "a.sc16"}})");
    CHECK_THROWS_WITH(all_of(copy), Contains("a.cs8") && Contains("--format"));
    CHECK(IqReader(copy, IqFormat::cs8).size() == 2);
    files.with("a.sigmf-meta", R"({"global": {"core:datatype": "ci16_le", "core:dataset": "a.cs8"}})");
    CHECK(IqReader(copy).size() == 1);
}

TEST_CASE("a wrong recording gets its name and the cause") {
    Files files;
    CHECK_THROWS_WITH(all_of(files.path("none.cf32")), Contains("none.cf32: No such file"));
    CHECK_THROWS_WITH(all_of(files.with("short.cf32", "abc")), Contains("no samples"));
    CHECK_THROWS_WITH(all_of(files.with("a.wav", "abcdefgh")), Contains("sample format"));
    CHECK_THROWS_WITH(all_of(files.with("nan.cf32", std::string(8, '\0') + std::string(8, '\xff'))),
                      Contains("sample 1 is NaN"));
    CHECK_THROWS_WITH(all_of(files.with("b.sigmf-meta", "{\n\"global\": x")),
                      Contains("b.sigmf-meta") && Contains("line 2"));
    CHECK_THROWS_WITH(all_of(files.with("c.sigmf-meta", R"({"global": {"core:datatype": "rf64_be"}})")),
                      Contains("rf64_be"));
    CHECK_THROWS_WITH(all_of(files.with("d.sigmf-meta", std::string(100000, '['))), Contains("nested"));
}

}  // namespace
}  // namespace cellbench::radio
