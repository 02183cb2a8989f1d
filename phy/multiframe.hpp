#pragma once

#include <array>
#include <cstdint>

#include "common/air_time.hpp"
#include "common/channels.hpp"

// Which logical channel a burst belongs to (TS 45.002 6.3 and clause 7). The hyperframe is a multiple of every period
// here, so all of it holds across the wrap.
namespace cellbench::phy {

// What a timeslot carries: combinations iv, v, vii and xiii of TS 45.002 6.4.1.
enum class SlotLayout : std::uint8_t { unused, ccch, ccch_sdcch4, sdcch8, pdch };

struct BurstRole {
    bool idle = true;
    Channel channel = Channel::bcch;  // fcch, sch, bcch, ccch, rach, sdcch, sacch, pdtch or ptcch
    std::uint8_t index = 0;           // the CCCH block (from 0), the subchannel, or the radio block (0 to 11)
    std::uint8_t burst = 0;           // 0 to 3 within a block; 0 for a channel of single bursts

    constexpr bool is(Channel wanted) const { return !idle && channel == wanted; }
    constexpr bool starts(Channel wanted, int wanted_index) const {
        return is(wanted) && index == wanted_index && burst == 0;
    }
};

constexpr int control_multiframe = 51;
constexpr int packet_multiframe = 52;

namespace detail {

constexpr int sacch_period = 2 * control_multiframe;
using ControlCycle = std::array<BurstRole, sacch_period>;

// The first frames of the CCCH blocks. With SDCCH/4, its four subchannels and two SACCHs take the last six.
constexpr std::array<int, 9> ccch_starts = {6, 12, 16, 22, 26, 32, 36, 42, 46};
constexpr int combined_ccch_blocks = 3;
constexpr int dedicated_uplink_delay = 15;

constexpr void place_block(ControlCycle& cycle, int start, Channel channel, int index) {
    for (std::uint8_t burst = 0; burst < 4; ++burst) {
        cycle[(start + burst) % sacch_period] = {false, channel, static_cast<std::uint8_t>(index), burst};
    }
}

constexpr void place_common_channels(ControlCycle& cycle, Direction direction) {
    if (direction == Direction::uplink) {
        cycle.fill({false, Channel::rach});
        return;
    }
    for (const int base : {0, control_multiframe}) {
        for (int frame = 0; frame < 50; frame += 10) {
            cycle[base + frame] = {false, Channel::fcch};
            cycle[base + frame + 1] = {false, Channel::sch};
        }
        place_block(cycle, base + 2, Channel::bcch, 0);
        for (int block = 0; block < static_cast<int>(ccch_starts.size()); ++block) {
            place_block(cycle, base + ccch_starts[block], Channel::ccch, block);
        }
    }
}

// The SDCCHs come in every multiframe and are followed by half of the SACCHs.
constexpr void place_dedicated_channels(ControlCycle& cycle, Direction direction, int subchannels) {
    const int delay = direction == Direction::uplink ? dedicated_uplink_delay : 0;
    const int sacchs = subchannels / 2;
    for (int half = 0; half < 2; ++half) {
        for (int block = 0; block < subchannels + sacchs; ++block) {
            const int offset = subchannels == 4 ? ccch_starts[combined_ccch_blocks + block] : 4 * block;
            const int start = half * control_multiframe + offset + delay;
            if (block < subchannels) {
                place_block(cycle, start, Channel::sdcch, block);
            } else {
                place_block(cycle, start, Channel::sacch, half * sacchs + block - subchannels);
            }
        }
    }
}

constexpr ControlCycle control_cycle(SlotLayout layout, Direction direction) {
    ControlCycle cycle{};
    if (layout != SlotLayout::sdcch8) {
        place_common_channels(cycle, direction);
    }
    if (layout != SlotLayout::ccch) {
        place_dedicated_channels(cycle, direction, layout == SlotLayout::sdcch8 ? 8 : 4);
    }
    return cycle;
}

inline constexpr ControlCycle control_cycles[3][2] = {
    {control_cycle(SlotLayout::ccch, Direction::downlink), control_cycle(SlotLayout::ccch, Direction::uplink)},
    {control_cycle(SlotLayout::ccch_sdcch4, Direction::downlink),
     control_cycle(SlotLayout::ccch_sdcch4, Direction::uplink)},
    {control_cycle(SlotLayout::sdcch8, Direction::downlink), control_cycle(SlotLayout::sdcch8, Direction::uplink)}};

// A quarter of the 52-multiframe: three radio blocks, then a PTCCH or idle frame.
constexpr int packet_quarter = 13;

constexpr BurstRole packet_role(Direction direction, int frame) {
    const int quarter = frame / packet_quarter;
    const int offset = frame % packet_quarter;
    if (offset < 12) {
        return {false, Channel::pdtch, static_cast<std::uint8_t>(quarter % 4 * 3 + offset / 4),
                static_cast<std::uint8_t>(offset % 4)};
    }
    if (quarter % 2 == 1) {
        return {};
    }
    const auto subchannel = static_cast<std::uint8_t>(quarter / 2 % 16);
    if (direction == Direction::uplink) {
        return {false, Channel::ptcch, subchannel, 0};
    }
    return {false, Channel::ptcch, static_cast<std::uint8_t>(subchannel / 4),
            static_cast<std::uint8_t>(subchannel % 4)};
}

}  // namespace detail

// The bursts of a block are in consecutive frames, except on the downlink PTCCH, where they are 26 frames apart.
// On the uplink PTCCH, `index` is the timing advance index.
constexpr BurstRole burst_role(SlotLayout layout, Direction direction, FrameNumber frame) {
    if (layout == SlotLayout::unused) {
        return {};
    }
    if (layout == SlotLayout::pdch) {
        return detail::packet_role(direction, frame.value());
    }
    return detail::control_cycles[static_cast<int>(layout) - 1][static_cast<int>(direction)]
                                 [frame.value() % detail::sacch_period];
}

constexpr bool is_rach_slot(SlotLayout layout, FrameNumber frame) {
    return burst_role(layout, Direction::uplink, frame).is(Channel::rach);
}

// CCCH blocks in a 51-multiframe, for layout ccch or ccch_sdcch4.
constexpr int ccch_blocks(SlotLayout layout) {
    return layout == SlotLayout::ccch ? static_cast<int>(detail::ccch_starts.size()) : detail::combined_ccch_blocks;
}

// Says which system information a BCCH block carries (TS 45.002 6.3.1.3).
constexpr int bcch_tc(FrameNumber frame) { return frame.value() / control_multiframe % 8; }

constexpr bool is_radio_block_start(FrameNumber frame) {
    const int offset = frame.value() % detail::packet_quarter;
    return offset % 4 == 0 && offset < 12;
}

// The first frame at or after `from` that starts a radio block of a PDCH.
constexpr FrameNumber next_radio_block(FrameNumber from) {
    const int offset = from.value() % detail::packet_quarter;
    return from + (offset > 8 ? detail::packet_quarter : (offset + 3) / 4 * 4) - offset;
}

// The start of the radio block so many blocks after, or before, the one that starts at `start`.
constexpr FrameNumber radio_block_after(FrameNumber start, int blocks) {
    constexpr int blocks_per_hyperframe = FrameNumber::hyperframe / detail::packet_quarter * 3;
    const int block = start.value() / detail::packet_quarter * 3 + start.value() % detail::packet_quarter / 4 +
                      blocks % blocks_per_hyperframe + blocks_per_hyperframe;
    return FrameNumber(block / 3 * detail::packet_quarter + block % 3 * 4);
}

}  // namespace cellbench::phy
