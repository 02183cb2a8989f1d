#include "station/gsm/system_information.hpp"

#include <algorithm>

#include "l3/codec.hpp"
#include "rlcmac/control.hpp"
#include "station/gsm/blocks.hpp"
#include "station/gsm/messages.hpp"
#include "station/gsm/parameters.hpp"

namespace cellbench::station::gsm {
namespace {

// Codes of TS 44.018 10.5.2 and TS 44.060 clause 12.
constexpr int seven_retransmissions = 3;
constexpr int spread_over_10_slots = 7;  // which also puts half a second between two bursts
constexpr int prach_spacing_109_slots = 7;
constexpr int hysteresis_4_db = 2;
constexpr int no_uplink_dtx = 2;
// Short, so that a handset in two-phase access has several tries in the 5 s of a detach at switch-off.
constexpr int t3168_1_s = 1;
constexpr int control_ack_as_block = 1;
constexpr int bs_cv_max = 15;
constexpr int release_99_onwards = 1;
constexpr int averaging_period = 10;
constexpr int radio_link_timeout_code = radio_link_timeout / 4 - 1;
constexpr int radio_priorities = 4;
constexpr int neighbours_per_psi3 = 3;

// Mode II has no PCCCH (TS 23.060 6.3.3.1). With one, a cell that does not coordinate paging is in mode III.
int network_mode_code(const CellSettings& cell) {
    if (cell.network_mode == 1) {
        return 0;
    }
    return has_pbcch(cell) ? 2 : 1;
}

}  // namespace

int SystemInformation::rxlev_access_min() const {
    constexpr int rxlev_zero_dbm = -110;
    constexpr int max_rxlev = 63;
    return std::clamp(cell_.least_access_level_dbm - rxlev_zero_dbm, 0, max_rxlev);
}

void SystemInformation::set_rach_control(Message& message) const {
    message.set("max_retrans", seven_retransmissions)
        .set("tx_integer", spread_over_10_slots)
        .set("cell_barred", cell_.barred ? 1 : 0)
        .set("no_reestablishment", 1)
        .set("barred_classes", cell_.barred_classes);
}

void SystemInformation::set_selection(Message& message) const {
    set_rach_control(message);
    message.set("lai", cell_.rai.lai)
        .set("cell_reselect_hysteresis", hysteresis_4_db)
        .set("ms_txpwr_max_cch", cell_.handset_power_level)
        .set("neci", neci ? 1 : 0)
        .set("rxlev_access_min", rxlev_access_min())
        .set("ra_colour", cell_.rai.rac % 8);
}

void SystemInformation::set_control_channels(Message& message) const {
    const l3::CcchLayout ccch = ccch_layout(cell_);
    message.set("cell_identity", cell_.cell_identity)
        .set("att", cell_.att ? 1 : 0)
        .set("bs_ag_blks_res", ccch.bs_ag_blks_res)
        .set("ccch_conf", ccch.combined ? 1 : 0)
        .set("bs_pa_mfrms", ccch.bs_pa_mfrms - 2)
        .set("t3212", cell_.t3212_decihours)
        .set("dtx", no_uplink_dtx)
        .set("radio_link_timeout", radio_link_timeout_code);
}

void SystemInformation::set_neighbours(Message& message) const {
    ArfcnSet arfcns;
    for (const auto arfcn : cell_.neighbours()) {
        arfcns.set(arfcn);
    }
    message.set_arfcns("neighbours", arfcns).set("ba_ind", change_mark(1));
}

void SystemInformation::set_gprs_options(Message& message) const {
    message.set("nmo", network_mode_code(cell_))
        .set("t3168", t3168_1_s)
        .set("t3192", t3192_code)
        .set("drx_timer_max", drx_timer_max_code)
        .set("control_ack_type", control_ack_as_block)
        .set("bs_cv_max", bs_cv_max)
        .set("t_avg_w", averaging_period)
        .set("t_avg_t", averaging_period);
}

BlockOctets SystemInformation::si1() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 1");
    set_rach_control(message);
    return l3::encode_block(
        message.set_arfcns("cell_channels", ArfcnSet().set(cell_.arfcn)).set("band_1900", band_1900()));
}

BlockOctets SystemInformation::si2() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 2");
    set_neighbours(message);
    set_rach_control(message);
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si3() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 3");
    set_selection(message);
    set_control_channels(message);
    message.set("mscr", release_99_onwards).set("early_classmark", 1);
    if (cell_.eab) {
        message.set("si21_position", 0);
    }
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si4() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 4");
    set_selection(message);
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si5() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 5");
    set_neighbours(message);
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si6() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 6");
    message.set("cell_identity", cell_.cell_identity)
        .set("lai", cell_.rai.lai)
        .set("dtx", no_uplink_dtx)
        .set("radio_link_timeout", radio_link_timeout_code)
        .set("band_1900", band_1900());
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si13() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 13");
    message.set("bcch_change_mark", change_mark(3)).set("sgsnr", release_99_onwards);
    if (cell_.edrx) {
        // These fields are what announces eDRX (TS 44.018 10.5.2.37b).
        message.set("peo_dsc", 1).set("rcc", 0);
    }
    if (has_pbcch(cell_)) {
        message.set("psi1_repeat_period", psi1_repeat_period - 1)
            .set("tsc", training_sequence(cell_))
            .set("pbcch_timeslot", pdch_slot);
    } else {
        set_gprs_options(message.set("rac", cell_.rai.rac));
    }
    return l3::encode_block(message);
}

BlockOctets SystemInformation::si21() const {
    Message message = l3::downlink("SYSTEM INFORMATION TYPE 21");
    message.set("si21_change_mark", change_mark(2));
    if (const auto& eab = cell_.eab) {
        message.set("eab_authorization_mask", eab->barred_classes & 0x3ff).set("eab_subcategory", eab->subcategory & 3);
    }
    return l3::encode_block(message);
}

BlockOctets SystemInformation::psi1() const {
    Message message = control_message("PACKET SYSTEM INFORMATION TYPE 1");
    set_gprs_options(message);
    // All the other messages are sent at the high rate, and fill the period.
    const int high_rate_messages = psi1_repeat_period - 1;
    message.set("pbcch_change_mark", change_mark(3))
        .set("psi1_repeat_period", psi1_repeat_period - 1)
        .set("psi_count_hr", high_rate_messages - 1)
        .set("barred_classes", cell_.barred_classes)
        .set("s", prach_spacing_109_slots)
        .set("tx_int", spread_over_10_slots)
        .set("bs_pbcch_blks", pccch_layout.bs_pbcch_blks - 1)
        .set("bs_pag_blks_res", pccch_layout.bs_pag_blks_res)
        .set("bs_prach_blks", fixed_prach_blocks)
        .set("mscr", release_99_onwards)
        .set("sgsnr", release_99_onwards)
        .set("band_1900", band_1900());
    for (int priority = 0; priority < radio_priorities; ++priority) {
        message.set("max_retrans", seven_retransmissions, priority);
    }
    return rlcmac::encode_control(message);
}

BlockOctets SystemInformation::psi2() const {
    Message message = control_message("PACKET SYSTEM INFORMATION TYPE 2");
    set_control_channels(message);
    message.set("psi2_change_mark", change_mark(2))
        .set("rai", cell_.rai)
        .set("neci", neci ? 1 : 0)
        .set("max_retrans", seven_retransmissions)
        .set("tx_integer", spread_over_10_slots)
        .set("ms_txpwr_max_cch", cell_.handset_power_level)
        .set("tsc", training_sequence(cell_))
        .set("pccch_arfcn", cell_.arfcn)
        .set("pccch_timeslot_allocation", 0x80 >> pdch_slot);
    return rlcmac::encode_control(message);
}

void SystemInformation::set_packet_neighbours(Message& message, int first) const {
    message.set("psi3_change_mark", change_mark(2));
    for (int place = 0; place < neighbours_per_psi3 && first + place < cell_.neighbour_count; ++place) {
        const int neighbour = first + place;
        message.set("neighbour_arfcn", cell_.neighbour_list[neighbour], place)
            .set("neighbour_bsic", cell_.neighbour_bsics[neighbour], place)
            .set("neighbour_same_ra", cell_.neighbours_in_same_ra >> neighbour & 1, place);
    }
}

BlockOctets SystemInformation::psi3() const {
    Message message = control_message("PACKET SYSTEM INFORMATION TYPE 3");
    message.set("cell_barred", cell_.barred ? 1 : 0)
        .set("gprs_rxlev_access_min", rxlev_access_min())
        .set("gprs_ms_txpwr_max_cch", cell_.handset_power_level)
        .set("gprs_cell_reselect_hysteresis", hysteresis_4_db);
    set_packet_neighbours(message, 0);
    return rlcmac::encode_control(message);
}

BlockOctets SystemInformation::psi3bis() const {
    Message message = control_message("PACKET SYSTEM INFORMATION TYPE 3 BIS");
    set_packet_neighbours(message, neighbours_per_psi3);
    return rlcmac::encode_control(message);
}

}  // namespace cellbench::station::gsm
