#include "handset/reference/gsm/idle/system_information.hpp"

#include <bit>

namespace cellbench::handset::gsm {
namespace {

constexpr std::array<int, 4> max_retransmissions = {1, 2, 4, 7};

// TS 44.018 10.5.2.29 and table 3.3.1.1.2.1.
AccessParameters read_rach_control(const Message& message, bool combined) {
    constexpr std::array<int, 16> spreads = {3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 32, 50};
    constexpr std::array<int, 5> combined_gaps = {41, 52, 58, 86, 115};
    constexpr std::array<int, 5> other_gaps = {55, 76, 109, 163, 217};
    const int code = message.integer("tx_integer");
    return {max_retransmissions[message.integer("max_retrans")], spreads[code],
            (combined ? combined_gaps : other_gaps)[code % combined_gaps.size()]};
}

// TS 44.060 12.14. Signalling has the first radio priority.
AccessParameters read_prach_control(const Message& message) {
    constexpr std::array<int, 16> spreads = {2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 25, 32, 50};
    constexpr std::array<int, 10> gaps = {12, 15, 20, 30, 41, 55, 76, 109, 163, 217};
    return {max_retransmissions[message.integer("max_retrans", 0)], spreads[message.integer("tx_int")],
            gaps[std::min<std::size_t>(message.integer("s"), gaps.size() - 1)]};
}

// TS 44.018 10.5.2.4 and 10.5.2.35.
SelectionParameters read_selection(const Message& message) {
    constexpr int negative_offset = 31;
    constexpr int endless_offset = 7;
    SelectionParameters selection{.barred = message.flag("cell_barred"),
                                  .least_level_dbm = least_level_dbm + message.integer("rxlev_access_min"),
                                  .hysteresis_db = 2.0 * message.integer("cell_reselect_hysteresis"),
                                  .offset_db = 2.0 * message.integer("cell_reselect_offset")};
    const int penalty_code = message.integer("penalty_time");
    if (penalty_code == negative_offset) {
        selection.offset_db = -selection.offset_db;
    } else {
        const int code = message.integer("temporary_offset");
        selection.temporary_offset_db = code == endless_offset ? HUGE_VAL : 10.0 * code;
        selection.penalty_time = (penalty_code + 1) * 20s;
    }
    return selection;
}

void read_gprs_options(const Message& message, SystemInformation& information) {
    constexpr std::array<AirTime, 8> t3192 = {500ms, 1000ms, 1500ms, 0ms, 80ms, 120ms, 160ms, 200ms};
    GprsOptions& gprs = information.gprs;
    information.cell.network_mode = static_cast<NetworkMode>(std::min(message.integer("nmo"), 2));
    gprs.t3168 = (message.integer("t3168") + 1) * 500ms;
    gprs.t3192 = t3192[message.integer("t3192")];
    gprs.access_format = message.flag("access_burst_type") ? phy::AccessFormat::bits11 : phy::AccessFormat::bits8;
    gprs.control_ack_as_block = message.flag("control_ack_type");
    gprs.bs_cv_max = message.integer("bs_cv_max");
}

}  // namespace

std::vector<int> read_neighbours(const Message& message) {
    const ArfcnSet set = message.arfcns("neighbours");
    std::vector<int> arfcns;
    for (std::size_t place = 1; place <= set.size(); ++place) {
        if (set[place % set.size()]) {
            arfcns.push_back(static_cast<int>(place % set.size()));
        }
    }
    return arfcns;
}

void SystemInformation::read_si3(const Message& message, Band band) {
    cell.identity = message.word("cell_identity");
    cell.rai.lai = message.lai("lai");
    cell.att = message.flag("att");
    cell.t3212 = message.integer("t3212") * 6min;
    cell.barred_classes = static_cast<std::uint16_t>(message.integer("barred_classes"));
    ccch = {message.integer("ccch_conf") == 1, message.integer("bs_ag_blks_res"), message.integer("bs_pa_mfrms") + 2};
    ccch.bs_ag_blks_res = std::min(ccch.bs_ag_blks_res, phy::ccch_blocks(layout()) - 1);
    access = read_rach_control(message, ccch.combined);
    access_power_level = message.integer("ms_txpwr_max_cch");
    access_power_dbm = power_of_level(band, access_power_level);
    neci = message.flag("neci");
    r99_msc = message.flag("mscr");
    early_classmark = message.flag("early_classmark");
    radio_link_timeout = 4 * (message.integer("radio_link_timeout") + 1);
    selection = read_selection(message);
    selection.power_shortfall_db =
        std::max(nominal_power_dbm(band, access_power_level) - greatest_power_dbm(band), 0.0);
}

void SystemInformation::read_si13(const Message& message) {
    cell.supports_edrx = message.has("peo_dsc");
    if (message.has("rac")) {
        cell.supports_gprs = true;
        cell.rai.rac = static_cast<std::uint8_t>(message.integer("rac"));
        read_gprs_options(message, *this);
        gprs.alpha = message.integer("alpha");
    }
}

void SystemInformation::read_si21(const Message& message) {
    if (message.has("eab_authorization_mask")) {
        cell.extended_barring = {static_cast<std::uint16_t>(message.integer("eab_authorization_mask")),
                                 message.integer("eab_subcategory")};
    }
}

void SystemInformation::read_psi1(const Message& message) {
    read_gprs_options(message, *this);
    gprs.alpha = message.integer("global_alpha");
    pccch->layout = {message.integer("bs_pbcch_blks") + 1, message.integer("bs_pag_blks_res")};
    pccch->fixed_prach_blocks = message.integer("bs_prach_blks");
    pccch->access = read_prach_control(message);
}

void SystemInformation::read_psi2(const Message& message) {
    if (message.has("rai")) {
        cell.supports_gprs = true;
        cell.rai = message.rai("rai");
    }
    const auto timeslots = static_cast<std::uint8_t>(message.integer("pccch_timeslot_allocation"));
    if (timeslots != 0) {
        pccch->timeslot = {message.integer("pccch_arfcn"), std::countl_zero(timeslots), message.integer("tsc")};
    }
}

}  // namespace cellbench::handset::gsm
