#include "station/umts/connection.hpp"

#include "l3/rrc/contents.hpp"

namespace cellbench::station::umts {
namespace {

namespace rrc = l3::rrc;
using namespace rlcmac::umts;
using Kind = LinkEvent::Kind;

constexpr AirTime setup_patience = 8s;  // N300 + 1 requests, T300 apart
constexpr AirTime security_patience = 5s;
constexpr AirTime release_patience = 1s;
constexpr int most_releases = 3;

// The UE leaves only when its RRC CONNECTION RELEASE COMPLETE has been acknowledged, for which it may poll once more.
constexpr AirTime linger = AmSettings().poll_frames * frame_time + 200ms;

int milliseconds_of(int frames) { return static_cast<int>(frames * frame_time / 1ms); }

std::uint32_t ticket_of(const CellCommand& command) {
    const auto* transfer = std::get_if<SendOnConnection>(&command);
    return transfer != nullptr ? transfer->ticket : 0;
}

}  // namespace

Connection::Connection(const Reporter& reporter, const Message& request, std::uint32_t number, std::uint16_t c_rnti,
                       std::uint32_t fresh)
    : reporter_(reporter),
      request_(request),
      number_(number),
      c_rnti_(c_rnti),
      fresh_(fresh),
      bearers_(Direction::downlink, c_rnti, *this) {
    enter(State::setting_up, setup_patience);
    report(Kind::assigned);
}

bool Connection::answers(const Message& request) const {
    return state_ == State::setting_up && rrc::same_ue(request, request_);
}

Pdu Connection::setup() const {
    constexpr AmSettings am;
    const rrc::AmParameters parameters{am.window, milliseconds_of(am.poll_frames), am.max_transmissions,
                                       milliseconds_of(am.reset_frames), am.max_resets};
    return rrc::encode(rrc::connection_setup(request_, c_rnti_, parameters)).octets;
}

void Connection::enter(State state, AirTime patience) {
    state_ = state;
    frames_left_ = patience / frame_time;
}

void Connection::execute(const CellCommand& command) {
    if (!commands_.push(command)) {
        reporter_.delivery(ticket_of(command), false);
    }
}

void Connection::tick() {
    bearers_.tick();
    if (bearers_.failed()) {
        end();
    } else if (frames_left_ > 0 && --frames_left_ == 0) {
        on_timeout();
    }
    while (state_ == State::connected && !commands_.empty() && start(commands_.front())) {
        commands_.pop();
    }
}

bool Connection::send(int bearer, const Message& message, std::uint32_t ticket) {
    const Pdu octets = integrity_.protect(message, bearer);
    const bool accepted = bearers_.send(bearer, octets, ticket);
    if (accepted) {
        reporter_.message(rrc::Channel::dl_dcch, Direction::downlink, octets);
    }
    return accepted;
}

// False if the command has to wait: on a bearer of higher priority it would overtake what was sent before it.
bool Connection::start(const CellCommand& command) {
    if (const auto* transfer = std::get_if<SendOnConnection>(&command)) {
        Message message = rrc::make(rrc::Channel::dl_dcch, "DOWNLINK DIRECT TRANSFER");
        message.set("domain", rrc::name_of(transfer->domain));
        const bool fits = !transfer->message.empty() &&
                          message.append(message.description().index_of("nas_message"), 0, 0, transfer->message);
        if (!fits || !send(transfer->sapi == sms_sapi ? low_priority_bearer : nas_bearer, message, transfer->ticket)) {
            reporter_.delivery(transfer->ticket, false);
        }
        return true;
    }
    if (!bearers_.all_acknowledged() || bearers_.owes_status()) {
        return false;
    }
    if (const auto* integrity = std::get_if<StartIntegrity>(&command)) {
        start_integrity(*integrity);
    } else {
        send_release();
    }
    return true;
}

// TS 25.331 8.1.12.2.2. The command is itself protected with the key that it brings into use.
void Connection::start_integrity(const StartIntegrity& command) {
    if (key_domain_ == command.domain && !command.new_key) {
        report(Kind::integrity_started);
        return;
    }
    if (key_domain_) {
        start_values_[static_cast<int>(*key_domain_)] = integrity_.next_start();
    }
    const std::uint32_t start = command.new_key ? 0 : start_values_[static_cast<int>(command.domain)];
    Message message = rrc::make(rrc::Channel::dl_dcch, "SECURITY MODE COMMAND");
    message.set("domain", rrc::name_of(command.domain));
    message.set("ciphering_algorithms", ciphering_algorithms_).set("integrity_algorithms", integrity_algorithms_);
    former_integrity_ = integrity_;
    if (integrity_.started()) {
        integrity_.change_key(command.key, start);
        integrity_.write_activation_numbers(message);
    } else {
        integrity_.start(command.key, start, fresh_);
        message.set("fresh", fresh_);
    }
    key_domain_ = command.domain;
    send(rrc_bearer, message);
    enter(State::securing, security_patience);
}

void Connection::send_release() {
    ++releases_sent_;
    send(um_bearer, rrc::make(rrc::Channel::dl_dcch, "RRC CONNECTION RELEASE").set("cause", "normal_event"));
    enter(State::releasing, release_patience);
}

void Connection::on_timeout() {
    if (state_ == State::securing) {
        integrity_ = former_integrity_;
        key_domain_.reset();
        enter(State::connected);
    } else if (state_ == State::releasing && releases_sent_ < most_releases) {
        send_release();
    } else {
        end();
    }
}

// Until the UE has answered a SECURITY MODE COMMAND, all but that answer goes by what held before.
bool Connection::authentic(const Message& message, OctetSpan octets, int bearer) {
    const bool as_before = state_ == State::securing && message.name() != "SECURITY MODE COMPLETE";
    rrc::Integrity& integrity = as_before && bearer == rrc_bearer ? former_integrity_ : integrity_;
    return !(as_before ? former_integrity_ : integrity_).started() || integrity.verify(message, octets, bearer);
}

void Connection::deliver(int bearer, OctetSpan octets) {
    reporter_.message(rrc::Channel::ul_dcch, Direction::uplink, octets);
    const Message message = rrc::decode(octets, rrc::Channel::ul_dcch);
    const std::string_view name = message.name();
    if (!authentic(message, octets, bearer)) {
        // A message that was queued before protection started may be overtaken by SECURITY MODE COMPLETE. It is
        // dropped (TS 25.331 8.5.10), but is no fault of the UE's.
        if (bearer != rrc_bearer && !message.has("mac_i")) {
            return;
        }
        report(Kind::integrity_failed);
        if (state_ == State::securing) {
            enter(State::connected);
        }
    } else if (message.malformed()) {
        return;
    } else if (name == "RRC CONNECTION SETUP COMPLETE" && state_ == State::setting_up) {
        on_setup_complete(message);
    } else if (message.has("nas_message") && state_ != State::released) {
        if (message.has("start")) {
            start_values_[static_cast<int>(rrc::domain_of(message))] = message.word("start");
        }
        reporter_.report(ConnectionUplink{number_, Pdu(message.octets("nas_message"))});
    } else if (name.starts_with("SECURITY MODE") && state_ == State::securing) {
        on_security_mode_complete(message);
    } else if (name == "RRC CONNECTION RELEASE COMPLETE" && state_ == State::releasing) {
        enter(State::released, linger);
    } else if (name == "SIGNALLING CONNECTION RELEASE INDICATION") {
        execute(ReleaseConnection{number_});
    }
}

void Connection::on_setup_complete(const Message& message) {
    for (int i = 0; i < message.count("start"); ++i) {
        start_values_[static_cast<int>(rrc::domain_of(message, i))] = message.word("start", i);
    }
    ciphering_algorithms_ = message.number("ciphering_algorithms");
    integrity_algorithms_ = message.number("integrity_algorithms");
    enter(State::connected);
    report(Kind::connection_opened);
}

void Connection::on_security_mode_complete(const Message& message) {
    const bool complete = message.name() == "SECURITY MODE COMPLETE";
    if (!complete) {
        integrity_ = former_integrity_;
        key_domain_.reset();
    } else if (former_integrity_.started()) {
        integrity_.read_activation_numbers(message);
    }
    enter(State::connected);
    report(complete ? Kind::integrity_started : Kind::integrity_failed);
}

Pdu Connection::release_on_ccch(const Message& release) {
    end();
    return integrity_.protect(release, 0);
}

void Connection::end() {
    if (over()) {
        return;
    }
    bearers_.abandon();
    for (; !commands_.empty(); commands_.pop()) {
        reporter_.delivery(ticket_of(commands_.front()), false);
    }
    report(state_ == State::setting_up ? Kind::assignment_not_taken
           : state_ == State::released ? Kind::connection_closed
                                       : Kind::connection_lost);
    enter(State::over);
}

void Connection::end_if_released() {
    if (state_ == State::released) {
        end();
    }
}

}  // namespace cellbench::station::umts
