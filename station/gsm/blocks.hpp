#pragma once

#include <array>
#include <cstdint>

#include "common/air_time.hpp"
#include "common/channels.hpp"
#include "common/octets.hpp"

// What passes between a GSM cell's protocol stage and its receive and transmit stages. All is trivially copyable.
// Every block takes four consecutive frames of one timeslot, and is named by the first.
namespace cellbench::station::gsm {

// The cell has one carrier. Timeslot 0 has the FCCH, SCH, BCCH and CCCH and, when combined, the SDCCH/4.
constexpr int ccch_slot = 0;
// The SDCCH/8, unless the CCCH is combined.
constexpr int sdcch8_slot = 1;
// The PDCH, which also carries the PBCCH and PCCCH where the cell has them.
constexpr int pdch_slot = 4;
constexpr int used_slots = 3;

struct DownlinkBlock {
    std::uint8_t slot = 0;
    Channel channel = Channel::ccch;
    CodingScheme scheme = CodingScheme::cs1;
    // Filling or system information: the same few contents come again and again.
    bool recurring = false;
    BlockOctets octets;
};

// What to listen for on one uplink timeslot in one frame.
enum class Listen : std::uint8_t {
    // Nothing starts here; a block that started in the last three frames goes on.
    nothing,
    // An 8-bit access burst, in this frame alone.
    rach,
    // An 8-bit access burst on the PDCH, in this frame alone.
    prach,
    // A block starts.
    sdcch,
    sacch,
    // A block of any coding scheme starts.
    pdch,
};

// One frame of the cell. The transmit stage adds the FCCH and SCH, and dummy bursts wherever no block runs.
struct FramePlan {
    // The downlink blocks that start in this frame.
    int block_count = 0;
    std::array<DownlinkBlock, used_slots> blocks;
    // The uplink frame of the same number.
    std::array<Listen, slots_per_frame> listen{};
};

struct Reception {
    // Symbols after the start of the timeslot.
    float delay = 0;
    float level_dbm = 0;
};

// An access burst that has passed the parity check and the gates against noise.
struct UplinkAccess {
    FrameCount frame = 0;
    std::uint8_t slot = 0;
    std::uint16_t value = 0;
    Reception reception;
};

// A block that has passed its check. Its size (23, 34, 40 or 54 octets) follows the stealing flags.
struct UplinkBlock {
    FrameCount frame = 0;
    std::uint8_t slot = 0;
    BlockOctets octets;
    Reception reception;
};

}  // namespace cellbench::station::gsm
