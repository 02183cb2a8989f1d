#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "fpga_host/radio.hpp"
#include "station/cell.hpp"

namespace cellbench::station {

class Pipeline;

// The levels that scenarios call by name, in dBm at the handset.
struct NamedLevels {
    double serving;
    double neighbour;
    double unsuitable;
};
constexpr NamedLevels named_levels(Rat rat) {
    return rat == Rat::gsm ? NamedLevels{-60, -70, -106} : NamedLevels{-60, -70, -90};
}

// The least level to which a user may set a cell. The most is the rig's max_level.
constexpr double lowest_level_dbm = -130;

// What stays fixed while a radio runs.
struct StationPlan {
    Rat rat = Rat::gsm;
    Band band = Band::gsm900;
    std::vector<std::optional<int>> arfcns = {std::nullopt};  // one for each cell; none leaves the choice to the radio
    std::optional<int> uarfcn;
    ChannelCombination combination = ChannelCombination::non_combined;
    double max_level_dbm = -50;
    std::optional<FrameNumber> first_frame;  // of every cell; by default each has its own, from the seed
    std::vector<Plmn> permitted_networks;    // besides the test networks
    std::vector<int> cpus;
    std::uint64_t seed = 1;
};

// Throws InputError unless the network is a test network (MCC 001, 002 or 999) or among those permitted.
void check_network_permitted(const Plmn& plmn, const std::vector<Plmn>& permitted);

// The cells on one radio, as the control thread sees them.
class CellBank {
public:
    CellBank(radio::Radio& radio, const StationPlan& plan, EventLog& log);
    ~CellBank();

    const StationPlan& plan() const { return plan_; }
    const radio::StreamPlan& stream() const { return stream_; }
    Pipeline& pipeline() { return *pipeline_; }
    AirTime now() const;

    int count() const { return static_cast<int>(cells_.size()); }
    const CellSettings& settings(int cell) const { return cells_.at(cell).settings; }
    bool is_on(int cell) const { return cells_.at(cell).on; }
    double level_dbm(int cell) const { return cells_.at(cell).level_dbm; }

    // The settings with which the cell was made: its own carrier, codes and neighbours, and defaults for the rest.
    const CellSettings& initial_settings(int cell) const { return cells_.at(cell).initial; }

    // These two throw InputError for a network or a level that the rig does not permit.
    void configure(int cell, const CellSettings& settings);
    void set_level(int cell, double level_dbm, AirTime ramp = {});
    void switch_cell(int cell, bool on);
    void submit(int cell, const CellCommand& command);

    // Follows the connections and packet transfers that are open.
    void note(int cell, AirTime time, const LinkEvent& link);
    void note_access(AirTime time) { last_activity_ = time; }

    // For how long no handset has had, or asked for, a channel.
    AirTime quiet_for() const;

private:
    struct State {
        CellSettings initial;
        CellSettings settings;
        bool on = false;
        double level_dbm = 0;
        int open_links = 0;
    };

    void report(int cell, AirTime ramp);

    StationPlan plan_;
    radio::StreamPlan stream_;
    EventLog& log_;
    std::vector<State> cells_;
    std::unique_ptr<Pipeline> pipeline_;
    AirTime last_activity_{};
};

}  // namespace cellbench::station
