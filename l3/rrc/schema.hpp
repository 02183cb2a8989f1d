#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "common/message/description.hpp"

// RRC messages are described once, in a shorthand for the ASN.1 of TS 25.331, and uper.hpp codes them from it.
//
//   Name = TYPE                 a definition. A `$` in its field names stands for the name that a use of it has
//   channel NAME NUMBER dl|ul BITS plain|protected
//                               a channel, its number in GSMTAP and the width of its message type. Its messages follow
//   "NAME"  "NAME" = TYPE       in the order of their types; without a TYPE a message is only named
//
//   name:TYPE                   a field. What has no name is passed over, and is sent as its lowest value or
//                               its =preset
//   -5..10  #16  bool           an integer, a bit string that is read as a number, a Boolean
//   ( a b c /8 )                an enumeration, here of eight values
//   octets 1..8  bits 1..214    strings; the length of the second is in the field name_bits
//   plmn lai rai imsi imei tmsi the identities
//   { A ?B +C ?D*3 }            a sequence. B is optional, and sent if a field in it is set; C is optional and
//                               always sent
//   < a= A b *c= C /4 >         a choice; b is NULL. Unless its own field says which alternative to send, it is the one
//                               with a field set, else the one with a star, else the first
//   [ 1..8 A ]                  a list, whose own field is its length. A field in it has the index of the element,
//                               counted through the whole message
//   ...                         what follows is not decoded: later releases, TDD, and what a signalling cell has no
//                               use for
namespace cellbench::l3::rrc {

constexpr int no_field = -1;
constexpr int max_fields = 128;

struct Type {
    enum class Kind : std::uint8_t {
        number,
        octets,
        bits,
        plmn,
        lai,
        rai,
        imsi,
        imei,
        tmsi,
        sequence,
        choice,
        list,
        undescribed,
    };
    enum class Presence : std::uint8_t { mandatory, optional, always_sent };

    Kind kind = Kind::sequence;
    Presence presence = Presence::mandatory;
    std::int64_t low = 0;  // of the value, the length or the alternative
    std::int64_t high = 0;
    std::int64_t preset = 0;
    int field = no_field;
    int second_field = no_field;  // a bit string's length; the field by which a list's elements are counted
    std::vector<Type> parts;
};

struct ChannelSchema;

struct MessageSchema : MessageDescription {
    const ChannelSchema* channel = nullptr;
    Type integrity;  // the optional header, or an empty sequence
    Type body;
};

struct ChannelSchema {
    std::string_view name;
    int number = 0;
    int type_bits = 0;
    std::deque<MessageSchema> messages;  // by type; the last is for types that are not listed
};

struct Schema {
    // The text must outlive the schema. Throws std::logic_error if it is wrong.
    explicit Schema(std::initializer_list<std::string_view> texts);
    Schema(const Schema&) = delete;
    Schema& operator=(const Schema&) = delete;

    std::deque<ChannelSchema> channels;
    std::deque<std::string> field_names;
    std::deque<std::vector<NamedValue>> value_names;
};

}  // namespace cellbench::l3::rrc
