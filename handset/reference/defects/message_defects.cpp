// Messages that are missing, wrong, or misread.
#include <cstdlib>

#include "handset/reference/defects/defect.hpp"
#include "l3/codec.hpp"

namespace cellbench::handset {
namespace {

Occasion requesting() { return either(sending("ATTACH REQUEST"), sending("ROUTING AREA UPDATE REQUEST")); }
Occasion accepted() { return either(receiving("ATTACH ACCEPT"), receiving("ROUTING AREA UPDATE ACCEPT")); }
Occasion reallocated() { return either(accepted(), receiving("P-TMSI REALLOCATION COMMAND")); }

Occasion detaching(bool power_off) {
    return both(sending("DETACH REQUEST"), [power_off](const Moment& moment, const Victim&) {
        return moment.message->flag("power_off") == power_off;
    });
}

Occasion completing() {
    return either(either(sending("ATTACH COMPLETE"), sending("ROUTING AREA UPDATE COMPLETE")),
                  sending("P-TMSI REALLOCATION COMPLETE"));
}

bool gives_tmsi(const Moment& moment, const Victim& /*victim*/) {
    return moment.message->identity("identity").kind == MobileIdentity::Kind::tmsi;
}

bool repeats_tmsi(const Moment& moment, const Victim& victim) {
    return moment.message->identity("identity") == MobileIdentity::of_tmsi(victim.context.sim.cs.tmsi);
}

bool comes_from_elsewhere(const Context& context) { return context.cell && context.cell->rai != context.sim.ps.rai; }
bool in_network_mode_one(const Context& context) {
    return context.cell && context.cell->network_mode == NetworkMode::one;
}

void keep_old_tlli(const Moment& /*moment*/, const Victim& victim, const Proceed& proceed) {
    if (const std::vector<Tlli> tllis = victim.link.tllis(); !tllis.empty()) {
        victim.link.use_tlli(tllis.back());
    }
    proceed();
}

// The clock shows the right local time, beside the old zone.
void keep_old_zone(const Victim& victim, const Memory& before) {
    NetworkTime& time = victim.context.time;
    if (time.epoch_seconds) {
        *time.epoch_seconds += 15min * (time.zone_quarter_hours - before.time.zone_quarter_hours) / 1s;
    }
    time.zone_quarter_hours = before.time.zone_quarter_hours;
}

void use_imsi(Message& message, const Context& context) {
    message.set("identity", MobileIdentity::of_imsi(context.sim.imsi));
}

void toggle_power_off(Message& message, const Context& /*context*/) {
    message.set("power_off", 1 - message.number("power_off"));
}

void swap_attach_type(Message& message, const Context& /*context*/) {
    message.set("attach_type", message.is("attach_type", "gprs") ? "combined" : "gprs");
}

void swap_update_type(Message& message, const Context& /*context*/) {
    message.set("update_type", message.is("update_type", "ra") ? "combined" : "ra");
}

void swap_detach_type(Message& message, const Context& /*context*/) {
    message.set("detach_type", message.is("detach_type", "gprs") ? "combined" : "gprs");
}

void reverse_sres(Message& message, const Context& /*context*/) {
    const OctetSpan sres = message.octets("sres");
    message.set("sres", Octets(sres.rbegin(), sres.rend()));
}

void keep_old_p_tmsi(const Victim& victim, const Memory& before) {
    victim.context.sim.ps.p_tmsi = before.sim.ps.p_tmsi;
}

void attach_at_once(const Moment& /*moment*/, const Victim& victim, const Proceed& /*proceed*/) {
    victim.link.send(l3::uplink("DETACH ACCEPT"));
    victim.gmm.start_attach();
}

void obey_reallocation(const Moment& /*moment*/, const Victim& victim, const Proceed& /*proceed*/) {
    victim.link.send(l3::uplink("P-TMSI REALLOCATION COMPLETE"));
}

void obey_information(const Moment& moment, const Victim& victim, const Proceed& /*proceed*/) {
    take_network_time(victim.context, *moment.message);
    victim.link.send(l3::uplink("GMM STATUS").set("cause", protocol_error));
}

std::vector<Defect> omissions() {
    return {
        {"omits-attach-complete", "Does not acknowledge the identities of an attach", sending("ATTACH COMPLETE"), skip},
        {"omits-update-request", "Never sends a routing area update", sending("ROUTING AREA UPDATE REQUEST"), skip},
        {"omits-update-complete", "Does not acknowledge the identities of a routing area update",
         sending("ROUTING AREA UPDATE COMPLETE"), skip},
        {"omits-reallocation-complete", "Does not acknowledge a P-TMSI reallocation",
         sending("P-TMSI REALLOCATION COMPLETE"), skip},
        {"omits-power-off-detach", "Switches off without a GPRS detach", detaching(true), skip},
        {"omits-detach-accept", "Does not answer a detach by the network", sending("DETACH ACCEPT"), skip},
        {"omits-location-update", "Makes no location update in network mode I, even where GMM does not stand in",
         both(sending("LOCATION UPDATING REQUEST"), holding(in_network_mode_one)), skip},
        {"omits-tmsi-acknowledgement", "Does not acknowledge a TMSI that it already has",
         both(receiving("LOCATION UPDATING ACCEPT"), repeats_tmsi), erase("identity")},
        {"omits-imsi-detach", "Switches off without an IMSI detach", sending("IMSI DETACH INDICATION"), skip},
        {"omits-identity-response", "Does not answer an identity request", sending("IDENTITY RESPONSE"), skip},
        {"omits-signature", "Leaves the P-TMSI signature out of its requests",
         both(requesting(), with("old_signature")), erase("old_signature")},
        {"omits-tmsi-status", "Does not say that it has no TMSI", both(requesting(), with("tmsi_status")),
         erase("tmsi_status")},
        {"omits-edrx-request", "Does not ask for the eDRX that it is set to use", both(requesting(), with("edrx")),
         erase("edrx")},
    };
}

std::vector<Defect> wrong_contents() {
    return {
        {"wrong-attach-type", "Mixes up the GPRS attach and the combined one", sending("ATTACH REQUEST"),
         alter(swap_attach_type)},
        {"wrong-update-type", "Mixes up the plain routing area update and the combined one",
         sending("ROUTING AREA UPDATE REQUEST"), alter(swap_update_type)},
        {"wrong-detach-type", "Mixes up the GPRS detach and the combined one", sending("DETACH REQUEST"),
         alter(swap_detach_type)},
        {"claims-power-off", "Marks a normal detach as a switch-off", detaching(false), alter(toggle_power_off)},
        {"hides-power-off", "Does not mark the detach at switch-off as such", detaching(true), alter(toggle_power_off)},
        {"wrong-old-rai", "Gives the RAI of the serving cell as its old RAI",
         both(requesting(), holding(comes_from_elsewhere)), alter([](Message& request, const Context& context) {
             request.set("old_rai", context.cell.value_or(ServingCell()).rai);
         })},
        {"wrong-signature", "Sends the P-TMSI signature shifted by one bit", both(requesting(), with("old_signature")),
         alter([](Message& request, const Context&) {
             request.set("old_signature", request.number("old_signature") >> 1);
         })},
        {"wrong-key-sequence", "Claims to have no GPRS key after an authentication",
         both(requesting(), holding_ps_key()),
         alter([](Message& request, const Context&) { request.set("cksn", CipherKey::no_key); })},
        {"wrong-sres", "Sends the octets of its GPRS authentication response in reverse",
         both(sending("AUTHENTICATION AND CIPHERING RESPONSE"), with("sres")), alter(reverse_sres)},
        {"wrong-authentication-reference", "Does not repeat the reference number of an authentication",
         sending("AUTHENTICATION AND CIPHERING RESPONSE"),
         alter([](Message& response, const Context&) { response.set("reference", response.number("reference") ^ 1); })},
        {"always-attaches-with-imsi", "Attaches with its IMSI although it has a P-TMSI",
         both(sending("ATTACH REQUEST"), gives_tmsi), alter(use_imsi)},
        {"answers-pages-with-imsi", "Answers a CS page with its IMSI although it has a TMSI",
         both(sending("PAGING RESPONSE"), gives_tmsi), alter(use_imsi)},
        {"updates-location-with-imsi", "Gives its IMSI in a location update although it has a TMSI",
         both(sending("LOCATION UPDATING REQUEST"), gives_tmsi), alter(use_imsi)},
        {"keeps-old-tlli", "Acknowledges a new P-TMSI under the TLLI of the old one", completing(), keep_old_tlli},
    };
}

std::vector<Defect> misreadings() {
    const Occasion network_detach = receiving("DETACH REQUEST");
    return {
        {"keeps-old-p-tmsi", "Acknowledges a new P-TMSI but stores the old one",
         both(both(reallocated(), with("p_tmsi")), holding_p_tmsi()), afterwards(keep_old_p_tmsi)},
        {"keeps-old-signature", "Does not store a new P-TMSI signature", both(reallocated(), with("signature")),
         afterwards([](const Victim& victim, const Memory& before) {
             victim.context.sim.ps.signature = before.sim.ps.signature;
         })},
        {"keeps-old-tmsi", "Ignores the TMSI, or the IMSI, in a combined accept", both(accepted(), with("ms_identity")),
         afterwards(
             [](const Victim& victim, const Memory& before) { victim.context.sim.cs.tmsi = before.sim.cs.tmsi; })},
        {"drops-unchanged-p-tmsi", "Deletes its P-TMSI when an accept brings no new one",
         both(accepted(), unless(with("p_tmsi"))),
         afterwards([](const Victim& victim, const Memory&) { victim.context.sim.ps.p_tmsi = no_tmsi; })},
        {"acknowledges-every-accept", "Acknowledges an accept that allocates no identity",
         both(accepted(), unless(with("p_tmsi"))), alter([](Message& accept, const Context& context) {
             accept.set("p_tmsi", MobileIdentity::of_tmsi(context.sim.ps.p_tmsi));
         })},
        {"assumes-edrx", "Sleeps by the eDRX cycle that it asked for, although the network did not grant it",
         both(both(accepted(), unless(with("edrx"))),
              holding([](const Context& context) { return context.wishes.edrx_value.has_value(); })),
         afterwards([](const Victim& victim, const Memory&) {
             victim.context.gmm.edrx_value = victim.context.wishes.edrx_value;
         })},
        {"ignores-granted-edrx", "Keeps its normal paging cycle when eDRX is granted", both(accepted(), with("edrx")),
         erase("edrx")},
        {"ignores-cell-notification", "Updates its cell with a UI frame although the network offers cell notification",
         both(accepted(), with("cell_notification")), erase("cell_notification")},
        {"assumes-cell-notification",
         "Updates its cell with an LLC NULL frame although the network does not offer that",
         both(both(accepted(), with("ready_timer")), unless(with("cell_notification"))),
         afterwards([](const Victim& victim, const Memory&) { victim.context.gmm.cell_notification = true; })},
        {"ignores-network-time", "Does not set its clock from GMM INFORMATION", receiving("GMM INFORMATION"), skip},
        {"ignores-time-zone", "Takes the time zone only when it comes with the time",
         both(receiving("GMM INFORMATION"), with("time_zone")), erase("time_zone")},
        {"keeps-old-zone", "Sets its clock to the network's local time, but not its time zone",
         receiving("GMM INFORMATION"), afterwards(keep_old_zone)},
        {"adds-daylight-saving-twice", "Adds the daylight saving to a time zone that already includes it",
         both(receiving("GMM INFORMATION"), with("daylight_saving")),
         afterwards([](const Victim& victim, const Memory&) {
             victim.context.time.zone_quarter_hours += 4 * victim.context.time.daylight_saving_hours;
         })},
        {"drops-sign-of-zone", "Takes a time zone west of Greenwich for one to the east", receiving("GMM INFORMATION"),
         afterwards([](const Victim& victim, const Memory&) {
             victim.context.time.zone_quarter_hours = std::abs(victim.context.time.zone_quarter_hours);
         })},
        {"ignores-detach-while-attaching", "Goes on with its attach when the network detaches it",
         both(network_detach, in_state(GmmState::registered_initiated)), skip},
        {"reattaches-unasked", "Attaches again at once after a detach that does not ask for it",
         both(both(network_detach, with("detach_type", "reattach_not_required")), unless(with("cause"))),
         afterwards([](const Victim& victim, const Memory&) { victim.context.timers.stop(Timer::t3302); })},
        {"obeys-cause-with-reattach", "Acts on the cause in a detach that asks for a new attach",
         both(both(network_detach, with("detach_type", "reattach_required")), with("cause")),
         afterwards(
             [](const Victim& victim, const Memory&) { victim.context.sim.ps.erase(UpdateStatus::not_updated); })},
        {"obeys-reattach-while-attaching", "Gives up its attach for a detach that asks for a new one",
         both(both(network_detach, with("detach_type", "reattach_required")), in_state(GmmState::registered_initiated)),
         attach_at_once},
        {"ignores-detach-while-detaching", "Does not answer the network's detach during its own",
         both(network_detach, in_state(GmmState::deregistered_initiated)), skip},
        {"obeys-reallocation-while-detaching", "Completes a P-TMSI reallocation during its detach",
         both(receiving("P-TMSI REALLOCATION COMMAND"), in_state(GmmState::deregistered_initiated)), obey_reallocation},
        {"answers-information-while-detaching", "Answers GMM INFORMATION during its detach with GMM STATUS",
         both(receiving("GMM INFORMATION"), in_state(GmmState::deregistered_initiated)), obey_information},
        {"answers-status", "Answers GMM STATUS with another", receiving("GMM STATUS"), obey_information},
        {"never-reattaches", "Stays detached when the network asks for a new attach",
         both(network_detach, with("detach_type", "reattach_required")),
         afterwards([](const Victim& victim, const Memory&) { victim.context.wishes.gprs = false; })},
        {"ignores-network-imsi-detach", "Does not register again after an IMSI detach by the network",
         both(network_detach, with("detach_type", "imsi")),
         afterwards([](const Victim& victim, const Memory& before) { victim.context.sim.cs = before.sim.cs; })},
        {"stays-attached-after-detach", "Goes on as if attached after a detach of either side",
         either(receiving("DETACH ACCEPT"), network_detach), afterwards([](const Victim& victim, const Memory& before) {
             victim.context.sim = before.sim;
             victim.context.mm = before.mm;
             victim.context.gmm.state = GmmState::registered;
             victim.context.wishes.gprs = true;
             victim.context.wishes.cs = true;
         })},
        {"gprs-detach-ends-cs", "Gives up CS service when its GPRS detach is accepted",
         both(both(receiving("DETACH ACCEPT"), in_state(GmmState::deregistered_initiated)), wanting_cs()),
         afterwards([](const Victim& victim, const Memory&) { victim.context.bars.sim_invalid_for_cs = true; })},
        {"imsi-detach-ends-gprs", "Detaches from GPRS too when its IMSI detach is accepted",
         both(receiving("DETACH ACCEPT"), in_state(GmmState::imsi_detach_initiated)),
         afterwards([](const Victim& victim, const Memory&) {
             victim.context.gmm.state = GmmState::deregistered;
             victim.context.wishes.gprs = false;
         })},
    };
}

}  // namespace

std::vector<Defect> message_defects() {
    std::vector<Defect> all = wrong_contents();
    for (const std::vector<Defect>& part : {omissions(), misreadings()}) {
        all.insert(all.end(), part.begin(), part.end());
    }
    return all;
}

}  // namespace cellbench::handset
