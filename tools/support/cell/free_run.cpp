#include "tools/support/cell/free_run.hpp"

#include <chrono>
#include <memory>
#include <thread>

#include "scenarios/engine/verdict.hpp"
#include "scenarios/report/pcap_writer.hpp"
#include "station/core/default_answers.hpp"
#include "tools/support/cell/cell_status.hpp"
#include "tools/support/cell/downlink_recording.hpp"
#include "tools/support/interruption.hpp"

namespace cellbench::tools {
namespace {

class FreeRun {
public:
    explicit FreeRun(const FreeRunRequest& request)
        : request_(request),
          lab_(request.rig, request.pics, request.setup),
          station_(lab_.station()),
          status_(station_, request.json ? stderr : stdout),
          registrar_(station_.core(), {}) {
        if (request.iq_path) {
            recording_.emplace(station_, *request.iq_path, request.duration);
        }
        if (request.pcap_path) {
            pcap_.emplace(*request.pcap_path);
            capturing_.emplace(station_.capture(), [this](const Event& event) { pcap_->write(event); });
        }
    }

    // A radio that is lost ends the run, but not before the files are complete.
    FreeRunResult run() {
        std::optional<std::string> failure;
        switch_cells_on();
        try {
            switch_handset_on();
            lab_.bench().wait(FreeRunRequest::endless, [this] { serve(); });
        } catch (const Ended&) {
        } catch (const RigError& error) {
            failure = error.what();
        }
        Sheet sheet = status_.finish();
        sheet.facts.insert(sheet.facts.begin(), {{"radio", "Radio"}, lab_.radio().description()});
        sheet.notes = lab_.warnings();
        for (const std::string& note : recording_ ? recording_->finish() : std::vector<std::string>{}) {
            sheet.notes.push_back(note);
        }
        if (pcap_) {
            station_.flush_capture();
            pcap_->close();
        }
        return {sheet, failure};
    }

private:
    struct Ended {};

    // Each cell is a location area of its own, so that a handset shows which it has chosen.
    void switch_cells_on() {
        station::CellBank& cells = station_.cells();
        for (int cell = 0; cell < cells.count(); ++cell) {
            station::CellSettings settings = cells.initial_settings(cell);
            settings.rai.lai = {request_.network, static_cast<std::uint16_t>(cell + 1)};
            cells.configure(cell, settings);
            cells.set_level(cell, request_.levels_dbm[cell]);
            cells.switch_cell(cell, true);
        }
        status_.show_cells();
        for (const std::string& warning : lab_.warnings()) {
            warn(warning);
        }
    }

    // The cells stay on the air for a handset that must be switched on by hand.
    void switch_handset_on() {
        if (request_.switch_on && lab_.bench().is_automatic(handset::Action::switch_on)) {
            try {
                lab_.bench().operate({handset::Action::switch_on}, [this] { serve(); });
            } catch (const scenarios::CaseEnd& end) {
                warn(end.reason);
            }
        }
    }

    void serve() {
        registrar_.serve();
        if (recording_) {
            recording_->collect();
        }
        status_.refresh();
        if (interrupted() || station_.now() >= request_.duration) {
            throw Ended{};
        }
        // Virtual time without an end would take a whole core, and fill a disk in minutes.
        if (request_.duration == FreeRunRequest::endless && !request_.rig.real_time()) {
            std::this_thread::sleep_until(started_ + station_.now());
        }
    }

    void warn(const std::string& text) {
        station_.log().publish({station_.now(), Event::no_cell, NoteEvent{text, true}});
    }

    const FreeRunRequest& request_;
    Lab lab_;
    station::Station& station_;
    CellStatus status_;
    station::Registrar registrar_;
    std::optional<DownlinkRecording> recording_;
    std::optional<scenarios::PcapWriter> pcap_;
    std::optional<EventLog::Subscription> capturing_;
    std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace

FreeRunResult run_free(const FreeRunRequest& request) { return std::make_unique<FreeRun>(request)->run(); }

}  // namespace cellbench::tools
