#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "handset/reference/contains.hpp"
#include "handset/reference/nas/sim.hpp"
#include "handset/reference/nas/timers.hpp"
#include "handset/reference/settings.hpp"

// All that the handset remembers above its access stratum, as plain values. Clauses are those of TS 24.008.
namespace cellbench::handset {

// A full list drops its oldest entry (4.4.1).
template <typename Item>
void add_to(std::vector<Item>& list, const Item& item, std::size_t capacity = 10) {
    std::erase(list, item);
    list.push_back(item);
    if (list.size() > capacity) {
        list.erase(list.begin());
    }
}

// What rejects have closed to the handset, until it is switched off or loses its SIM.
struct Bars {
    std::vector<Lai> areas_for_roaming;
    std::vector<Lai> areas_for_regional_service;
    std::vector<Lai> areas_for_gprs;  // 4.1.1.6A
    std::vector<Plmn> plmns_for_gprs;
    bool sim_invalid_for_cs = false;
    bool sim_invalid_for_gprs = false;
    int distrusted_rejects = 0;  // 4.1.1.6A
};

// What the user has set or asked for.
struct Wishes {
    OperationMode mode = OperationMode::b;
    bool gprs = false;
    bool cs = true;
    std::optional<Plmn> manual_plmn;
    bool try_forbidden_plmn = false;  // the user has just chosen it (TS 23.122 3.1)
    bool attach_with_imsi = false;
    bool eab = false;
    std::optional<int> edrx_value;
};

struct MmMemory {
    bool imsi_attached = false;
    bool updated_by_gmm = false;  // the last registration was a combined one
    bool periodic_update_due = false;
    int attempts = 0;  // 4.4.4.5
};

// 4.1.3.1. The substates follow from the serving cell, the update status and the bars.
enum class GmmState : std::uint8_t {
    deregistered,
    registered_initiated,
    registered,
    routing_area_updating_initiated,
    deregistered_initiated,
    imsi_detach_initiated,
};

struct GmmMemory {
    GmmState state = GmmState::deregistered;
    int attach_attempts = 0;
    int update_attempts = 0;
    int attaches = 0;  // accepted since it was switched on
    int updates = 0;
    bool update_due = false;  // in the same routing area: GPRS was not resumed, or a parameter has changed
    bool periodic_update_due = false;
    Tmsi former_p_tmsi = no_tmsi;  // 4.7.1.5.1

    // As the network has set them. No value means deactivated.
    std::optional<AirTime> t3312 = default_duration(Timer::t3312);
    std::optional<AirTime> t3314 = default_duration(Timer::t3314);
    AirTime t3302 = default_duration(Timer::t3302);
    bool cell_notification = false;
    std::optional<int> edrx_value;

    bool attached() const { return state != GmmState::deregistered && state != GmmState::registered_initiated; }
};

// From MM INFORMATION or GMM INFORMATION (4.7.12).
struct NetworkTime {
    std::optional<std::int64_t> epoch_seconds;  // universal time at air time zero
    int zone_quarter_hours = 0;
    int daylight_saving_hours = 0;
    int reports = 0;
};

struct Memory {
    Sim sim;
    Bars bars;
    Wishes wishes;
    std::vector<Plmn> equivalent_plmns;
    MmMemory mm;
    GmmMemory gmm;
    NetworkTime time;
};

}  // namespace cellbench::handset
