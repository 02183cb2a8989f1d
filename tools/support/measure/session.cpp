#include "tools/support/measure/session.hpp"

#include <algorithm>

#include "l3/codec.hpp"
#include "scenarios/engine/preamble.hpp"
#include "tools/support/measure/transmitter.hpp"

namespace cellbench::tools::measure {
namespace {

using handset::Action;
using scenarios::back_in_idle_mode;

constexpr int page_tries = 3;
constexpr AirTime page_answer_time = 8s;
constexpr AirTime enquiry_interval = 4s;

// A UI frame for a reserved SAPI, which a handset discards.
Pdu filler_frame() {
    constexpr std::size_t octets = 1500;
    constexpr std::uint8_t header[] = {0x4f, 0xc0, 0x01};
    Pdu frame(header);
    frame.resize(octets, 0x2b);
    return frame;
}

}  // namespace

Session::Session(scenarios::Bench& bench, const scenarios::Pics& pics, double round_trip_symbols)
    : bench_(bench),
      pics_(pics),
      round_trip_symbols_(round_trip_symbols),
      registrar_(std::in_place, bench.core(), station::Registrar::Policy{}),
      log_(bench.station().log(), [this](const Event& event) { note(event); }) {}

bool Session::wait_until(const std::function<bool()>& done, AirTime longest) {
    return bench_.wait_until(done, longest, serve_);
}

void Session::wait(AirTime time) { bench_.wait(time, serve_); }

void Session::settle() { bench_.settle(back_in_idle_mode, serve_); }

void Session::prepare() {
    constexpr int lowest_access_level_dbm = -110;
    scenarios::run_postamble(bench_, pics_);
    if (has_circuits() && pics_.has_mode('C')) {
        bench_.operate({Action::set_mode, pics_.has_mode('B') ? "B" : "A"}, serve_);
    }
    for (int each = 0; each < cells().count(); ++each) {
        station::CellSettings settings = cells().initial_settings(each);
        settings.rai.rac = static_cast<std::uint8_t>(settings.rai.rac + each);
        settings.least_access_level_dbm = lowest_access_level_dbm;
        cells().configure(each, settings);
    }
    cells().set_level(cell, serving_dbm);
    cells().switch_cell(cell, true);
}

void Session::switch_on_and_register() {
    registrar_.emplace(bench_.core(), station::Registrar::Policy{});
    bench_.operate({Action::switch_on}, serve_);
    if (has_circuits() && !wait_until([&] { return registrar_->cs_settled(); }, patience())) {
        throw Obstacle{"the handset did not update its location; check the level, the band and the IMSI in the PICS"};
    }
    if (!pics_.has("auto_attach")) {
        bench_.operate({Action::attach}, serve_);
    }
    if (!wait_until([&] { return registrar_->ps_settled(); }, patience())) {
        throw Obstacle{"the handset did not attach; check the level, the band and the IMSI in the PICS"};
    }
    settle();
}

void Session::switch_off() {
    bench_.operate({Action::switch_off}, serve_);
    wait(back_in_idle_mode);
    settle();
}

void Session::change_cell(int from, int to) {
    constexpr double weaker_db = 20;
    cells().set_level(to, serving_dbm);
    cells().switch_cell(to, true);
    cells().set_level(from, serving_dbm - weaker_db);
    updated_on_.reset();
    if (!wait_until([&] { return updated_on_ == to; }, patience())) {
        throw Obstacle{"the handset did not move to a cell that was 20 dB stronger"};
    }
    settle();
}

void Session::connect() {
    holding_connection_ = true;
    for (int attempt = 0; attempt < page_tries; ++attempt) {
        bench_.core().page({cell, MobileIdentity::of_tmsi(registrar_->policy().tmsi.value_or(0)), Domain::cs});
        if (wait_until([&] { return bench_.core().connected(); }, page_answer_time)) {
            return;
        }
        ++unanswered_pages_;
    }
    throw Obstacle{"the handset does not answer pages for a connection"};
}

void Session::page() {
    if (has_circuits()) {
        connect();
        rest();
        return;
    }
    // Only a handset in STANDBY state has to answer.
    wait_until([&] { return bench_.core().packet().standby(now() - back_in_idle_mode); }, patience());
    const int before = accesses_;
    for (int attempt = 0; attempt < page_tries; ++attempt) {
        bench_.core().page({cell, MobileIdentity::of_tmsi(registrar_->policy().p_tmsi.value_or(0)), Domain::ps});
        if (wait_until([&] { return accesses_ > before; }, page_answer_time)) {
            settle();
            return;
        }
        ++unanswered_pages_;
    }
    throw Obstacle{"the handset does not answer pages for packet transfer"};
}

// The advance is held, or the cell would correct the very timing error that is to be measured.
void Session::keep_transmitting() {
    if (has_circuits()) {
        connect();
        renew_connection();
    } else {
        start_traffic();
        wait(advance_settling);
    }
}

void Session::order_advance(int advance) {
    next_enquiry_ = AirTime::max();
    cells().submit(cell, station::HoldTimingAdvance{advance});
    held_advance_ = advance;
    wait(advance_settling);
}

void Session::renew_connection() {
    constexpr AirTime enquiry_time = 750ms;
    order_advance(natural_advance());
    next_enquiry_ = now();
    wait(enquiry_time);
}

int Session::natural_advance() const { return std::min(static_cast<int>(std::lround(round_trip_symbols_)), 63); }

void Session::rest() {
    traffic_ = false;
    impair({});
    if (cells().level_dbm(cell) != serving_dbm) {
        cells().set_level(cell, serving_dbm);
    }
    if (cells().count() > other_cell && cells().is_on(other_cell)) {
        cells().switch_cell(other_cell, false);
    }
    if (held_advance_.value_or(natural_advance()) != natural_advance()) {
        order_advance(natural_advance());
    }
    held_advance_.reset();
    cells().submit(cell, station::HoldTimingAdvance{});
    next_enquiry_ = AirTime::max();
    holding_connection_ = false;
    bench_.core().release();
    settle();
}

void Session::serve() {
    while (const station::IqChunk* chunk = cells().pipeline().poll_samples()) {
        if (listening_ != nullptr) {
            listening_->take(*chunk);
        }
    }
    if (traffic_ && now() >= next_frame_due_) {
        feed_downlink();
    }
    if (holding_connection_) {
        serve_connection();
    } else {
        registrar_->serve();
    }
}

void Session::serve_connection() {
    station::CoreNetwork& core = bench_.core();
    while (const std::optional<station::Arrival> arrival = core.take_arrival()) {
        if (!arrival->is("PAGING RESPONSE")) {
            station::answer_background_traffic(core, *arrival);
        }
    }
    if (core.connection_held() && now() >= next_enquiry_) {
        core.send(l3::downlink("MM IDENTITY REQUEST").set("identity_type", "tmsi"), cell, true);
        next_enquiry_ = now() + enquiry_interval;
    }
}

// The next frame follows when a transfer has ended, or when the cell must have given this one up.
void Session::feed_downlink() {
    constexpr AirTime page_interval = 3s;
    constexpr AirTime frame_lifetime = 13s;
    const station::PacketContext& packet = bench_.core().packet();
    const std::optional<Tmsi> p_tmsi = packet.p_tmsi();
    if (packet.standby(now()) && p_tmsi) {
        bench_.core().page({cell, MobileIdentity::of_tmsi(*p_tmsi), Domain::ps});
        next_frame_due_ = now() + page_interval;
    } else if (const std::optional<Tlli> tlli = packet.tlli()) {
        cells().submit(cell, station::SendLlc{0, *tlli, packet.other_tlli(), packet.paging(), filler_frame()});
        next_frame_due_ = now() + frame_lifetime;
    }
}

void Session::note(const Event& event) {
    const auto* access = std::get_if<AccessEvent>(&event.what);
    const auto* link = std::get_if<LinkEvent>(&event.what);
    const auto* message = std::get_if<MessageEvent>(&event.what);
    if (access != nullptr) {
        ++accesses_;
        assigned_advance_ = access->timing_advance;
    } else if (link != nullptr && link->kind == LinkEvent::Kind::transfer_ended) {
        next_frame_due_ = link->direction == Direction::downlink ? AirTime() : next_frame_due_;
    } else if (message != nullptr && message->name == "ROUTING AREA UPDATE COMPLETE") {
        updated_on_ = event.cell;
    }
}

Session::Listening::Listening(Session& session, phy::BurstKind kind, phy::TransmitterAnalyser& analyser, BurstSink sink)
    : session_(session),
      kind_(kind),
      analyser_(analyser),
      sink_(std::move(sink)),
      since_(session.now()),
      finder_(gsm_sample_rate, [this](const phy::FoundBurst& burst) { note(burst); }) {
    session_.listening_ = this;
    session_.cells().pipeline().tap(station::Tap::uplink, 1U << cell);
}

Session::Listening::~Listening() {
    session_.cells().pipeline().tap(station::Tap::uplink, 0);
    session_.listening_ = nullptr;
}

void Session::Listening::take(const station::IqChunk& chunk) {
    finder_.push(chunk.start, std::span(chunk.samples).first(chunk.size));
}

void Session::Listening::note(const phy::FoundBurst& burst) {
    const bool normal = burst.kind == phy::BurstKind::normal;
    const int tsc = session_.cells().settings(cell).bsic % phy::training_sequence_count;
    if (burst.kind != kind_ || burst.time_s < seconds_of(since_) || (normal && burst.tsc != tsc)) {
        return;
    }
    std::optional<phy::BurstMeasurement> measured = analyser_.measure(burst);
    if (!measured) {
        ++unreadable_bursts_;
        return;
    }
    const double due_s = phy::first_bit_centre / gsm_sample_rate + session_.round_trip_symbols_ / gsm_symbol_rate;
    const int advance = normal ? session_.held_advance_.value_or(session_.assigned_advance_) : 0;
    measured->timing_error_symbols = static_cast<float>(timing_error_symbols(measured->time_s, due_s, advance));
    sink_(*measured);
}

}  // namespace cellbench::tools::measure
