#pragma once

#include <optional>
#include <vector>

#include "common/message/message.hpp"
#include "handset/reference/access_stratum.hpp"
#include "handset/reference/gsm/layer1/cell_link.hpp"
#include "l3/paging.hpp"
#include "phy/multiframe.hpp"

namespace cellbench::handset::gsm {

// M, T and S of TS 44.018 3.3.1.1.2 and TS 44.060 7.1.2.1.1.
struct AccessParameters {
    int max_retransmissions = 1;
    int spread_slots = 1;
    int gap_slots = 0;
};

// TS 45.008 6.4.
struct SelectionParameters {
    bool barred = false;
    double least_level_dbm = 0;
    double power_shortfall_db = 0;
    double hysteresis_db = 0;
    double offset_db = 0;
    double temporary_offset_db = 0;
    AirTime penalty_time{};
};

// TS 44.060 12.24.
struct GprsOptions {
    AirTime t3168{};
    AirTime t3192{};
    phy::AccessFormat access_format = phy::AccessFormat::bits8;
    bool control_ack_as_block = true;
    int bs_cv_max = 0;
    int alpha = 0;
};

struct PacketCommonChannels {
    Timeslot timeslot;
    l3::PccchLayout layout;
    int fixed_prach_blocks = 0;
    AccessParameters access;
};

// What a cell broadcasts, in the handset's units. Each `read` takes in one type of message.
struct SystemInformation {
    ServingCell cell;
    l3::CcchLayout ccch;
    AccessParameters access;
    int access_power_level = 0;
    double access_power_dbm = 0;
    bool neci = false;
    bool r99_msc = false;
    bool early_classmark = false;
    int radio_link_timeout = 0;
    SelectionParameters selection;
    std::vector<int> neighbours;
    GprsOptions gprs;
    std::optional<PacketCommonChannels> pccch;

    phy::SlotLayout layout() const { return ccch.combined ? phy::SlotLayout::ccch_sdcch4 : phy::SlotLayout::ccch; }

    void read_si3(const Message& message, Band band);
    void read_si13(const Message& message);
    void read_si21(const Message& message);
    void read_psi1(const Message& message);
    void read_psi2(const Message& message);
};

// The BA list of SYSTEM INFORMATION TYPE 2 or 5, in the order that gives each carrier its index (TS 44.018 10.5.2.20).
std::vector<int> read_neighbours(const Message& message);

// The place of a radio block in the order in which blocks go to the PBCCH and the PRACH (TS 45.002 6.3.2.1).
constexpr int rank_of_radio_block(int block) { return block % 3 * 4 + block / 3 % 2 * 2 + block / 6; }

}  // namespace cellbench::handset::gsm
