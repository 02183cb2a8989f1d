#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/air_time.hpp"
#include "common/channels.hpp"
#include "common/octets.hpp"
#include "rlcmac/lapdm_frame.hpp"
#include "rlcmac/lapdm_link.hpp"

namespace cellbench::rlcmac {

// The data link layer of one SDCCH or SACCH, at either end (TS 44.006), with SAPIs 0 and 3. Call transmit() for every
// block that this end sends and receive() for every good block that it gets; after each, drain next_event().
// It never allocates.
class Lapdm {
public:
    // `sends` is downlink for the network and uplink for the mobile. `channel` is sdcch or sacch.
    Lapdm(Direction sends, Channel channel);

    // Back to idle without a frame or an event, for a new user of the channel or a local release.
    void reset();

    // Sends SABM. The mobile's first message, of at most 20 octets, rides in it to resolve contention.
    void establish(int sapi, OctetSpan first_message = {});

    // Queues a message for acknowledged transfer. False if the link is neither up nor being set up, the message is
    // empty or longer than a LapdmMessage, or the queue is full.
    bool send(int sapi, OctetSpan message);

    // Drops what is queued and sends DISC, once any acknowledgement that is owed has gone.
    void release(int sapi);

    // One frame: 23 octets on the SDCCH, the 21 after the layer 1 header on the SACCH.
    void receive(OctetSpan octets);

    // The frame for the block that starts at `now`; a fill frame if nothing is due. T200 runs on these calls.
    BlockOctets transmit(FrameCount now);

    std::optional<LapdmEvent> next_event();

    bool established(int sapi) const;

    // Every queued message has been acknowledged.
    bool all_acknowledged(int sapi) const;

private:
    LapdmLink* link(int sapi);
    const LapdmLink* link(int sapi) const;

    Direction sends_;
    int frame_octets_;
    std::array<LapdmLink, 2> links_;
    LapdmEvents events_;
};

}  // namespace cellbench::rlcmac
