#include "handset/reference/gsm/idle/cell_selector.hpp"

namespace cellbench::handset::gsm {
namespace {

constexpr AirTime persistence = 5s;

// What keeps a handset from going back and forth (TS 45.008 6.6.2).
constexpr AirTime settling_time = 15s;
constexpr double settling_hysteresis_db = 5;

// Keeps a timer running for as long as a condition holds, and says whether that has been long enough.
bool persists(bool condition, Timer& timer, FrameCount now) {
    if (!condition) {
        timer.stop();
    } else if (!timer.started()) {
        timer.start(now, persistence);
    }
    return timer.expired(now);
}

}  // namespace

double c1(const HeardCell& cell) {
    const SelectionParameters& selection = cell.information().selection;
    return cell.level_dbm() - selection.least_level_dbm - selection.power_shortfall_db;
}

double c2(const HeardCell& cell) {
    const SelectionParameters& selection = cell.information().selection;
    const bool penalised = !cell.serving() && cell.heard_for() < selection.penalty_time;
    return c1(cell) + selection.offset_db - (penalised ? selection.temporary_offset_db : 0);
}

bool is_acceptable(const HeardCell& cell) {
    return cell.identified() && cell.silences() == 0 && !cell.information().selection.barred && c1(cell) > 0;
}

bool is_suitable(const HeardCell& cell, const CellChoice& choice) {
    return choice.suits(cell.information().cell.rai.lai);
}

template <typename Filter>
HeardCell* CellSelector::best(const Filter& filter) const {
    HeardCell* found = nullptr;
    for (auto& entry : survey_.cells()) {
        HeardCell& cell = entry.second;
        if (!cell.serving() && is_acceptable(cell) && filter(cell) && (found == nullptr || c2(cell) > c2(*found))) {
            found = &cell;
        }
    }
    return found;
}

HeardCell* CellSelector::best_suitable() const {
    return best([&](const HeardCell& cell) { return is_suitable(cell, choice_); });
}

HeardCell* CellSelector::best_acceptable() const {
    return best([](const HeardCell&) { return true; });
}

bool CellSelector::must_leave(const HeardCell& serving, FrameCount now) {
    return persists(c1(serving) < 0, path_loss_, now) || serving.information().selection.barred;
}

HeardCell* CellSelector::better_cell(const HeardCell& serving, FrameCount now) {
    std::erase_if(leads_, [&](const auto& lead) { return !survey_.cells().contains(lead.first); });
    for (const auto& [arfcn, cell] : survey_.cells()) {
        persists(is_candidate(cell, serving) && c2(cell) > c2(serving) + hysteresis_db(cell, serving, now),
                 leads_[arfcn], now);
    }
    return best([&](const HeardCell& cell) { return leads_[cell.arfcn()].expired(now); });
}

void CellSelector::note_camping(FrameCount now, bool reselection) {
    path_loss_.stop();
    leads_.clear();
    recent_reselection_.start(now, reselection ? settling_time : 0s);
}

// In limited service any cell will do; otherwise it must be a suitable one that the serving cell names.
bool CellSelector::is_candidate(const HeardCell& cell, const HeardCell& serving) const {
    return !cell.serving() && is_acceptable(cell) &&
           (!is_suitable(serving, choice_) ||
            (is_suitable(cell, choice_) && contains(serving.information().neighbours, cell.arfcn())));
}

double CellSelector::hysteresis_db(const HeardCell& cell, const HeardCell& serving, FrameCount now) const {
    const Rai& here = serving.information().cell.rai;
    const Rai& there = cell.information().cell.rai;
    const bool needs_update =
        here.lai != there.lai || (listening_.gprs_attached && (listening_.ready || here != there));
    return (needs_update && is_suitable(serving, choice_) ? serving.information().selection.hysteresis_db : 0) +
           (recent_reselection_.running(now) ? settling_hysteresis_db : 0);
}

}  // namespace cellbench::handset::gsm
