#include "station/core/core_network.hpp"

#include <utility>

#include "l3/codec.hpp"

namespace cellbench::station {
namespace {

using Who = Gatekeeper::Finding::Who;
using rlcmac::LlcFrame;

constexpr std::size_t most_waiting_arrivals = 256;

// Longer than T3126 and T3164: accesses further apart belong to separate attempts.
constexpr AirTime longest_access_gap = 7s;

}  // namespace

Message completed(Message message, const Rai& rai, Authenticator& authenticator) {
    const auto lacks = [&](std::string_view field) {
        const FieldInfo* info = message.description().find(field);
        return info != nullptr && info->mandatory && !message.has(field);
    };
    if (lacks("rai")) {
        message.set("rai", rai);
    }
    if (lacks("lai")) {
        message.set("lai", rai.lai);
    }
    if (lacks("periodic_timer")) {
        message.set_timer("periodic_timer", std::nullopt);
    }
    authenticator.complete(message);
    return message;
}

CoreNetwork::CoreNetwork(CellBank& cells, const Subscriber& subscriber, EventLog& log,
                         std::function<void()> on_stranger)
    : cells_(cells),
      subscriber_(subscriber),
      log_(log),
      on_stranger_(std::move(on_stranger)),
      packet_(subscriber.imsi),
      outbox_(cells, packet_, log),
      gatekeeper_(subscriber.imsi, [&cells](int cell, const CellCommand& command) { cells.submit(cell, command); }),
      authenticator_(subscriber.credentials, cells.plan().seed) {}

void CoreNetwork::handle(const CellEvent& event) {
    std::visit(Overloaded{
                   [&](const AccessEvent& access) {
                       if (!first_access_ || event.time - last_access_ > longest_access_gap) {
                           first_access_ = event.time;
                       }
                       last_access_ = event.time;
                       deliver({.kind = Arrival::Kind::access,
                                .time = event.time,
                                .first_access = event.time,
                                .cell = event.cell,
                                .domain = access.domain,
                                .rat = cells_.plan().rat,
                                .access = access});
                   },
                   [&](const LinkEvent& link) { on_link(event, link); },
                   [&](const ConnectionUplink& uplink) { on_connection_uplink(event, uplink); },
                   [&](const LlcUplink& uplink) { on_llc_uplink(event, uplink); },
                   [&](const Delivery& delivery) { outbox_.note_delivery(delivery, event.time); },
                   [](const auto&) {},
               },
               event.what);
}

std::optional<Arrival> CoreNetwork::take_arrival() {
    if (arrivals_.empty()) {
        return std::nullopt;
    }
    Arrival arrival = std::move(arrivals_.front());
    arrivals_.pop_front();
    return arrival;
}

void CoreNetwork::log_arrival(const Arrival& arrival, bool unasked) {
    if (arrival.kind == Arrival::Kind::message && !arrival.resumed) {
        log_.publish({arrival.time, arrival.cell, message_event(arrival.message, arrival.octets, unasked)});
    } else if (arrival.kind == Arrival::Kind::llc_frame) {
        const MessageEvent frame{Direction::uplink,
                                 "UPLINK RLC DATA BLOCK",
                                 arrival.octets,
                                 {{"llc", std::string(name_of(arrival.llc))}},
                                 unasked};
        log_.publish({arrival.time, arrival.cell, frame});
    }
}

Message CoreNetwork::completed(const Message& message, int cell) {
    return station::completed(message, cells_.settings(cell).rai, authenticator_);
}

Ticket CoreNetwork::send(const Message& message, int cell, bool unasked) {
    return send_by(domain_of(message.protocol()) == Domain::ps && cells_.plan().rat == Rat::gsm, message, cell,
                   unasked);
}

Ticket CoreNetwork::answer(const Arrival& arrival, const Message& message) {
    return send_by(arrival.tlli.has_value(), completed(message, arrival.cell), arrival.cell, true);
}

Ticket CoreNetwork::send_by(bool llc, const Message& message, int cell, bool unasked) {
    for (const std::string_view field : {"p_tmsi", "ms_identity", "identity"}) {
        if (message.has(field) && message.identity(field).kind == MobileIdentity::Kind::tmsi) {
            gatekeeper_.learn(message.identity(field).tmsi);
        }
    }
    if (message.has("autn")) {
        security_of(domain_of(message.protocol())).challenge = message;
    }
    const Ticket ticket =
        llc ? outbox_.send_by_llc(cell, message, unasked) : outbox_.send_on(connection_, message, unasked);
    if (message.protocol() == Protocol::gmm) {
        packet_.note_sent(message);
    }
    return ticket;
}

void CoreNetwork::release(std::optional<bool> gprs_resumption) {
    if (!connection_held()) {
        return;
    }
    released_ = connection_;
    MessageEvent event{.name = cells_.plan().rat == Rat::gsm ? "CHANNEL RELEASE" : "RRC CONNECTION RELEASE"};
    log_.publish({cells_.now(), connection_->cell, event});
    cells_.submit(connection_->cell, ReleaseConnection{connection_->number, gprs_resumption});
}

void CoreNetwork::start_integrity(Domain domain) {
    if (connection_) {
        const Authenticator::IntegrityKey key = authenticator_.take_integrity_key(domain);
        cells_.submit(connection_->cell, StartIntegrity{connection_->number, domain, key.key, key.fresh});
        security_of(domain).protected_connection = connection_;
    }
}

bool CoreNetwork::secure_first(const Arrival& request) {
    DomainSecurity& security = security_of(request.domain);
    if (request.rat != Rat::umts || request.resumed || security.protected_connection == connection_) {
        return false;
    }
    security.waiting_request = request;
    answer(request, l3::downlink(request.domain == Domain::cs ? "AUTHENTICATION REQUEST"
                                                              : "AUTHENTICATION AND CIPHERING REQUEST"));
    return true;
}

// Puts the waiting request in the place of the answer to its challenge. False if nothing is left to deliver.
bool CoreNetwork::resume_secured(Arrival& answer) {
    std::optional<Arrival>& request = security_of(answer.domain).waiting_request;
    if (!request || request->cell != answer.cell || request->connection != answer.connection ||
        !answer.message.name().ends_with("RESPONSE")) {
        return true;
    }
    log_arrival(answer, true);
    const bool authentic = answer.authentic.value_or(false);
    answer = *std::exchange(request, std::nullopt);
    answer.resumed = true;
    if (authentic) {
        start_integrity(answer.domain);
    } else {
        log_.publish(
            {cells_.now(), answer.cell,
             NoteEvent{"the USIM failed its authentication: check the key and the algorithm in the PICS", true}});
        release();
    }
    return authentic;
}

void CoreNetwork::challenge_again(const Arrival& failure) {
    if (std::optional<Message> challenge = security_of(failure.domain).challenge) {
        challenge->erase("rand");
        challenge->erase("autn");
        answer(failure, *challenge);
    }
}

void CoreNetwork::end_packet_signalling() {
    if (cells_.plan().rat == Rat::umts) {
        release();
    }
}

void CoreNetwork::note_restart() {
    outbox_.give_up();
    packet_.note_restart();
}

Arrival CoreNetwork::arrival_at(const CellEvent& event) {
    Arrival arrival{.time = event.time, .link_started = link_started_, .cell = event.cell, .rat = cells_.plan().rat};
    const bool accessed = first_access_ && event.time - last_access_ <= longest_access_gap;
    arrival.first_access = accessed ? *first_access_ : event.time;
    first_access_.reset();
    return arrival;
}

void CoreNetwork::on_link(const CellEvent& event, const LinkEvent& link) {
    using enum LinkEvent::Kind;
    if (link.kind == connection_opened || (link.kind == transfer_started && link.direction == Direction::uplink)) {
        link_started_ = event.time;
    }
    if ((link.kind == connection_closed || link.kind == connection_lost) &&
        connection_ == Connection{event.cell, link.link}) {
        connection_.reset();
    }
}

void CoreNetwork::on_connection_uplink(const CellEvent& event, const ConnectionUplink& uplink) {
    Arrival arrival = arrival_at(event);
    arrival.connection = uplink.connection;
    arrival.octets.assign(uplink.message.begin(), uplink.message.end());
    arrival.message = l3::decode(arrival.octets, Direction::uplink);
    arrival.domain = domain_of(arrival.message.protocol());

    const Connection connection{event.cell, uplink.connection};
    arrival.opens_connection = connection_ != connection;
    const Gatekeeper::Finding finding = screen(arrival, connection_ == connection);
    if (finding.who == Who::test_handset) {
        connection_ = connection;
        deliver(finding.first_message.value_or(arrival));
    }
}

void CoreNetwork::on_llc_uplink(const CellEvent& event, const LlcUplink& uplink) {
    const std::optional<LlcFrame> frame = rlcmac::decode_llc(uplink.frame, Direction::uplink);
    if (!frame) {
        log_.publish({event.time, event.cell, NoteEvent{"an invalid LLC frame was dropped"}});
        return;
    }
    Arrival arrival = arrival_at(event);
    arrival.domain = Domain::ps;
    arrival.tlli = uplink.tlli;
    arrival.tlli_presumed = uplink.tlli_presumed;
    arrival.llc = frame->kind;
    arrival.octets = frame->payload;
    const bool signalling = frame->kind == LlcFrame::Kind::ui && !frame->encrypted && frame->payload.size() >= 2 &&
                            (frame->sapi == rlcmac::llc_sapi_gmm || frame->sapi == rlcmac::llc_sapi_sms);
    arrival.kind = signalling ? Arrival::Kind::message : Arrival::Kind::llc_frame;
    if (signalling) {
        arrival.message = l3::decode(frame->payload, Direction::uplink);
    }

    const Gatekeeper::Finding finding = screen(arrival, packet_.owns(uplink.tlli));
    if (finding.who != Who::test_handset) {
        return;
    }
    const CellSettings& cell = cells_.settings(event.cell);
    log_.publish({event.time, event.cell,
                  LlcEvent{Direction::uplink, cell.band, cell.arfcn, uplink.frame_number, uplink.tlli,
                           Octets(uplink.frame.begin(), uplink.frame.end())}});
    if (finding.link) {
        packet_.link() = *finding.link;
    }
    if (packet_.accept(arrival, *frame)) {
        deliver(finding.first_message.value_or(arrival));
        answer_unnumbered(event.cell, *frame);
        outbox_.advance();
    }
}

// Whatever the handset proposes by XID is agreed. Acknowledged mode is refused (TS 44.064 8.5.1.2, 8.5.2.2).
void CoreNetwork::answer_unnumbered(int cell, const LlcFrame& command) {
    LlcFrame response = command;
    response.command = false;
    if (command.kind == LlcFrame::Kind::sabm || command.kind == LlcFrame::Kind::disc) {
        response.kind = LlcFrame::Kind::dm;
        response.payload.clear();
    } else if (command.kind != LlcFrame::Kind::xid || !rlcmac::decode_xid(command.payload)) {
        return;
    }
    if (command.command) {
        outbox_.send_frame(cell, response);
    }
}

Gatekeeper::Finding CoreNetwork::screen(const Arrival& arrival, bool link_known) {
    Gatekeeper::Finding finding = gatekeeper_.screen(arrival, link_known);
    if (finding.who == Who::stranger) {
        on_stranger_();
    }
    return finding;
}

void CoreNetwork::deliver(Arrival arrival) {
    if (arrival.kind == Arrival::Kind::message) {
        arrival.authentic = authenticator_.judge(arrival.message);
    }
    if (arrival.authentic.has_value() && !resume_secured(arrival)) {
        return;
    }
    if (arrival.kind != Arrival::Kind::access && arrival.domain == Domain::ps) {
        packet_.note_received(arrival);
    }
    if (arrivals_.size() == most_waiting_arrivals) {
        arrivals_.pop_front();
    }
    arrivals_.push_back(std::move(arrival));
}

}  // namespace cellbench::station
