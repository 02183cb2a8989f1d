#include "handset/reference/gsm/gsm_access.hpp"

#include "handset/reference/gsm/idle/cell_selector.hpp"
#include "handset/reference/gsm/rr/radio_resource.hpp"

namespace cellbench::handset::gsm {
namespace {

// Between searches of the band while there is no suitable cell.
constexpr AirTime search_pause = 2s;

// Searches for cells and camps on one (TS 43.022 clause 3), and hands the requests from above to its RR entity.
class GsmAccess final : public AccessStratum {
public:
    GsmAccess(const GsmOptions& options, Random random)
        : options_(options), random_(random), transceiver_(options.band, options.transmit_errors) {}

    void run_frame(radio::Antenna& antenna, SampleCount now) override;
    void power_on() override;
    void power_off() override;
    void choose(const CellChoice& choice) override;
    void search() override { next_search_.start(transceiver_.frame(), 0s); }
    void listen(const Listening& listening) override;
    void connect(const ConnectionRequest& request) override;
    void send_message(OctetSpan message) override;
    void abort_connection() override;
    void send_packet(const PacketPdu& pdu) override;

private:
    void run_search();
    void report_networks();
    bool is_reported(const Lai& area) const { return contains(reported_areas_, area); }
    void follow_serving_cell();
    void select();
    void reselect();
    void move_to(HeardCell& cell);
    void leave_cell();
    void lose_coverage();

    const GsmOptions options_;
    Random random_;
    Transceiver transceiver_;
    const Indicate indicate_ = [this](Indication indication) { indicate(std::move(indication)); };
    CellChoice choice_;
    Listening listening_;

    // These exist while the handset is on, and the last while it is camped.
    std::optional<CellSurvey> survey_;
    std::optional<CellSelector> selector_;
    std::unique_ptr<RadioResource> serving_;

    ServingCell reported_cell_;
    std::vector<Lai> reported_areas_;
    Timer next_search_;
    bool searching_ = false;
    bool band_known_ = false;  // a search has been reported since the handset last had a cell
    bool judgement_due_ = false;
};

void GsmAccess::run_frame(radio::Antenna& antenna, SampleCount now) {
    transceiver_.begin_step(antenna, now);
    if (!survey_) {
        return;
    }
    if (survey_->run()) {
        follow_serving_cell();
        judgement_due_ = true;
    }
    if (serving_) {
        serving_->run();
    }
    if (std::exchange(judgement_due_, false)) {
        serving_ ? reselect() : select();
    }
    // Last, so that the layers above can answer a report before a cell is chosen.
    run_search();
}

void GsmAccess::power_on() {
    power_off();
    survey_.emplace(transceiver_, options_.habits);
    selector_.emplace(*survey_, choice_, listening_);
    search();
}

void GsmAccess::power_off() {
    serving_.reset();
    selector_.reset();
    survey_.reset();
    take_indications();
    searching_ = false;
    band_known_ = false;
}

void GsmAccess::choose(const CellChoice& choice) {
    choice_ = choice;
    judgement_due_ = true;
}

void GsmAccess::listen(const Listening& listening) {
    listening_ = listening;
    if (serving_) {
        serving_->update();
    }
}

void GsmAccess::connect(const ConnectionRequest& request) {
    if (serving_) {
        serving_->connect(request);
    } else {
        indicate(ConnectionReleased{ConnectionReleased::Reason::random_access_failed});
    }
}

void GsmAccess::send_message(OctetSpan message) {
    if (serving_) {
        serving_->send_message(message);
    }
}

void GsmAccess::abort_connection() {
    if (serving_) {
        serving_->abort_connection();
    }
}

void GsmAccess::send_packet(const PacketPdu& pdu) {
    if (serving_) {
        serving_->send_packet(pdu);
    } else {
        indicate(PacketResult{pdu.id, false});
    }
}

void GsmAccess::run_search() {
    if (!searching_ && next_search_.expired(transceiver_.frame())) {
        next_search_.stop();
        survey_->scan();
        searching_ = true;
    }
    if (searching_ && !survey_->identifying()) {
        searching_ = false;
        band_known_ = true;
        judgement_due_ = true;
        report_networks();
    }
}

void GsmAccess::report_networks() {
    NetworksFound found;
    for (const auto& [arfcn, cell] : survey_->cells()) {
        if (is_acceptable(cell)) {
            found.areas.push_back({cell.information().cell.rai.lai, cell.level_dbm()});
        }
    }
    std::stable_sort(found.areas.begin(), found.areas.end(),
                     [](const auto& a, const auto& b) { return a.level_dbm > b.level_dbm; });
    reported_areas_.clear();
    std::erase_if(found.areas, [&](const NetworksFound::Area& area) {
        const bool repeated = is_reported(area.lai);
        reported_areas_.push_back(area.lai);
        return repeated;
    });
    indicate(found);
}

void GsmAccess::follow_serving_cell() {
    if (!serving_) {
        return;
    }
    serving_->update();
    if (const ServingCell& cell = serving_->cell().information().cell; cell != reported_cell_) {
        reported_cell_ = cell;
        indicate(Camped{cell});
    }
}

void GsmAccess::select() {
    if (!band_known_) {
        return;
    }
    HeardCell* suitable = selector_->best_suitable();
    HeardCell* cell = suitable != nullptr ? suitable : selector_->best_acceptable();
    if (cell != nullptr && suitable == nullptr && !is_reported(cell->information().cell.rai.lai)) {
        // A fade hid it from the search. The layers above may want its network, which beats limited service.
        report_networks();
        judgement_due_ = true;
    } else if (cell != nullptr) {
        move_to(*cell);
    }
    if (!serving_ && !searching_ && !next_search_.started()) {
        next_search_.start(transceiver_.frame(), search_pause);
    }
}

void GsmAccess::reselect() {
    const FrameCount now = transceiver_.frame();
    const HeardCell& serving = serving_->cell();
    const bool must_leave = selector_->must_leave(serving, now) || serving_->signalling_failed();
    HeardCell* better = selector_->better_cell(serving, now);
    if (!is_suitable(serving, choice_)) {
        if (!searching_ && !next_search_.started()) {
            next_search_.start(now, search_pause);
        }
        HeardCell* suitable = selector_->best_suitable();
        better = serving_->has_packet_work() ? nullptr : suitable != nullptr ? suitable : better;
    }
    if (must_leave && !serving_->in_dedicated_mode()) {
        HeardCell* suitable = selector_->best_suitable();
        suitable != nullptr ? move_to(*suitable) : lose_coverage();
    } else if (better != nullptr && !serving_->has_connection()) {
        move_to(*better);
    }
}

// The handset reads a cell's system information afresh before it camps there (TS 45.008 6.6.1), and the end of that
// reading brings it back here.
void GsmAccess::move_to(HeardCell& cell) {
    if (cell.reading() || !cell.fresh()) {
        cell.refresh();
        return;
    }
    reported_cell_ = cell.information().cell;
    indicate(Camped{reported_cell_});
    selector_->note_camping(transceiver_.frame(), serving_ != nullptr);
    leave_cell();
    cell.set_serving(true);
    serving_ = std::make_unique<RadioResource>(Camp{cell, *survey_, options_, listening_, random_, indicate_});
    judgement_due_ = true;
}

void GsmAccess::leave_cell() {
    if (!serving_) {
        return;
    }
    HeardCell& cell = serving_->cell();
    const bool failed = serving_->signalling_failed();
    serving_->give_up();
    serving_.reset();
    cell.set_serving(false);
    if (failed) {
        cell.forget();
    }
}

void GsmAccess::lose_coverage() {
    indicate(CoverageLost{});
    leave_cell();
    band_known_ = false;
    searching_ = false;
    search();
}

}  // namespace

std::unique_ptr<AccessStratum> make_gsm_access(const GsmOptions& options, Random random) {
    return std::make_unique<GsmAccess>(options, random);
}

}  // namespace cellbench::handset::gsm
