#pragma once

#include <array>
#include <optional>

#include "phy/wcdma/codes.hpp"
#include "phy/wcdma/transport.hpp"

// The common downlink channels of one cell (TS 25.211 5.3.3).
namespace cellbench::phy::wcdma {

constexpr int pccpch_code = 1;  // the CPICH has code 0

// What our cells announce. The S-CCPCH is late by just the lead of the PICH, so PICH frames are P-CCPCH frames.
constexpr int pich_code = 2;
constexpr int aich_code = 3;
constexpr int sccpch_code = 1;
constexpr int pich_lead_chips = 7680;
constexpr int sccpch_offset_chips = pich_lead_chips;
constexpr int indicator_power_db = -5;  // of the PICH and the AICH, over the CPICH

constexpr int paging_indicators = 18;
constexpr int indicator_symbols = 8;

// Which of a frame's indicators stands for a UE's paging indicator (5.3.3.10).
int indicator_position(int paging_indicator, int sfn);

struct DownlinkFrame {
    int sfn = 0;
    TransportBlock bch;  // taken from even frames, and sent over two
    std::optional<TransportBlock> pch;
    std::optional<TransportBlock> fach;
    std::uint32_t paged = 0;  // bit n: paging indicator n
};

// All our channelisation codes descend from code 0 of this length, so their sum changes only once in so many chips,
// and one pass over the chips scrambles every channel.
constexpr int step_chips = 32;
constexpr int slot_steps = slot_chips / step_chips;
constexpr int frame_steps = frame_chips / step_chips;

struct CodedFrame {
    std::array<Sample, frame_steps> steps;
    float sch_amplitude = 0;
};

class DownlinkTransmitter {
public:
    // How far all channels together lie above the CPICH, at most.
    static constexpr double total_power_db = 4.6;

    DownlinkTransmitter();

    // Forgets the blocks under way.
    void restart(int scrambling_code);

    // Takes frames in order. `amplitude` is that of the CPICH. The AICH acknowledges signature 0 in every slot.
    void code(const DownlinkFrame& frame, float amplitude, CodedFrame& coded);

    // Adds the chips of some steps of a frame to those of the carrier, where other cells may lie already.
    void add_chips(const CodedFrame& coded, int first_step, int steps, Sample* chips) const;

private:
    void code_sccpch(const DownlinkFrame& frame);

    static constexpr int sccpch_offset_symbols = sccpch_offset_chips / sccpch_spreading_factor;

    TransportChannel bch_ = TransportChannel::bch();
    TransportChannel pch_ = TransportChannel::pch();
    TransportChannel fach_ = TransportChannel::fach();
    Doubled ones_ = channel_code(step_chips, 0);
    std::vector<Sample> scrambling_;
    std::array<SyncCode, frame_slots> sch_{};
    std::array<Sample, 2 * std::size_t{frame_symbols}> pccpch_{};
    std::array<Sample, sccpch_offset_symbols + sccpch_symbols> sccpch_{};  // from the start of the P-CCPCH frame
};

}  // namespace cellbench::phy::wcdma
