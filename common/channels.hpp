#pragma once

#include <cstdint>
#include <string_view>

namespace cellbench {

enum class Rat : std::uint8_t { gsm, umts };
enum class Direction : std::uint8_t { downlink, uplink };
enum class Domain : std::uint8_t { cs, ps };

// GSM logical channels (TS 45.002 3.3). `ccch` and `pccch` stand for a block that may be a page or a grant.
enum class Channel : std::uint8_t {
    fcch,
    sch,
    bcch,
    ccch,
    pch,
    agch,
    rach,
    sdcch,
    sacch,
    pdtch,
    pacch,
    ptcch,
    pbcch,
    pccch,
    prach,
};

enum class CodingScheme : std::uint8_t { cs1, cs2, cs3, cs4 };

// What carries a cell's common control channels. With `pbcch` the CCCH is there too, and not combined.
enum class ChannelCombination : std::uint8_t { combined, non_combined, pbcch };

// In lower case, as in JSON.
constexpr std::string_view name_of(Channel channel) {
    constexpr std::string_view names[] = {"fcch",  "sch",   "bcch",  "ccch",  "pch",   "agch",  "rach", "sdcch",
                                          "sacch", "pdtch", "pacch", "ptcch", "pbcch", "pccch", "prach"};
    return names[static_cast<int>(channel)];
}
constexpr std::string_view name_of(Direction direction) { return direction == Direction::uplink ? "ul" : "dl"; }
constexpr std::string_view name_of(Rat rat) { return rat == Rat::gsm ? "gsm" : "umts"; }

// Short messages have a link of their own, with a lower priority. All else goes on SAPI 0.
constexpr std::uint8_t sms_sapi = 3;

}  // namespace cellbench
