#pragma once

#include "l3/rrc/codec.hpp"
#include "station/cell.hpp"

namespace cellbench::station::umts {

constexpr AirTime frame_time = 10ms;

// Where the parts of a cell report to, and the time of the frame that they are working on.
struct Reporter {
    CellEventSink* sink = nullptr;
    AirTime time{};
    std::uint16_t uarfcn = 0;

    void report(const decltype(CellEvent::what)& what) const { sink->report({.time = time, .what = what}); }

    void message(l3::rrc::Channel channel, Direction direction, OctetSpan octets) const {
        report(RrcEvent{direction, static_cast<std::uint8_t>(channel), uarfcn, Pdu(octets)});
    }

    void delivery(std::uint32_t ticket, bool delivered) const {
        if (ticket != 0) {
            report(Delivery{ticket, delivered});
        }
    }
};

}  // namespace cellbench::station::umts
