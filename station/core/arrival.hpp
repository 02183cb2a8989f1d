#pragma once

#include <optional>

#include "common/events.hpp"
#include "common/message/message.hpp"
#include "rlcmac/llc.hpp"

namespace cellbench::station {

// Something that a handset sent, for a test step or a default handler to take.
struct Arrival {
    enum class Kind : std::uint8_t { access, message, llc_frame };  // an llc_frame is one that holds no message

    Kind kind = Kind::message;
    AirTime time{};
    AirTime first_access{};  // when the handset began to ask for the channel that it used
    AirTime link_started{};  // and when it got it
    int cell = 0;
    Domain domain = Domain::cs;
    Rat rat = Rat::gsm;
    bool resumed = false;  // it has come before, and had to wait for integrity protection

    AccessEvent access;

    Message message;
    Octets octets;
    std::optional<bool> authentic;  // for an answer to a challenge

    std::optional<std::uint32_t> connection;
    bool opens_connection = false;
    std::optional<Tlli> tlli;
    bool tlli_presumed = false;  // the cell did not hear it, so it proves nothing
    rlcmac::LlcFrame::Kind llc = rlcmac::LlcFrame::Kind::ui;

    bool is(std::string_view name) const { return kind == Kind::message && message.name() == name; }
};

constexpr Domain domain_of(Protocol protocol) {
    return protocol == Protocol::gmm || protocol == Protocol::sm ? Domain::ps : Domain::cs;
}

}  // namespace cellbench::station
