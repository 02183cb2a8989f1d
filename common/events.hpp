#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/air_time.hpp"
#include "common/band.hpp"
#include "common/channels.hpp"
#include "common/identities.hpp"
#include "common/octets.hpp"

// What the layers report. The console, the captures, the verdict and the reports all read this one log.
namespace cellbench {

// A GSM block or an access burst, other than idle filling. An access burst has one octet, or two with 11 bits.
struct BlockEvent {
    Direction direction = Direction::downlink;
    Channel channel = Channel::bcch;
    Band band = Band::gsm900;
    std::uint16_t arfcn = 0;
    FrameNumber frame;  // of the first burst
    std::uint8_t timeslot = 0;
    std::uint8_t subchannel = 0;
    bool on_sdcch4 = false;  // an SDCCH or SACCH that shares its timeslot with the CCCH
    float level_dbm = 0;
    BlockOctets octets;
};

// An RRC message of a W-CDMA cell.
struct RrcEvent {
    Direction direction = Direction::downlink;
    std::uint8_t gsmtap_channel = 0;  // the logical channel, as GSMTAP numbers it
    std::uint16_t uarfcn = 0;
    Pdu octets;
};

// A CHANNEL REQUEST, PACKET CHANNEL REQUEST or RRC CONNECTION REQUEST.
struct AccessEvent {
    std::uint16_t value = 0;  // as coded
    std::string_view cause;   // in snake case, of static storage: "answer_to_paging", "registration"
    Domain domain = Domain::cs;
    std::uint8_t timing_advance = 0;
};

// How far a handset has got with layers 2 and 3.
struct LinkEvent {
    enum class Kind : std::uint8_t {
        assigned,              // an access was answered
        assignment_not_taken,  // and nothing came on the channel
        connection_opened,     // RR or RRC
        connection_closed,     // in good order
        connection_lost,
        transfer_started,  // a TBF
        transfer_ended,
        transfer_broken,
        integrity_started,
        integrity_failed,
    };

    Kind kind = Kind::assigned;
    std::uint32_t link = 0;  // the connection's number, or the TLLI of a TBF where it is known
    Direction direction = Direction::uplink;
};

// One uplink burst as the receiver measured it.
struct BurstEvent {
    Channel channel = Channel::rach;
    FrameNumber frame;
    std::uint8_t timeslot = 0;
    float timing_symbols = 0;  // after the slot boundary
    float frequency_hz = 0;
    float level_dbm = 0;
};

// The radio was not sound from the event's time until `until`.
struct RadioFaultEvent {
    std::string_view kind;  // of static storage: "underflow", "late", "overflow", "short_send", "timeout"
    AirTime until{};
    bool radio_lost = false;
};

struct LlcEvent {
    Direction direction = Direction::downlink;
    Band band = Band::gsm900;
    std::uint16_t arfcn = 0;
    FrameNumber frame;
    Tlli tlli = 0;
    Octets octets;  // with the FCS
};

// A layer 3 message between the core network and the handset, or a page.
struct MessageEvent {
    Direction direction = Direction::downlink;
    std::string name;
    Octets octets;
    std::vector<std::pair<std::string, std::string>> fields;
    bool unasked = false;  // it belongs to no step: a default handler took or sent it
};

struct CellStateEvent {
    bool on = false;
    double level_dbm = 0;
    AirTime ramp{};
};

// An action asked of the handset, or a line of the dialogue that carried it out.
struct HandsetEvent {
    enum class Kind : std::uint8_t { action, sent, received };

    Kind kind = Kind::action;
    std::string text;
};

struct NoteEvent {
    std::string text;
    bool warning = false;
};

struct Event {
    static constexpr int no_cell = -1;

    AirTime time{};
    int cell = no_cell;
    std::variant<BlockEvent, RrcEvent, AccessEvent, LinkEvent, BurstEvent, RadioFaultEvent, LlcEvent, MessageEvent,
                 CellStateEvent, HandsetEvent, NoteEvent>
        what;
};

// Hands each event to every reader and keeps none, so a long run needs no more memory than a short one.
class EventLog {
public:
    using Reader = std::function<void(const Event&)>;

    // Reads the log for as long as it lives.
    class Subscription {
    public:
        Subscription(EventLog& log, Reader reader) : log_(log), reader_(std::move(reader)) {
            log_.readers_.push_back(&reader_);
        }
        ~Subscription() { std::erase(log_.readers_, &reader_); }
        Subscription(const Subscription&) = delete;
        Subscription& operator=(const Subscription&) = delete;

    private:
        EventLog& log_;
        Reader reader_;
    };

    void publish(const Event& event) const {
        for (const Reader* reader : readers_) {
            (*reader)(event);
        }
    }

private:
    std::vector<const Reader*> readers_;
};

// For std::visit with one lambda an alternative.
template <typename... Handlers>
struct Overloaded : Handlers... {
    using Handlers::operator()...;
};
template <typename... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

}  // namespace cellbench
