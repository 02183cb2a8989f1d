#include "station/gsm/messages.hpp"

#include "l3/access.hpp"
#include "l3/codec.hpp"
#include "rlcmac/control.hpp"
#include "station/gsm/blocks.hpp"
#include "station/gsm/parameters.hpp"

namespace cellbench::station::gsm {
namespace {

Message& refer_to(Message& message, const Access& access) {
    return message.set("ra", access.value).set("request_frame", l3::reduced_frame(access.number));
}

Message& address_to(Message& message, Address address) {
    switch (address.kind) {
        case Address::Kind::uplink_tfi: return message.set("uplink_tfi", address.value);
        case Address::Kind::downlink_tfi: return message.set("downlink_tfi", address.value);
        default: return message.set("tlli", address.value);
    }
}

Message& describe_carrier(Message& message, const CellSettings& cell, int timing_advance) {
    return message.set("tsc", training_sequence(cell)).set("arfcn", cell.arfcn).set("timing_advance", timing_advance);
}

Message& command_coding(Message& message, const CellSettings& cell) {
    return message.set("coding", static_cast<int>(cell.coding)).set("tlli_block_coding", 1);
}

Message immediate_assignment(const CellSettings& cell, const Access& access, std::string_view channel_type, int slot) {
    Message message = l3::downlink("IMMEDIATE ASSIGNMENT");
    describe_carrier(refer_to(message, access), cell, access.timing_advance);
    message.set("channel_type", channel_type).set("timeslot", slot);
    return message;
}

Message immediate_tbf_assignment(const CellSettings& cell, const Access& access, std::string_view kind) {
    Message message = immediate_assignment(cell, access, "full_rate", pdch_slot);
    message.set("tbf", 1).set("assignment", kind);
    return message;
}

Message uplink_assignment(const CellSettings& cell, int timing_advance) {
    Message message = control_message("PACKET UPLINK ASSIGNMENT");
    command_coding(describe_carrier(message, cell, timing_advance), cell);
    return message;
}

Message dynamic_uplink_assignment(const CellSettings& cell, const UplinkAllocation& allocation) {
    Message message = uplink_assignment(cell, allocation.timing_advance);
    message.set("allocation", "dynamic")
        .set("assigned_uplink_tfi", allocation.tfi)
        .set("usf_tn", allocation.usf, pdch_slot);
    return message;
}

Address sender_of(const Message& message) {
    if (message.has("uplink_tfi")) {
        return {Address::Kind::uplink_tfi, message.word("uplink_tfi")};
    }
    if (message.has("downlink_tfi")) {
        return {Address::Kind::downlink_tfi, message.word("downlink_tfi")};
    }
    return {Address::Kind::tlli, message.word("tlli")};
}

}  // namespace

Message control_message(std::string_view name) {
    Message message = rlcmac::downlink_control(name);
    message.set("usf", rlcmac::usf_free);
    return message;
}

BlockOctets paging_request(const MobileIdentity& identity, Domain domain) {
    Message message = l3::downlink("PAGING REQUEST TYPE 1");
    message.set("identity", identity);
    if (domain == Domain::ps) {
        message.set("packet_page", 1);
    }
    return l3::encode_block(message);
}

BlockOctets packet_paging_request(const MobileIdentity& identity, Domain domain) {
    Message message = control_message("PACKET PAGING REQUEST");
    return rlcmac::encode_control(
        message.set("page", domain == Domain::ps ? "packet" : "rr").set("identity", identity));
}

BlockOctets dummy_control_block() {
    return rlcmac::encode_control(control_message("PACKET DOWNLINK DUMMY CONTROL BLOCK"));
}

Pdu channel_release(std::optional<bool> gprs_resumption) {
    Message message = l3::downlink("CHANNEL RELEASE");
    if (gprs_resumption) {
        message.set("gprs_resumption", *gprs_resumption ? 1 : 0);
    }
    return l3::encode(message);
}

BlockOctets assign_sdcch(const CellSettings& cell, const Access& access, int subchannel) {
    Message message = ccch_layout(cell).combined ? immediate_assignment(cell, access, "sdcch4", ccch_slot)
                                                 : immediate_assignment(cell, access, "sdcch8", sdcch8_slot);
    return l3::encode_block(message.set("subchannel", subchannel));
}

BlockOctets assign_uplink(const CellSettings& cell, const Access& access, const UplinkAllocation& allocation) {
    if (access.on_prach) {
        Message message = dynamic_uplink_assignment(cell, allocation);
        return rlcmac::encode_control(refer_to(message, access));
    }
    Message message = immediate_tbf_assignment(cell, access, "uplink");
    return l3::encode_block(command_coding(message, cell).set("tfi", allocation.tfi).set("usf", allocation.usf));
}

BlockOctets assign_single_block(const CellSettings& cell, const Access& access, FrameNumber start) {
    if (access.on_prach) {
        Message message = uplink_assignment(cell, access.timing_advance);
        message.set("allocation", "single_block").set("timeslot", pdch_slot);
        return rlcmac::encode_control(refer_to(message, access).set("starting_time", l3::reduced_frame(start)));
    }
    Message message = immediate_tbf_assignment(cell, access, "single_block");
    return l3::encode_block(message.set("tbf_starting_time", l3::reduced_frame(start)));
}

BlockOctets assign_downlink(const CellSettings& cell, Tlli tlli, const DownlinkAllocation& allocation,
                            FrameNumber now) {
    if (has_pbcch(cell)) {
        return packet_downlink_assignment(cell, {Address::Kind::tlli, tlli}, allocation, false);
    }
    // The request reference must fit no CHANNEL REQUEST (TS 44.018 9.1.18), and this value is reserved.
    constexpr std::uint8_t unused_request = 0x7f;
    const Access nobody{.number = now, .value = unused_request, .timing_advance = allocation.timing_advance};
    Message message = immediate_tbf_assignment(cell, nobody, "downlink");
    return l3::encode_block(message.set("downlink", 1).set("tlli", tlli).set("tfi", allocation.tfi).set("ta_valid", 1));
}

BlockOctets packet_uplink_assignment(const CellSettings& cell, Address address, const UplinkAllocation& allocation) {
    Message message = dynamic_uplink_assignment(cell, allocation);
    return rlcmac::encode_control(address_to(message, address));
}

BlockOctets packet_downlink_assignment(const CellSettings& cell, Address address, const DownlinkAllocation& allocation,
                                       bool after_final_ack) {
    Message message = control_message("PACKET DOWNLINK ASSIGNMENT");
    describe_carrier(address_to(message, address), cell, allocation.timing_advance)
        .set("control_ack", after_final_ack ? 1 : 0)
        .set("timeslot_allocation", 0x80 >> pdch_slot)
        .set("assigned_downlink_tfi", allocation.tfi);
    return rlcmac::encode_control(message);
}

BlockOctets packet_uplink_ack(const CellSettings& cell, int tfi, const rlcmac::AckNack& report,
                              std::optional<Tlli> contention_winner) {
    Message message = control_message("PACKET UPLINK ACK/NACK");
    message.set("uplink_tfi", tfi)
        .set("coding", static_cast<int>(cell.coding))
        .set("final_ack", report.final ? 1 : 0)
        .set("ssn", report.ssn)
        .set("bitmap", report.bitmap);
    if (contention_winner) {
        message.set("contention_resolution_tlli", *contention_winner);
    }
    return rlcmac::encode_control(message);
}

// A fault further on in a message, as in a handset's capabilities, does not spoil the fields read here.
UplinkControl read_uplink_control(OctetSpan block) {
    using Kind = UplinkControl::Kind;
    const Message message = rlcmac::decode_control(block, Direction::uplink);
    if (!message.has("tlli") && !message.has("uplink_tfi") && !message.has("downlink_tfi")) {
        return {};
    }
    UplinkControl read{.sender = sender_of(message)};
    if (message.name() == "PACKET UPLINK DUMMY CONTROL BLOCK") {
        read.kind = Kind::dummy;
    } else if (message.name() == "PACKET CONTROL ACKNOWLEDGEMENT") {
        read.kind = Kind::control_ack;
    } else if (message.name() == "PACKET RESOURCE REQUEST") {
        read.kind = Kind::resource_request;
    } else if (message.name() == "PACKET DOWNLINK ACK/NACK" && message.has("bitmap")) {
        read.kind = Kind::downlink_ack;
        read.report = {message.flag("final_ack"), static_cast<std::uint8_t>(message.number("ssn")),
                       message.number("bitmap")};
        read.wants_uplink = message.has("rlc_octet_count");
    }
    return read;
}

}  // namespace cellbench::station::gsm
