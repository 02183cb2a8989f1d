#include "rlcmac/lapdm.hpp"

#include <utility>

namespace cellbench::rlcmac {
namespace {

constexpr int signalling_sapi = 0;

}  // namespace

Lapdm::Lapdm(Direction sends, Channel channel)
    : sends_(sends),
      frame_octets_(frame_octets_of(channel)),
      links_{LapdmLink(sends, channel, signalling_sapi), LapdmLink(sends, channel, sms_sapi)} {}

void Lapdm::reset() {
    for (LapdmLink& each : links_) {
        each.reset();
    }
    events_.clear();
}

void Lapdm::establish(int sapi, OctetSpan first_message) {
    if (LapdmLink* found = link(sapi)) {
        found->establish(first_message);
    }
}

bool Lapdm::send(int sapi, OctetSpan message) { return link(sapi) != nullptr && link(sapi)->send(message); }

void Lapdm::release(int sapi) {
    if (LapdmLink* found = link(sapi)) {
        found->release();
    }
}

void Lapdm::receive(OctetSpan octets) {
    if (static_cast<int>(octets.size()) != frame_octets_) {
        return;
    }
    const Direction arrives = sends_ == Direction::uplink ? Direction::downlink : Direction::uplink;
    const std::optional<LapdmFrame> frame = parse_lapdm_frame(octets, arrives);
    if (!frame || frame->is_fill() || link(frame->sapi) == nullptr) {
        return;
    }
    if (frame->type == LapdmType::ui) {
        events_.push({LapdmEvent::Kind::unit_data, frame->sapi, LapdmMessage(frame->information)});
    } else {
        link(frame->sapi)->receive(*frame, events_);
    }
}

BlockOctets Lapdm::transmit(FrameCount now) {
    for (LapdmLink& each : links_) {
        if (const std::optional<LapdmFrame> frame = each.transmit(now, events_)) {
            return build_lapdm_frame(*frame, sends_, frame_octets_);
        }
    }
    return build_lapdm_frame({}, sends_, frame_octets_);
}

std::optional<LapdmEvent> Lapdm::next_event() {
    if (events_.empty()) {
        return std::nullopt;
    }
    const LapdmEvent event = events_.front();
    events_.pop();
    return event;
}

bool Lapdm::established(int sapi) const { return link(sapi) != nullptr && link(sapi)->established(); }

bool Lapdm::all_acknowledged(int sapi) const { return link(sapi) == nullptr || link(sapi)->all_acknowledged(); }

LapdmLink* Lapdm::link(int sapi) { return const_cast<LapdmLink*>(std::as_const(*this).link(sapi)); }

const LapdmLink* Lapdm::link(int sapi) const {
    if (sapi != signalling_sapi && sapi != sms_sapi) {
        return nullptr;
    }
    return &links_[sapi == signalling_sapi ? 0 : 1];
}

}  // namespace cellbench::rlcmac
