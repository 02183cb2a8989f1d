#include "handset/reference/umts/cell_selection.hpp"

#include <algorithm>

namespace cellbench::handset::umts {
namespace {

constexpr AirTime round_time = 640ms;
constexpr AirTime search_period = 1500ms;  // for a listed neighbour that is not heard
constexpr AirTime survey_period = 3s;
constexpr FrameCount most_reading_frames = 130;

// How long what a neighbour broadcast is trusted: to pass the cell over, and to camp on it.
constexpr AirTime trusted_to_skip = 10s;
constexpr AirTime trusted_to_camp = 2s;

ServingCell serving_cell_of(const l3::rrc::SystemInformation& information, int uarfcn) {
    return {.rat = Rat::umts,
            .channel = uarfcn,
            .identity = information.cell_identity,
            .rai = information.rai,
            .supports_gprs = true,
            .network_mode = information.network_mode_one ? NetworkMode::one : NetworkMode::two,
            .att = information.att,
            .t3212 = information.t3212_decihours * 6min,
            .barred_classes = information.barred_classes};
}

}  // namespace

void CellSelection::choose(const CellChoice& choice) {
    choice_ = choice;
    survey_due_ = survey_due_ || (!choice.plmn && transceiver_.time() > last_survey_ + round_time);
    undecided_ = true;
}

void CellSelection::survey() {
    survey_due_ = true;
    wake();
}

void CellSelection::read_again() {
    serving_->read_at.reset();
    undecided_ = true;
}

void CellSelection::run(std::vector<Indication>& indications) {
    if (reading_ && continue_reading()) {
        return;
    }
    if (transceiver_.time() >= next_round_ && transceiver_.now() >= wcdma::search_samples) {
        measure();
    }
    if (!undecided_ || next_round_ == AirTime()) {
        return;
    }
    if (KnownCell* cell = next_to_read()) {
        start_reading(*cell);
    } else if (std::exchange(survey_due_, false)) {
        // The choice that follows from this comes before the next step.
        last_survey_ = transceiver_.time();
        indications.emplace_back(networks());
    } else {
        camp(best(), indications);
        undecided_ = false;
    }
}

void CellSelection::measure() {
    next_round_ = transceiver_.time() + round_time;
    undecided_ = true;
    for (auto cell = cells_.begin(); cell != cells_.end();) {
        const bool there = transceiver_.track(*cell);
        serving_ = !there && serving_ == &*cell ? nullptr : serving_;
        cell = there ? std::next(cell) : cells_.erase(cell);
    }
    const bool served = serving_ != nullptr && suitable(*serving_);
    survey_due_ = survey_due_ || (!served && transceiver_.time() >= last_survey_ + survey_period);
    if (survey_due_ || serving_ == nullptr ||
        (std::ssize(cells_) < serving_->information->neighbour_count && transceiver_.time() >= next_search_)) {
        search();
    }
}

void CellSelection::search() {
    next_search_ = transceiver_.time() + search_period;
    for (const wcdma::FoundCell& found : transceiver_.search()) {
        const auto same = [&](const KnownCell& cell) { return cell.scrambling_code == found.scrambling_code; };
        if (std::none_of(cells_.begin(), cells_.end(), same)) {
            cells_.push_back({Transceiver::start_tracking(found)});
            if (!transceiver_.track(cells_.back())) {
                cells_.pop_back();
            }
        }
    }
}

KnownCell* CellSelection::next_to_read() {
    const KnownCell* chosen = best();
    for (KnownCell& cell : cells_) {
        const bool matters = chosen == nullptr || rank(cell) >= rank(*chosen);
        const AirTime trusted = &cell == chosen ? trusted_to_camp : trusted_to_skip;
        const bool stale = !cell.read_at || (&cell != serving_ && transceiver_.time() > *cell.read_at + trusted);
        if (stale && (matters || &cell == serving_)) {
            return &cell;
        }
    }
    return nullptr;
}

void CellSelection::start_reading(KnownCell& cell) {
    const FrameCount frame = transceiver_.last_frame(cell) + 1;
    reading_ = Reading{&cell, frame, frame + most_reading_frames};
}

// Which frames begin a block is not known beforehand, so each pair is tried. False once the reading is over.
bool CellSelection::continue_reading() {
    KnownCell& cell = *reading_->cell;
    auto& symbols = reading_->symbols;
    const bool there = transceiver_.track(cell);
    std::optional<l3::rrc::SystemInformation> information;
    for (FrameCount& frame = reading_->next_frame; there && frame <= transceiver_.last_frame(cell); ++frame) {
        std::rotate(symbols.begin(), symbols.begin() + wcdma::frame_symbols, symbols.end());
        transceiver_.demodulate(cell, frame * wcdma::frame_chips, pccpch_code_,
                                std::span(symbols).last(wcdma::frame_symbols));
        if (const auto block = bch_.decode(wcdma::bits_of(symbols))) {
            const int sfn = reading_->reader.add(*block);
            cell.sfn_of_frame_0 = static_cast<int>((sfn - (frame - 1)) % wcdma::sfn_period + wcdma::sfn_period);
            information = reading_->reader.information();
        }
    }
    if (there && !information && reading_->next_frame <= reading_->last_frame) {
        return true;
    }
    cell.information = information;
    cell.read_at = transceiver_.time();
    serving_ = !information && serving_ == &cell ? nullptr : serving_;
    reading_.reset();
    return false;
}

bool CellSelection::acceptable(const KnownCell& cell) const {
    const auto& information = cell.information;
    return information && !information->barred && cell.level_dbm > information->least_level_dbm &&
           cell.quality_db > information->least_quality_db;
}

bool CellSelection::suitable(const KnownCell& cell) const {
    return acceptable(cell) && choice_.suits(cell.information->rai.lai);
}

double CellSelection::rank(const KnownCell& cell) const {
    return cell.level_dbm + (&cell == serving_ ? cell.information->hysteresis_db : 0);
}

// On one carrier a UE takes the strongest cell or none: beside a stronger cell that it may not use, it would drown
// that cell's uplink. So in a forbidden area it camps for limited service.
KnownCell* CellSelection::best() {
    KnownCell* found = nullptr;
    for (KnownCell& cell : cells_) {
        if (acceptable(cell) && (found == nullptr || rank(cell) > rank(*found))) {
            found = &cell;
        }
    }
    return found;
}

NetworksFound CellSelection::networks() {
    NetworksFound found;
    if (const KnownCell* cell = best()) {
        found.areas.push_back({cell->information->rai.lai, cell->level_dbm});
    }
    return found;
}

void CellSelection::camp(KnownCell* cell, std::vector<Indication>& indications) {
    serving_ = cell;
    const auto serving =
        cell != nullptr ? std::optional(serving_cell_of(*cell->information, transceiver_.uarfcn())) : std::nullopt;
    if (std::exchange(reported_, serving) != serving) {
        indications.push_back(serving ? Indication(Camped{*serving}) : CoverageLost{});
    }
}

}  // namespace cellbench::handset::umts
