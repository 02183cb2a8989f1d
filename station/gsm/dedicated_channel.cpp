#include "station/gsm/dedicated_channel.hpp"

#include <cmath>

#include "station/gsm/messages.hpp"
#include "station/gsm/parameters.hpp"

namespace cellbench::station::gsm {
namespace {

// Long enough for all six SABMs that a handset may send.
constexpr FrameCount t3101 = frames_in(3s);
// Outlasts the handset's own radio link timeout, which starts when the SACCH stops.
constexpr FrameCount t3109 = frames_in(480ms * (radio_link_timeout + 2));
// Lets a repeated DISC be answered.
constexpr FrameCount t3111 = frames_in(1s);

constexpr std::size_t sacch_header_octets = 2;

bool is_fill_frame(OctetSpan octets, Direction direction) {
    const auto frame = rlcmac::parse_lapdm_frame(octets, direction);
    return frame && frame->is_fill();
}

}  // namespace

void DedicatedChannel::assign(std::uint32_t connection, std::uint8_t timing_advance) {
    state_ = State::assigned;
    connection_ = connection;
    timing_advance_ = timing_advance;
    deadline_ = cell_.now + t3101;
    radio_link_counter_ = radio_link_timeout;
    sacch_awaited_ = false;
    lapdm_.reset();
}

void DedicatedChannel::send(const SendOnConnection& command) {
    const int sapi = command.sapi;
    if (state_ == State::open && sapi == sms_sapi && !lapdm_.established(sapi) && tickets(sapi).empty()) {
        lapdm_.establish(sapi);
    }
    if (state_ == State::open && !tickets(sapi).full() && lapdm_.send(sapi, command.message)) {
        tickets(sapi).push(command.ticket);
    } else {
        cell_.report_delivery(command.ticket, false);
    }
}

void DedicatedChannel::release(std::optional<bool> gprs_resumption) {
    if (state_ == State::open) {
        state_ = State::draining;
        gprs_resumption_ = gprs_resumption;
    }
}

void DedicatedChannel::drop() {
    if (connected()) {
        close(LinkEvent::Kind::connection_lost);
    }
    state_ = State::free;
    lapdm_.reset();
}

void DedicatedChannel::fail_tickets(int sapi) {
    for (Tickets& waiting = tickets(sapi); !waiting.empty(); waiting.pop()) {
        cell_.report_delivery(waiting.front(), false);
    }
}

void DedicatedChannel::close(LinkEvent::Kind how) {
    fail_tickets(0);
    fail_tickets(sms_sapi);
    cell_.report_link(how, connection_);
    state_ = State::closed;
    deadline_ = cell_.now + t3111;
}

void DedicatedChannel::supervise() {
    if (state_ == State::draining && tickets(0).empty() && tickets(sms_sapi).empty()) {
        lapdm_.send(0, channel_release(gprs_resumption_));
        state_ = State::releasing;
        deadline_ = cell_.now + t3109;
    }
    if (state_ == State::open || state_ == State::draining || cell_.heard_until < deadline_) {
        return;
    }
    if (state_ == State::assigned) {
        cell_.report_link(LinkEvent::Kind::assignment_not_taken, connection_);
    }
    if (state_ == State::releasing) {
        close(LinkEvent::Kind::connection_closed);
    }
    drop();
}

void DedicatedChannel::fill_sdcch(DownlinkBlock& block) {
    supervise();
    block.octets = lapdm_.transmit(cell_.now);
    block.recurring = is_fill_frame(block.octets, Direction::downlink);
    if (!block.recurring) {
        cell_.log_downlink(block, subchannel_);
    }
    handle_events(cell_.now);
}

void DedicatedChannel::fill_sacch(DownlinkBlock& block) {
    // The layer 1 header, then the address and control octets of a UI frame.
    const std::uint8_t header[] = {cell_.settings.handset_power_level,
                                   cell_.held_timing_advance.value_or(timing_advance_), 0x03, 0x03};
    block.octets = BlockOctets(header);
    block.octets.append(si5_next_ ? broadcast_.si5() : broadcast_.si6());
    block.recurring = true;
    si5_next_ = !si5_next_;
    if (connected()) {
        cell_.log_downlink(block, subchannel_);
    }
}

// The last block is a whole SACCH period old, which is more than the downlink ever leads.
void DedicatedChannel::expect_sacch() {
    const bool missed = sacch_awaited_ && connected() && !cell_.held_timing_advance;
    sacch_awaited_ = true;
    if (missed && --radio_link_counter_ == 0) {
        close(state_ == State::releasing ? LinkEvent::Kind::connection_closed : LinkEvent::Kind::connection_lost);
        lapdm_.reset();
        deadline_ = cell_.now + t3109;
    }
}

void DedicatedChannel::receive_sacch(const UplinkBlock& block) {
    cell_.log_uplink(block, Channel::sacch, subchannel_);
    sacch_awaited_ = false;
    radio_link_counter_ = std::min(radio_link_counter_ + 2, radio_link_timeout);
    if (block.octets.size() >= sacch_header_octets && std::abs(block.reception.delay) >= 1) {
        timing_advance_ = timing_advance_for(block.reception.delay, block.octets[1] & max_timing_advance);
    }
}

void DedicatedChannel::receive_sdcch(const UplinkBlock& block) {
    if (!is_fill_frame(block.octets, Direction::uplink)) {
        cell_.log_uplink(block, Channel::sdcch, subchannel_);
        lapdm_.receive(block.octets);
        handle_events(block.frame);
    }
}

void DedicatedChannel::handle_events(FrameCount frame) {
    using Kind = rlcmac::LapdmEvent::Kind;
    while (const auto event = lapdm_.next_event()) {
        const int sapi = event->sapi;
        if (event->kind == Kind::established && sapi == 0 && state_ == State::assigned) {
            state_ = State::open;
            cell_.report(frame, LinkEvent{LinkEvent::Kind::connection_opened, connection_});
        } else if (event->kind == Kind::established && event->message.empty()) {
            // Establishing a link anew discards what it had queued, unless this end asked for it.
            if (lapdm_.all_acknowledged(sapi)) {
                fail_tickets(sapi);
            }
        }
        if (!connected()) {
            continue;
        }
        if (event->kind == Kind::delivered) {
            if (!tickets(sapi).empty()) {
                cell_.report_delivery(tickets(sapi).front(), true);
                tickets(sapi).pop();
            }
        } else if (event->kind == Kind::released || event->kind == Kind::failed) {
            fail_tickets(sapi);
            if (sapi == 0) {
                // A handset that hangs up has been heard doing so: the link is not to blame for what it left unsaid.
                const bool orderly = state_ == State::releasing || event->kind == Kind::released;
                close(orderly ? LinkEvent::Kind::connection_closed : LinkEvent::Kind::connection_lost);
            }
        } else if (!event->message.empty()) {
            cell_.report(frame, ConnectionUplink{connection_, Pdu(event->message)});
        }
    }
}

}  // namespace cellbench::station::gsm
