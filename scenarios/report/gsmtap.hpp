#pragma once

#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "common/events.hpp"

// GSMTAP, the wrapping in which Wireshark reads blocks of the radio interface.
namespace cellbench::scenarios {

constexpr int gsmtap_port = 4729;

// Gives the packets of a block, an LLC frame or an RRC message; other events have none.
// Wireshark keeps a channel's last N(S) from one connection to the next, and so may take the first message of a new one
// for a retransmission and not show it. Such a block is followed by its message alone.
class GsmtapEncoder {
public:
    std::vector<Octets> packets(const Event& event);

private:
    std::optional<OctetSpan> hidden_message(const BlockEvent& block);

    struct Link {
        int last_send_number = -1;
        bool fresh = false;
    };
    std::map<std::tuple<int, int, int, Direction>, Link> links_;  // by timeslot, subchannel and SAPI
};

// The reverse. A bare layer 3 message, as phone loggers write them, gives a MessageEvent with its octets alone.
std::optional<Event> gsmtap_event(OctetSpan packet);

// Sends events to a running Wireshark, on loopback. A packet that cannot be sent at once is dropped.
class GsmtapSender {
public:
    explicit GsmtapSender(int port);
    ~GsmtapSender();

    void write(const Event& event);

private:
    struct Socket;

    GsmtapEncoder encoder_;
    std::unique_ptr<Socket> socket_;
};

}  // namespace cellbench::scenarios
