#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "phy/coding/block.hpp"
#include "phy/coding/short_blocks.hpp"
#include "phy/modem/burst.hpp"
#include "phy/multiframe.hpp"
#include "station/dissect/listener.hpp"
#include "tools/support/decode/sources.hpp"

namespace cellbench::tools {
namespace {

using phy::SlotLayout;

struct ListedBurst {
    FrameNumber frame;
    int timeslot = 0;
    phy::Burst bits{};
};

// A block whose channel is not known yet, or an SCH.
struct ListedBlock {
    FrameNumber frame;
    int timeslot = 0;
    int bit_errors = 0;
    std::optional<int> bsic;
    BlockOctets octets;
};

ListedBurst parse_burst(const std::string& line, const SourceLocation& where) {
    std::istringstream words(line);
    std::string frame_text, timeslot_text, bits, surplus;
    if (!(words >> frame_text >> timeslot_text >> bits) || words >> surplus) {
        throw InputError(where, "a line of a burst list holds a frame number, a timeslot and 148 bits");
    }
    const auto frame = parse_integer(frame_text);
    if (!frame || *frame < 0 || *frame >= FrameNumber::hyperframe) {
        throw InputError(where, fmt::format("the frame number must be from 0 to {}", FrameNumber::hyperframe - 1));
    }
    const auto timeslot = parse_integer(timeslot_text);
    if (!timeslot || *timeslot < 0 || *timeslot >= slots_per_frame) {
        throw InputError(where, "the timeslot must be from 0 to 7");
    }
    if (bits.find_first_not_of("01") != bits.npos) {
        throw InputError(where, "the bits of a burst must be 0 or 1");
    }
    if (bits.size() != phy::burst_bits) {
        throw InputError(where, fmt::format("a burst has {} bits, not {}", phy::burst_bits, bits.size()));
    }
    ListedBurst burst{FrameNumber(*frame), static_cast<int>(*timeslot)};
    std::transform(bits.begin(), bits.end(), burst.bits.begin(), [](char bit) { return bit - '0'; });
    return burst;
}

// The bits between the tails, without the training sequence in their middle.
template <std::size_t Size>
std::array<std::int8_t, Size> payload_of(const phy::Burst& bits) {
    constexpr int sure = 64;
    std::array<std::int8_t, Size> soft{};
    for (std::size_t i = 0; i < Size; ++i) {
        const std::size_t at = i < Size / 2 ? phy::tail_bits + i : phy::burst_bits - phy::tail_bits - Size + i;
        soft[i] = static_cast<std::int8_t>(bits[at] != 0 ? -sure : sure);
    }
    return soft;
}

bool has_sync_training(const phy::Burst& bits) {
    constexpr int most_errors = 10;
    static const phy::Burst model = phy::sync_burst(phy::CodedSch{});
    int errors = 0;
    for (int at = phy::sync_training_start; at < phy::sync_training_start + phy::sync_training_bits; ++at) {
        errors += bits[at] != model[at] ? 1 : 0;
    }
    return errors <= most_errors;
}

// Tries every four bursts in a row: the 40 parity bits of a control block leave no doubt where blocks start.
class BlockFinder {
public:
    void add(const ListedBurst& burst) {
        Run& run = runs_[burst.timeslot];
        if (has_sync_training(burst.bits)) {
            if (const auto sch = phy::decode_sch(payload_of<phy::sch_coded_bits>(burst.bits))) {
                blocks.push_back({burst.frame, burst.timeslot, sch->bit_errors, sch->bsic});
            }
            return;
        }
        run.length = burst.frame == run.last + 1 ? run.length + 1 : 1;
        run.last = burst.frame;
        std::shift_left(run.soft.begin(), run.soft.end(), 1);
        run.soft.back() = payload_of<phy::coded_bits_per_burst>(burst.bits);
        if (run.length < phy::bursts_per_block) {
            return;
        }
        const FrameNumber start = burst.frame - (phy::bursts_per_block - 1);
        phy::DecodedBlock block = phy::decode_xcch(run.soft);
        if (!block.valid && phy::is_radio_block_start(start)) {
            block = phy::decode_pdtch(run.soft);
        }
        if (block.valid) {
            blocks.push_back({start, burst.timeslot, block.bit_errors, std::nullopt, block.octets});
        }
    }

    std::vector<ListedBlock> blocks;

private:
    struct Run {
        phy::SoftCodedBlock soft{};
        FrameNumber last;
        int length = 0;
    };

    std::array<Run, slots_per_frame> runs_;
};

// Nothing if no block starts there in this layout.
std::optional<BlockEvent> event_of(const ListedBlock& block, SlotLayout layout, Direction direction) {
    const phy::BurstRole role = phy::burst_role(layout, direction, block.frame);
    const bool dedicated = role.is(Channel::sdcch) || role.is(Channel::sacch);
    const bool common = role.is(Channel::bcch) || role.is(Channel::ccch);
    const bool cs1 = block.octets.size() == static_cast<std::size_t>(phy::block_octets(CodingScheme::cs1));
    const bool fits = block.bsic ? role.is(Channel::sch) : role.is(Channel::pdtch) || (cs1 && (dedicated || common));
    if (!fits || role.burst != 0) {
        return std::nullopt;
    }
    return BlockEvent{.direction = direction,
                      .channel = role.channel,
                      .frame = block.frame,
                      .timeslot = static_cast<std::uint8_t>(block.timeslot),
                      .subchannel = dedicated ? role.index : std::uint8_t{0},
                      .on_sdcch4 = layout == SlotLayout::ccch_sdcch4,
                      .octets = block.octets};
}

// How much sense a timeslot's first blocks make when read in this way.
int sense_of(std::span<const ListedBlock> blocks, int timeslot, SlotLayout layout, Direction direction) {
    constexpr int enough_blocks = 300;
    station::Listener listener;
    int sense = 0;
    int tried = 0;
    for (const ListedBlock& block : blocks) {
        if (block.timeslot != timeslot || ++tried > enough_blocks) {
            continue;
        }
        if (const auto event = event_of(block, layout, direction)) {
            const auto heard = listener.hear(*event);
            sense += 2 + (heard.block.sound() ? 1 : 0) + 2 * static_cast<int>(heard.llc_frames.size());
        }
    }
    return sense;
}

struct Reading {
    Direction direction;
    std::array<SlotLayout, slots_per_frame> layouts{};
    int sense = 0;
};

Reading best_reading(std::span<const ListedBlock> blocks, Direction direction) {
    Reading reading{direction};
    for (int timeslot = 0; timeslot < slots_per_frame; ++timeslot) {
        int best = 0;
        for (const auto layout : {SlotLayout::ccch, SlotLayout::ccch_sdcch4, SlotLayout::sdcch8, SlotLayout::pdch}) {
            if (const int sense = sense_of(blocks, timeslot, layout, direction); sense > best) {
                best = sense;
                reading.layouts[timeslot] = layout;
            }
        }
        reading.sense += best;
    }
    return reading;
}

}  // namespace

void read_burst_list(const std::string& path, std::optional<Direction> direction, const FoundSink& sink) {
    std::ifstream file(path);
    BlockFinder finder;
    SourceLocation where{path};
    for (std::string line; std::getline(file, line);) {
        if (constexpr std::string_view byte_order_mark = "\xef\xbb\xbf"; line.starts_with(byte_order_mark)) {
            line.erase(0, byte_order_mark.size());
        }
        ++where.line;
        if (!trimmed(line).empty() && !trimmed(line).starts_with('#')) {
            finder.add(parse_burst(line, where));
        }
    }
    Reading reading = best_reading(finder.blocks, direction.value_or(Direction::downlink));
    if (!direction) {
        const Reading uplink = best_reading(finder.blocks, Direction::uplink);
        reading = uplink.sense > reading.sense ? uplink : reading;
    }
    for (const ListedBlock& block : finder.blocks) {
        if (const auto event = event_of(block, reading.layouts[block.timeslot], reading.direction)) {
            const FrameCount elapsed = block.frame - finder.blocks.front().frame;
            sink({{.time = air_time_of(elapsed), .what = *event}, block.bsic, block.bit_errors});
        }
    }
}

}  // namespace cellbench::tools
