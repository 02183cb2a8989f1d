#pragma once

#include <functional>
#include <optional>

#include "common/message/message.hpp"
#include "handset/reference/nas/context.hpp"

// What MM and GMM do alike (TS 24.008).
namespace cellbench::handset {

// Sees each message before it is sent. False holds it back.
using MessageFilter = std::function<bool(Message&)>;

// 10.5.3.6, 10.5.5.14
enum Cause {
    imsi_unknown_in_hlr = 2,
    illegal_ms = 3,
    imsi_unknown_in_vlr = 4,
    illegal_me = 6,
    gprs_not_allowed = 7,
    all_services_not_allowed = 8,
    identity_not_derivable = 9,
    implicitly_detached = 10,
    plmn_not_allowed = 11,
    area_not_allowed = 12,
    roaming_not_allowed = 13,
    gprs_not_allowed_in_plmn = 14,
    no_suitable_cells = 15,
    mac_failure = 20,
    synch_failure = 21,
    congestion = 22,
    semantically_incorrect = 95,
    invalid_mandatory_information = 96,
    unknown_message_type = 97,
    unknown_element = 99,
    protocol_error = 111,
};

// A cause after which trying again at once is pointless (4.4.4.9 g, 4.7.3.1.5 d).
bool is_protocol_error(int cause);

// 4.3.2 and 4.7.7
class Authenticator {
public:
    // Stores the new key and adds the result to `response`; if the USIM refuses, fills in `failure` and gives false.
    bool answer(Context& context, CipherKey& key, const Message& request, Message& response, Message& failure);

private:
    // A repeated challenge must not reach the USIM, which would take it for a replay (4.7.7.2).
    std::optional<l3::Rand> last_rand_;
    l3::UmtsResponse last_response_;
};

// 4.3.3.2, 4.7.8.2
MobileIdentity identity_of_kind(const Context& context, MobileIdentity::Kind kind, Tmsi temporary);

// The TMSI if there is one, else the IMSI.
MobileIdentity preferred_identity(const Context& context, Tmsi temporary);

// A TMSI replaces the old one, and an IMSI deletes it (4.3.1.2). True if it has to be acknowledged.
bool take_tmsi(CsLocation& location, const MobileIdentity& identity);

void take_equivalent_plmns(Context& context, const Message& accept, const Plmn& registered);

// 4.3.6.2, 4.7.12.2
void take_network_time(Context& context, const Message& information);

// The effects of causes 11, 12, 13 and 15 on the forbidden lists, for the area of the serving cell.
void forbid_plmn(Context& context);
void forbid_area(Context& context, std::vector<Lai>& list);

// 4.1.1.6A: nothing protects a reject in A/Gb mode, so its effects lapse with T3247.
void start_t3247(Context& context);
void erase_area_lists(Context& context);

// Whether to bar the area instead of the SIM, as 4.1.1.6A allows for the first few rejects.
bool distrust_reject(Context& context);

// 4.1.1.6A: causes 11 and 14 do not bar the home network.
bool spares_plmn(const Context& context);

// Cause 22 with a back-off timer, whose unprotected value is replaced by a random one (4.4.4.7, 4.7.3.1.4).
bool back_off(Context& context, Timer timer, std::optional<AirTime> signalled);

}  // namespace cellbench::handset
