#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "common/air_time.hpp"
#include "common/channels.hpp"
#include "common/identities.hpp"
#include "common/octets.hpp"
#include "fpga_host/antenna.hpp"
#include "handset/reference/contains.hpp"
#include "l3/security.hpp"

// What MM and GMM ask of a radio access technology, and what it tells them (TS 24.007 clause 9).
namespace cellbench::handset {

enum class NetworkMode : std::uint8_t { one, two, three };

// Extended access barring (TS 44.018 10.5.2.37m).
struct ExtendedBarring {
    std::uint16_t barred_classes = 0;  // bit n: access class n, from 0 to 9
    int subcategory = 0;               // 0: every handset configured for it; 1: roamers; 2: roamers off their list

    bool operator==(const ExtendedBarring&) const = default;
};

struct ServingCell {
    Rat rat = Rat::gsm;
    int channel = 0;  // ARFCN or UARFCN
    std::uint32_t identity = 0;
    Rai rai;
    bool supports_gprs = false;
    NetworkMode network_mode = NetworkMode::two;
    bool att = false;
    AirTime t3212{};                   // zero: no periodic updating
    std::uint16_t barred_classes = 0;  // bit n: access class n
    std::optional<ExtendedBarring> extended_barring;
    bool supports_edrx = false;

    bool operator==(const ServingCell&) const = default;
};

// Where to camp (TS 43.022 3.2). A suitable cell belongs to the PLMN and to none of the forbidden areas.
struct CellChoice {
    std::optional<Plmn> plmn;  // none: no cell is suitable
    std::vector<Lai> forbidden_areas;

    bool suits(const Lai& area) const { return plmn == area.plmn && !contains(forbidden_areas, area); }
    bool operator==(const CellChoice&) const = default;
};

// Whose pages and downlink packets to take, and when to wake for them.
struct Listening {
    Imsi imsi;  // also gives the paging group; empty without a SIM
    Tmsi tmsi = no_tmsi;
    Tmsi p_tmsi = no_tmsi;
    Tmsi former_p_tmsi = no_tmsi;  // still valid for a while after a reallocation (TS 24.008 4.7.1.5.1)
    std::vector<Tlli> tllis;
    bool gprs_attached = false;  // true from the attach request on: use the PCCCH where there is one
    bool ready = false;          // the READY timer runs, or a GMM procedure awaits its answer
    bool non_drx = false;        // a GMM procedure awaits its answer: read every CCCH block (TS 44.060 5.5.1.5)
    int split_pg_cycle_code = 0;
    std::optional<int> edrx_value;  // as negotiated (TS 24.008 10.5.5.32)

    // For UMTS: where the temporary identities belong, and the USIM's integrity keys.
    Lai lai;
    Rai rai;
    std::optional<l3::Key> cs_integrity_key;
    std::optional<l3::Key> ps_integrity_key;

    bool operator==(const Listening&) const = default;
};

enum class EstablishmentCause : std::uint8_t { location_update, paging_response, detach, sms };

struct PacketPdu {
    enum class Purpose : std::uint8_t { mobility_management, page_response, cell_update, data };

    std::uint32_t id = 0;  // comes back in PacketResult
    Tlli tlli = 0;
    Purpose purpose = Purpose::mobility_management;
    int radio_priority = 1;
    Octets octets;        // an LLC frame in GSM, the message itself in UMTS
    bool detach = false;  // which has an establishment cause of its own in UMTS
};

// The outcome of a search of the whole band: each location area once, the strongest first.
struct NetworksFound {
    struct Area {
        Lai lai;
        double level_dbm = 0;
    };
    std::vector<Area> areas;
};

// On camping, on reselection, and when the serving cell's system information changes. The cell may be unsuitable.
struct Camped {
    ServingCell cell;
};

struct CoverageLost {};

// The domain is CS for a page that orders an RR connection, whatever the identity and the channel.
struct Paged {
    Domain domain = Domain::cs;
    MobileIdentity identity;
};

struct ConnectionEstablished {};

// Ends every connect(), once the handset is back in idle mode.
struct ConnectionReleased {
    enum class Reason : std::uint8_t { normal, random_access_failed, rejected, link_failed, aborted };
    Reason reason = Reason::normal;
    bool gprs_resumed = true;  // false: GPRS was suspended and the release did not resume it
};

// A message of any protocol but RR, from the connection.
struct MessageReceived {
    Octets octets;
    bool unprotected = false;  // in UMTS: integrity protection has not started for its domain
};

struct PacketReceived {
    Tlli tlli = 0;
    Octets octets;
    bool unprotected = false;
};

// Ends every send_packet() that was not discarded.
struct PacketResult {
    std::uint32_t id = 0;
    bool delivered = false;
};

using Indication = std::variant<NetworksFound, Camped, CoverageLost, Paged, ConnectionEstablished, ConnectionReleased,
                                MessageReceived, PacketReceived, PacketResult>;

struct ConnectionRequest {
    // What GPRS SUSPENSION REQUEST carries (TS 44.018 3.4.25).
    struct Suspension {
        Tlli tlli = 0;
        Rai rai;
    };

    EstablishmentCause cause = EstablishmentCause::location_update;
    Octets first_message;  // PAGING RESPONSE too
    std::optional<Suspension> suspension;
};

// No request calls back: results wait in a queue. Access class barring is the caller's to check.
class AccessStratum {
public:
    virtual ~AccessStratum() = default;

    // Receives and transmits for one step of the radio.
    virtual void run_frame(radio::Antenna& antenna, SampleCount now) = 0;

    // Searches the band, and reports NetworksFound before it camps.
    virtual void power_on() = 0;

    // Falls silent at once and forgets everything, with no indication.
    virtual void power_off() = 0;

    // Camps on the best suitable cell, and reselects among suitable cells. While there is none it camps on any cell,
    // searches again every few seconds and reports NetworksFound each time. Waits for a transfer under way to end.
    virtual void choose(const CellChoice& choice) = 0;

    // One search while camped, for the home PLMN or for the user. Reports NetworksFound.
    virtual void search() = 0;

    virtual void listen(const Listening& listening) = 0;

    // One connection at a time. Packets wait while it lasts.
    virtual void connect(const ConnectionRequest& request) = 0;
    virtual void send_message(OctetSpan message) = 0;
    virtual void abort_connection() = 0;

    // Packets go in order. Those still unsent at a change of cell fail, after Camped has been reported.
    virtual void send_packet(const PacketPdu& pdu) = 0;

    bool has_indications() const { return !indications_.empty(); }
    std::vector<Indication> take_indications() { return std::exchange(indications_, {}); }

protected:
    void indicate(Indication indication) { indications_.push_back(std::move(indication)); }

private:
    std::vector<Indication> indications_;
};

}  // namespace cellbench::handset
