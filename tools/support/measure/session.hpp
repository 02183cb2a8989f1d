#pragma once

#include <functional>
#include <optional>
#include <string>

#include "phy/measure/burst_finder.hpp"
#include "phy/measure/transmitter_analyser.hpp"
#include "scenarios/engine/bench.hpp"
#include "scenarios/engine/pics.hpp"
#include "station/core/default_answers.hpp"
#include "station/pipeline/pipeline.hpp"

namespace cellbench::tools::measure {

// The handset did not do what a measurement needs of it.
struct Obstacle {
    std::string reason;
};

// A handset that is registered on one cell, and the means to keep it transmitting and to hear its bursts.
class Session {
public:
    static constexpr int cell = 0;
    static constexpr int other_cell = 1;
    static constexpr double serving_dbm = station::named_levels(Rat::gsm).serving;

    // An order waits for a SACCH block, and the handset obeys from its next reporting period: 471 ms each.
    static constexpr AirTime advance_settling = 1500ms;

    using BurstSink = std::function<void(const phy::BurstMeasurement&)>;

    // `round_trip_symbols` is the known delay of the path to the handset and back.
    Session(scenarios::Bench& bench, const scenarios::Pics& pics, double round_trip_symbols);

    station::Station& station() { return bench_.station(); }
    station::CellBank& cells() { return bench_.cells(); }
    AirTime now() const { return bench_.now(); }
    AirTime patience() const { return pics_.cell_selection_time + pics_.response_time; }

    // When a command that is given now shows on the air.
    AirTime on_air() { return now() + cells().pipeline().latency(); }

    // A handset in mode C has none.
    static bool has_circuits(const scenarios::Pics& pics) { return pics.has_mode('A') || pics.has_mode('B'); }
    bool has_circuits() const { return has_circuits(pics_); }

    bool wait_until(const std::function<bool()>& done, AirTime longest);
    void wait(AirTime time);

    // Clears what the handset remembers, and starts the cell.
    void prepare();

    // Those that need the handset's part throw Obstacle.
    void switch_on_and_register();
    void switch_off();
    void change_cell(int from, int to);

    // Has the handset make one access, and waits until it is idle again.
    void page();
    int unanswered_pages() const { return unanswered_pages_; }

    // On a signalling channel, or without circuits by making it acknowledge downlink blocks.
    void keep_transmitting();

    // On the signalling channel. The cell cannot read the handset while the advance is far from the natural one, and
    // the handset leaves after 10 s without a message (T3240): call renew_connection() in time.
    void order_advance(int advance);
    void renew_connection();

    // Keeps the downlink busy with frames that the handset's LLC throws away.
    void start_traffic() { traffic_ = true; }

    void impair(const station::Impairment& impairment) { cells().pipeline().impair(cell, impairment); }

    // Bursts of this kind that are sent from now on are measured and go to the sink, for as long as this lives.
    class Listening {
    public:
        Listening(Session& session, phy::BurstKind kind, phy::TransmitterAnalyser& analyser, BurstSink sink);
        ~Listening();
        Listening(const Listening&) = delete;
        Listening& operator=(const Listening&) = delete;

        void take(const station::IqChunk& chunk);
        int unreadable_bursts() const { return unreadable_bursts_; }

    private:
        void note(const phy::FoundBurst& burst);

        Session& session_;
        phy::BurstKind kind_;
        phy::TransmitterAnalyser& analyser_;
        BurstSink sink_;
        AirTime since_;
        phy::BurstFinder finder_;
        int unreadable_bursts_ = 0;
    };

    // Undoes all of the above, and waits until the handset is idle.
    void rest();

private:
    void serve();
    void settle();
    void connect();
    void serve_connection();
    void feed_downlink();
    void note(const Event& event);
    int natural_advance() const;

    scenarios::Bench& bench_;
    const scenarios::Pics& pics_;
    double round_trip_symbols_;
    scenarios::Bench::Serve serve_ = [this] { serve(); };
    std::optional<station::Registrar> registrar_;
    Listening* listening_ = nullptr;

    bool holding_connection_ = false;
    AirTime next_enquiry_ = AirTime::max();
    std::optional<int> held_advance_;
    int assigned_advance_ = 0;
    bool traffic_ = false;
    AirTime next_frame_due_{};
    int accesses_ = 0;
    int unanswered_pages_ = 0;
    std::optional<int> updated_on_;
    EventLog::Subscription log_;
};

}  // namespace cellbench::tools::measure
