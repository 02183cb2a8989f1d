#pragma once

#include <optional>

#include "common/message/message.hpp"
#include "rlcmac/windows.hpp"
#include "station/cell.hpp"

// The RR and RLC/MAC control messages with which a cell pages, assigns and releases.
namespace cellbench::station::gsm {

// An access burst that waits for its answer.
struct Access {
    FrameCount frame = 0;
    FrameNumber number;
    std::uint8_t value = 0;
    std::uint8_t timing_advance = 0;
    // It came on the PRACH, so it is answered on the PCCCH.
    bool on_prach = false;
};

// How a message on the PACCH names its handset.
struct Address {
    enum class Kind : std::uint8_t { uplink_tfi, downlink_tfi, tlli };

    Kind kind = Kind::tlli;
    std::uint32_t value = 0;
};

struct UplinkAllocation {
    std::uint8_t tfi = 0;
    std::uint8_t usf = 0;
    std::uint8_t timing_advance = 0;
};

struct DownlinkAllocation {
    std::uint8_t tfi = 0;
    std::uint8_t timing_advance = 0;
};

// A downlink RLC/MAC control message to fill in. It grants the uplink to nobody.
Message control_message(std::string_view name);

// An empty identity makes the message that fills an idle CCCH block.
BlockOctets paging_request(const MobileIdentity& identity, Domain domain);
BlockOctets packet_paging_request(const MobileIdentity& identity, Domain domain);
BlockOctets dummy_control_block();
Pdu channel_release(std::optional<bool> gprs_resumption);

// Answers to an access, for the CCCH or the PCCCH as it requires.
BlockOctets assign_sdcch(const CellSettings& cell, const Access& access, int subchannel);
BlockOctets assign_uplink(const CellSettings& cell, const Access& access, const UplinkAllocation& allocation);
BlockOctets assign_single_block(const CellSettings& cell, const Access& access, FrameNumber start);

// For a handset in packet idle mode, on the PCCCH if the cell has one and else on the CCCH.
BlockOctets assign_downlink(const CellSettings& cell, Tlli tlli, const DownlinkAllocation& allocation, FrameNumber now);

// For the PACCH. `after_final_ack` sets CONTROL_ACK: the handset may still be running T3192.
BlockOctets packet_uplink_assignment(const CellSettings& cell, Address address, const UplinkAllocation& allocation);
BlockOctets packet_downlink_assignment(const CellSettings& cell, Address address, const DownlinkAllocation& allocation,
                                       bool after_final_ack);
BlockOctets packet_uplink_ack(const CellSettings& cell, int tfi, const rlcmac::AckNack& report,
                              std::optional<Tlli> contention_winner);

// What the cell needs of an uplink control message.
struct UplinkControl {
    enum class Kind : std::uint8_t { other, dummy, control_ack, downlink_ack, resource_request };

    Kind kind = Kind::other;
    Address sender;
    rlcmac::AckNack report;
    bool wants_uplink = false;
};

UplinkControl read_uplink_control(OctetSpan block);

}  // namespace cellbench::station::gsm
