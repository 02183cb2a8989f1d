#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <variant>

#include "common/events.hpp"
#include "common/sample.hpp"

// The line between the core network, on the control thread, and a cell of either radio technology, on the real-time
// threads. All that crosses it is trivially copyable.
namespace cellbench::station {

constexpr int max_cells = 6;

// SYSTEM INFORMATION TYPE 21 (TS 44.018 10.5.2.37m).
struct ExtendedAccessBarring {
    std::uint16_t barred_classes = 0x3ff;  // bit n bars access class n
    std::uint8_t subcategory = 0;

    bool operator==(const ExtendedAccessBarring&) const = default;
};

struct CellSettings {
    Rat rat = Rat::gsm;
    Band band = Band::gsm900;
    std::uint16_t arfcn = 20;  // the UARFCN of a W-CDMA cell
    std::uint8_t bsic = 015;   // NCC 1, BCC 5; the BCC is the training sequence too
    std::uint16_t scrambling_code = 0;
    std::uint16_t cell_identity = 1;
    Rai rai{{{}, 1}, 1};
    std::uint8_t network_mode = 2;  // network operation mode I or II
    bool att = true;                // IMSI attach and detach
    std::uint8_t t3212_decihours = 0;
    ChannelCombination combination = ChannelCombination::non_combined;
    bool barred = false;
    std::uint16_t barred_classes = 0;  // bit n bars access class n
    std::optional<ExtendedAccessBarring> eab;
    bool edrx = false;
    bool two_phase_access = false;  // answer a request for one-phase access with a single block
    CodingScheme coding = CodingScheme::cs1;
    std::int8_t least_access_level_dbm = -100;  // RXLEV_ACCESS_MIN: below it the cell is not suitable
    std::uint8_t handset_power_level = 5;       // TS 45.005 4.1.1: 33 dBm below 1 GHz, 20 dBm above
    FrameNumber first_frame;                    // the cell's frame number at air time zero

    std::array<std::uint16_t, max_cells> neighbour_list{};  // ARFCNs, or scrambling codes
    std::uint8_t neighbour_count = 0;

    // A PBCCH tells more of each neighbour.
    std::array<std::uint8_t, max_cells> neighbour_bsics{};
    std::uint8_t neighbours_in_same_ra = 0;  // bit n for neighbour n

    std::span<const std::uint16_t> neighbours() const { return {neighbour_list.data(), neighbour_count}; }
    bool operator==(const CellSettings&) const = default;
};

// What decides when a handset listens to its paging channel (TS 45.002 6.5).
struct PagingParameters {
    Imsi imsi;
    std::uint8_t split_pg_cycle_code = 0;  // the DRX parameter, TS 24.008 10.5.5.6
    std::uint8_t non_drx_timer_code = 0;
    std::optional<std::uint8_t> edrx_code;  // the negotiated eDRX value, TS 24.008 10.5.5.32
};

// On the air the new settings are announced as a change of system information.
struct Configure {
    CellSettings settings;
};

// A cell starts switched off. Switching it off drops its channels and queues, and reports what was undelivered.
struct SwitchCell {
    bool on = false;
};

struct SetLevel {
    float level_dbm = -60;
    AirTime ramp{};  // linear in dB
};

// Sent once, at the handset's next paging occasion; Delivery says when it has left.
struct Page {
    std::uint32_t ticket = 0;
    MobileIdentity identity;
    Domain domain = Domain::cs;
    PagingParameters paging;
    std::optional<Tlli> tlli;  // lets a mode I cell page on the PACCH of a handset that is in packet transfer
    std::string_view cause;    // W-CDMA's paging cause, of static storage
};

// A layer 3 message on an RR or RRC connection.
struct SendOnConnection {
    std::uint32_t ticket = 0;
    std::uint32_t connection = 0;
    Domain domain = Domain::cs;
    std::uint8_t sapi = 0;
    Pdu message;
};

// Ends a connection after what was sent before it. LinkEvent reports the end.
struct ReleaseConnection {
    std::uint32_t connection = 0;
    std::optional<bool> gprs_resumption;
};

// An LLC frame for a handset in READY state, or one that has just been heard in this cell.
struct SendLlc {
    std::uint32_t ticket = 0;
    Tlli tlli = 0;                   // the one that the handset is addressed by
    std::optional<Tlli> other_tlli;  // an old or new one that it may use as well: both name one context
    PagingParameters paging;         // the IMSI is empty if it is not known
    Pdu frame;
};

// W-CDMA: the security mode procedure for one domain. LinkEvent reports the outcome.
struct StartIntegrity {
    std::uint32_t connection = 0;
    Domain domain = Domain::ps;
    std::array<std::uint8_t, 16> key{};
    bool new_key = false;
};

// GSM, for measurements: every SACCH orders this timing advance, and no connection is dropped for its silence.
// No value gives control back to the cell.
struct HoldTimingAdvance {
    std::optional<std::uint8_t> value;
};

using CellCommand = std::variant<Configure, SwitchCell, SetLevel, Page, SendOnConnection, ReleaseConnection, SendLlc,
                                 StartIntegrity, HoldTimingAdvance>;

// A layer 3 message from a connection; in GSM the RR messages of the main link too, such as PAGING RESPONSE.
struct ConnectionUplink {
    std::uint32_t connection = 0;  // not reused while the cell lives
    Pdu message;
};

// A whole LLC frame, its FCS unchecked.
struct LlcUplink {
    Tlli tlli = 0;
    FrameNumber frame_number;
    Pdu frame;
    bool tlli_presumed = false;  // every control ack that would have told it was lost: this is the last one heard
};

// Exactly one follows each command with a ticket: the handset acknowledged it (a page: it was sent), or it never will.
struct Delivery {
    std::uint32_t ticket = 0;
    bool delivered = false;
};

struct CellEvent {
    AirTime time{};  // when it was, or will be, on the air
    int cell = Event::no_cell;
    std::variant<BlockEvent, RrcEvent, AccessEvent, LinkEvent, BurstEvent, RadioFaultEvent, ConnectionUplink, LlcUplink,
                 Delivery>
        what;
};

// Where a cell reports. The sink fills in the number of the cell.
class CellEventSink {
public:
    virtual void report(const CellEvent& event) = 0;

protected:
    ~CellEventSink() = default;
};

}  // namespace cellbench::station
