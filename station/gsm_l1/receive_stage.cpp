#include "station/gsm_l1/receive_stage.hpp"

#include <algorithm>

#include "phy/coding/short_blocks.hpp"

namespace cellbench::station::gsm {
namespace {

// Noise that passes the detector and the parity still needs many corrections: a sixth of the bits is the limit.
constexpr int most_access_bit_errors = phy::access_coded_bits / 6;
constexpr int last_burst = phy::bursts_per_block - 1;

Channel channel_of(Listen listen) {
    constexpr Channel channels[] = {Channel::pdtch, Channel::rach,  Channel::prach,
                                    Channel::sdcch, Channel::sacch, Channel::pdtch};
    return channels[static_cast<int>(listen)];
}

BurstEvent measurement(Listen listen, FrameNumber number, int slot, const phy::BurstQuality& quality) {
    return {.channel = channel_of(listen),
            .frame = number,
            .timeslot = static_cast<std::uint8_t>(slot),
            .timing_symbols = quality.delay_symbols,
            .frequency_hz = quality.frequency_hz,
            .level_dbm = static_cast<float>(db_of_power(quality.power))};
}

bool receive_access(FrameCount frame, int slot, const CellFrame& cell, Uplink& uplink, HeardOnSlot& heard) {
    const SampleCount start = uplink_slot_start(frame, slot);
    const std::span<const Sample> samples = uplink.samples(start, samples_per_slot);
    if (samples.empty()) {
        return false;
    }
    const auto burst = phy::receive_access_burst(samples.first<samples_per_slot>());
    if (!burst) {
        return false;
    }
    const auto access = phy::decode_access(phy::AccessFormat::bits8, burst->soft, cell.bsic);
    if (!access || access->bit_errors > most_access_bit_errors) {
        return false;
    }
    const BurstEvent measured = measurement(cell.plan.listen[slot], cell.number, slot, burst->quality);
    heard.what = UplinkAccess{frame,
                              measured.timeslot,
                              static_cast<std::uint16_t>(access->value),
                              {measured.timing_symbols, measured.level_dbm}};
    heard.bursts[0] = measured;
    heard.burst_count = 1;
    uplink.offer(measured, start);
    return true;
}

}  // namespace

void ReceiveStage::run(FrameCount frame, const CellFrame& cell, Uplink& uplink, HeardInFrame& heard) {
    heard.count = 0;
    for (int slot = 0; slot < slots_per_frame; ++slot) {
        const Listen listen = cell.plan.listen[slot];
        RunningBlock& block = blocks_[slot];
        if (listen == Listen::rach || listen == Listen::prach) {
            heard.count += receive_access(frame, slot, cell, uplink, heard.slots[heard.count]) ? 1 : 0;
            continue;
        }
        if (listen != Listen::nothing) {
            block.start = frame;
            block.kind = listen;
            block.qualities = {};
        }
        if (frame - block.start <= last_burst) {
            collect_burst(frame, slot, cell, uplink);
        }
        if (frame - block.start == last_burst && finish_block(slot, cell.number, uplink, heard.slots[heard.count])) {
            ++heard.count;
        }
    }
}

void ReceiveStage::collect_burst(FrameCount frame, int slot, const CellFrame& cell, Uplink& uplink) {
    RunningBlock& block = blocks_[slot];
    const FrameCount index = frame - block.start;
    block.soft[index] = {};
    const std::span<const Sample> samples = uplink.samples(uplink_slot_start(frame, slot), samples_per_slot);
    if (samples.empty()) {
        return;
    }
    if (const auto burst = phy::receive_normal_burst(samples.first<samples_per_slot>(), cell.training_sequence())) {
        block.soft[index] = burst->soft;
        block.qualities[index] = burst->quality;
    }
}

bool ReceiveStage::finish_block(int slot, FrameNumber last, Uplink& uplink, HeardOnSlot& heard) const {
    const RunningBlock& block = blocks_[slot];
    const auto found = std::count_if(block.qualities.begin(), block.qualities.end(),
                                     [](const auto& quality) { return quality.has_value(); });
    // Even at rate 1/2, fewer than half of the bursts cannot hold the block.
    if (found < phy::bursts_per_block / 2) {
        return false;
    }
    const phy::DecodedBlock decoded =
        block.kind == Listen::pdch ? phy::decode_pdtch(block.soft) : phy::decode_xcch(block.soft);
    if (!decoded.valid) {
        return false;
    }
    heard.burst_count = 0;
    float power = 0;
    float weighted_delay = 0;
    for (int index = 0; index < phy::bursts_per_block; ++index) {
        if (const auto& quality = block.qualities[index]) {
            BurstEvent& burst = heard.bursts[heard.burst_count++];
            burst = measurement(block.kind, last - (last_burst - index), slot, *quality);
            uplink.offer(burst, uplink_slot_start(block.start + index, slot));
            power += quality->power;
            weighted_delay += quality->power * quality->delay_symbols;
        }
    }
    const Reception reception = {.delay = power > 0 ? weighted_delay / power : 0,
                                 .level_dbm = static_cast<float>(db_of_power(power / static_cast<float>(found)))};
    heard.what = UplinkBlock{block.start, static_cast<std::uint8_t>(slot), decoded.octets, reception};
    return true;
}

}  // namespace cellbench::station::gsm
