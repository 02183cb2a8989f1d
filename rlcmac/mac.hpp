#pragma once

#include <cstdint>
#include <optional>

#include "common/air_time.hpp"
#include "common/channels.hpp"

// The MAC header of a GPRS radio block (TS 44.060 10.2 to 10.4) and the timing of polls.
namespace cellbench::rlcmac {

enum class PayloadType : std::uint8_t { data, control, control_with_header, reserved };

constexpr PayloadType payload_type_of(std::uint8_t mac_header) { return static_cast<PayloadType>(mac_header >> 6); }

// Grants the next uplink block to nobody or, on a PCCCH, to the PRACH.
constexpr std::uint8_t usf_free = 7;
constexpr int tfi_count = 32;

struct DownlinkMacHeader {
    PayloadType type = PayloadType::control;
    // Present when the block polls.
    std::optional<std::uint8_t> rrbp;
    std::uint8_t usf = usf_free;

    constexpr std::uint8_t octet() const {
        return static_cast<std::uint8_t>(static_cast<int>(type) << 6 | (rrbp ? *rrbp << 4 | 0x08 : 0) | usf);
    }
    static constexpr DownlinkMacHeader of(std::uint8_t octet) {
        const auto rrbp = static_cast<std::uint8_t>(octet >> 4 & 3);
        return {payload_type_of(octet), (octet & 0x08) != 0 ? std::optional(rrbp) : std::nullopt,
                static_cast<std::uint8_t>(octet & 7)};
    }
};

// The octets of a block as the channel coder takes it. Beyond CS-1 the last one holds only spare bits.
constexpr int block_octets(CodingScheme scheme) {
    constexpr int sizes[] = {23, 34, 40, 54};
    return sizes[static_cast<int>(scheme)];
}

// The frames from the start of the block at `start` to the start of the block `blocks` later: three blocks take 13.
constexpr int frames_to_block(FrameNumber start, int blocks) {
    const int place = start.value() % 13 / 4;
    return (place + blocks) / 3 * 13 + (place + blocks) % 3 * 4 - place * 4;
}

// The frames from the start of a block that polls to the start of the answer (TS 44.060 10.4.5).
constexpr int frames_to_poll_answer(FrameNumber start, int rrbp) { return frames_to_block(start, 3 + rrbp); }

}  // namespace cellbench::rlcmac
