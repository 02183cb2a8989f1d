#include "station/core/outbox.hpp"

#include <utility>

#include "common/message/fields.hpp"
#include "l3/codec.hpp"

namespace cellbench::station {
namespace {

using State = Progress::State;

constexpr std::size_t remembered_tickets = 64;
constexpr int llc_tries = 3;
constexpr int standby_pages = 5;
constexpr AirTime t3313 = 3s;

std::string page_name(const CellSettings& cell) {
    if (cell.rat == Rat::umts) {
        return "PAGING TYPE 1";
    }
    return cell.combination == ChannelCombination::pbcch ? "PACKET PAGING REQUEST" : "PAGING REQUEST";
}

}  // namespace

MessageEvent message_event(const Message& message, OctetSpan octets, bool unasked) {
    MessageEvent event{message.direction(), std::string(message.name()), {octets.begin(), octets.end()}, {}, unasked};
    for (FieldText& field : field_texts(message)) {
        event.fields.emplace_back(std::move(field.name), std::move(field.value));
    }
    return event;
}

Ticket Outbox::send_on(const std::optional<Connection>& connection, const Message& message, bool unasked) {
    if (!connection) {
        return add({{State::undelivered, cells_.now()}});
    }
    const Pdu octets = l3::encode(message);
    const Ticket ticket = add({.message = message});
    log(connection->cell, message, octets, unasked);
    const std::uint8_t sapi = message.protocol() == Protocol::sms ? sms_sapi : 0;
    cells_.submit(connection->cell,
                  SendOnConnection{ticket, connection->number, domain_of(message.protocol()), sapi, octets});
    return ticket;
}

Ticket Outbox::send_by_llc(int cell, const Message& message, bool unasked) {
    if (!packet_.tlli()) {
        return add({{State::undelivered, cells_.now()}});
    }
    const Ticket ticket = add({.cell = cell, .message = message, .tries_left = llc_tries, .pages_left = standby_pages});
    const Pdu octets = l3::encode(message);
    const std::uint8_t sapi = message.protocol() == Protocol::sms ? rlcmac::llc_sapi_sms : rlcmac::llc_sapi_gmm;
    Item& item = items_.at(ticket);
    item.frame = packet_.link().send(sapi, octets);
    log(cell, message, octets, unasked);
    await_ready(ticket, item);
    return ticket;
}

void Outbox::send_frame(int cell, const rlcmac::LlcFrame& frame) {
    const Octets octets = encode_llc(frame, Direction::downlink);
    if (octets.size() <= Pdu::capacity()) {
        submit_frame(0, cell, octets);
    }
}

Ticket Outbox::page(const PageRequest& request) {
    const Ticket ticket = add({});
    PagingParameters paging = packet_.paging();
    if (!request.follow_edrx) {
        paging.edrx_code.reset();
    }
    MessageEvent event{.name = page_name(cells_.settings(request.cell))};
    event.fields = {{"identity", to_string(request.identity)}, {"order", request.domain == Domain::cs ? "rr" : "tbf"}};
    if (cells_.plan().rat == Rat::umts) {
        event.fields.back().second = request.domain == Domain::cs ? "cs" : "ps";
        event.fields.emplace_back("cause", request.cause.empty() ? "terminating_cause_unknown" : request.cause);
    }
    log_.publish({cells_.now(), request.cell, event});
    cells_.submit(request.cell, Page{ticket, request.identity, request.domain, paging, packet_.tlli(), request.cause});
    return ticket;
}

Progress Outbox::progress(Ticket ticket) const {
    const auto found = items_.find(ticket);
    return found == items_.end() ? Progress{} : found->second.progress;
}

void Outbox::give_up() {
    for (auto& [ticket, item] : items_) {
        item.tries_left = 0;
        if (item.awaiting_page_response) {
            item.awaiting_page_response = false;
            item.progress = {State::undelivered, cells_.now()};
        }
    }
}

void Outbox::note_delivery(const Delivery& delivery, AirTime time) {
    const auto found = items_.find(delivery.ticket);
    if (found == items_.end()) {
        return;
    }
    Item& item = found->second;
    if (!delivery.delivered && item.tries_left > 0 && cells_.is_on(item.cell)) {
        await_ready(delivery.ticket, item);
        return;
    }
    item.progress = {delivery.delivered ? State::delivered : State::undelivered, time};
    if (delivery.delivered && item.message && item.message->protocol() == Protocol::gmm) {
        packet_.note_delivered(*item.message);
    }
}

void Outbox::advance() {
    if (!std::exchange(any_awaiting_, false)) {
        return;
    }
    std::vector<Ticket> awaiting;
    for (const auto& [ticket, item] : items_) {
        if (item.awaiting_page_response) {
            awaiting.push_back(ticket);
        }
    }
    for (const Ticket ticket : awaiting) {
        await_ready(ticket, items_.at(ticket));
    }
}

Ticket Outbox::add(Item item) {
    for (auto old = items_.begin(); old != items_.end() && items_.size() >= remembered_tickets;) {
        old = old->second.awaiting_page_response ? std::next(old) : items_.erase(old);
    }
    items_.emplace(++last_ticket_, std::move(item));
    return last_ticket_;
}

// Submits the item's frame if the handset is listening for one, and otherwise keeps paging.
void Outbox::await_ready(Ticket ticket, Item& item) {
    const AirTime now = cells_.now();
    item.awaiting_page_response = packet_.standby(now) && packet_.p_tmsi();
    if (!item.awaiting_page_response) {
        --item.tries_left;
        submit_frame(ticket, item.cell, item.frame);
    } else if (now >= item.next_page && item.pages_left == 0) {
        item.awaiting_page_response = false;
        item.progress = {State::undelivered, now};
    } else if (now >= item.next_page) {
        --item.pages_left;
        item.next_page = now + t3313;
        page({item.cell, MobileIdentity::of_tmsi(*packet_.p_tmsi()), Domain::ps});
    }
    any_awaiting_ = any_awaiting_ || item.awaiting_page_response;
}

void Outbox::submit_frame(Ticket ticket, int cell, OctetSpan frame) {
    const CellSettings& settings = cells_.settings(cell);
    const AirTime now = cells_.now();
    log_.publish({now, cell,
                  LlcEvent{Direction::downlink, settings.band, settings.arfcn, settings.first_frame + frames_in(now),
                           *packet_.tlli(), Octets(frame.begin(), frame.end())}});
    cells_.submit(cell, SendLlc{ticket, *packet_.tlli(), packet_.other_tlli(), packet_.paging(), Pdu(frame)});
}

void Outbox::log(int cell, const Message& message, OctetSpan octets, bool unasked) {
    log_.publish({cells_.now(), cell, message_event(message, octets, unasked)});
}

}  // namespace cellbench::station
