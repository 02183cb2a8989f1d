#include "rlcmac/control.hpp"

#include "common/message/catalogue.hpp"
#include "common/message/shared_parts.hpp"
#include "common/message/wire.hpp"
#include "rlcmac/control_messages.hpp"
#include "rlcmac/mac.hpp"

namespace cellbench::rlcmac {
namespace {

constexpr std::size_t block_size = block_octets(CodingScheme::cs1);

const Catalogue& catalogue() {
    static const Catalogue messages{shared_parts, control_table};
    return messages;
}

// Reads the table at start-up, and not on whichever real-time thread first needs it.
[[maybe_unused]] const Catalogue& loaded = catalogue();

}  // namespace

Message downlink_control(std::string_view name) { return Message(catalogue().by_name(name, Direction::downlink)); }
Message uplink_control(std::string_view name) { return Message(catalogue().by_name(name, Direction::uplink)); }

BlockOctets encode_control(const Message& message) {
    BlockOctets block;
    block.resize(block_size);
    encode_message(message, block);
    return block;
}

// TS 44.060 10.3.
Message decode_control(OctetSpan block, Direction direction) {
    static const MessageDescription segment{.name = "CONTROL MESSAGE SEGMENT", .protocol = Protocol::rlcmac};
    const PayloadType payload_type = block.size() < block_size ? PayloadType::data : payload_type_of(block[0]);
    const bool extended = payload_type == PayloadType::control_with_header && direction == Direction::downlink;
    if (payload_type != PayloadType::control && !extended) {
        Message message;
        message.add_fault(block.size() < block_size ? CodingFault{"block", CodingFault::Kind::truncated}
                                                    : CodingFault{"payload_type", CodingFault::Kind::invalid});
        return message;
    }
    if (extended && (block[1] & 0x80) != 0) {
        return Message(segment);
    }
    const std::size_t type_at = extended ? 2 + (block[1] & 1) : 1;
    return decode_message(*catalogue().by_type(Protocol::rlcmac, direction, block[type_at] >> 2),
                          block.first(block_size));
}

const MessageDescription* find_control_description(std::string_view name, Direction direction) {
    return catalogue().find(name, direction);
}

std::span<const MessageDescription> control_descriptions() { return catalogue().all(); }

}  // namespace cellbench::rlcmac
