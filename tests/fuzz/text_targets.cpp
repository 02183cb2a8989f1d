// What modems, remote clients and users write.
#include <sys/mman.h>
#include <unistd.h>

#include <utility>

#include "common/shipped_files.hpp"
#include "handset/control/at_driver.hpp"
#include "scenarios/engine/plan.hpp"
#include "tests/fuzz/targets.hpp"
#include "tools/support/scpi/status.hpp"
#include "tools/support/scpi/syntax.hpp"

namespace cellbench::fuzz {
namespace {

std::string_view as_text(OctetSpan input) { return {reinterpret_cast<const char*>(input.data()), input.size()}; }

// Gives its text in pieces, which a zero ends.
class BabblingPort final : public handset::Port {
public:
    explicit BabblingPort(std::string_view text) : rest_(text) {}

    bool present() override { return true; }
    void write(std::string_view) override {}
    std::string absence() const override { return ""; }

    std::string read() override {
        const std::string_view piece = rest_.substr(0, rest_.find('\0'));
        rest_.remove_prefix(std::min(rest_.size(), piece.size() + 1));
        return std::string(piece);
    }

private:
    std::string_view rest_;
};

template <typename Refusal, typename Read>
void may_refuse(Read read) {
    try {
        read();
    } catch (const Refusal&) {
    }
}

}  // namespace

void at_replies(OctetSpan input) {
    const handset::AtProfile profile{.actions = {{handset::Action::clear_sim,
                                                  {{.text = "AT+CPIN?", .expect = "READY", .repeat = true},
                                                   {.text = "AT+CRSM", .expect = "144,0", .or_next = true},
                                                   {.text = "AT+CGMI"}}}}};
    handset::AtDriver driver(
        std::make_unique<BabblingPort>(as_text(input)), profile,
        [](HandsetEvent::Kind, const std::string& line) { require(line.find('\x1b') == line.npos); });
    driver.start({handset::Action::clear_sim}, {});
    for (AirTime now{}; !driver.poll(now); now += 1s) {
        require(now < 5min);
    }
}

void scpi(OctetSpan input) {
    using tools::scpi::Error;
    may_refuse<Error>([&] {
        for (tools::scpi::Statement& statement : tools::scpi::parse_line(as_text(input))) {
            statement.match("CELL#[:STATe]?");
            for (std::size_t i = 0; statement.has(i); ++i) {
                may_refuse<Error>([&] { statement.boolean(i); });
                may_refuse<Error>([&] { require(statement.integer(i, 0, 255) <= 255); });
                may_refuse<Error>([&] { require(statement.number(i, "DBM", -130, -15) <= -15); });
                may_refuse<Error>([&] { require(statement.duration(i, 1h) <= 1h); });
            }
        }
    });
}

void scenario(OctetSpan input) {
    // Without them every input would be refused before it is planned, and the run would look clean.
    static const bool has_macros = !shipped_files("macros").empty();
    require(has_macros);
    static const int file = memfd_create("scenario", 0);
    require(ftruncate(file, 0) == 0 && pwrite(file, input.data(), input.size(), 0) == std::ssize(input));
    may_refuse<InputError>([] { plan_case(scenarios::load_scenario("/proc/self/fd/" + std::to_string(file)), {}); });
}

}  // namespace cellbench::fuzz
