// Wrong reactions to the cause of a reject or a detach, and forbidden lists that are badly kept.
#include "handset/reference/defects/defect.hpp"

namespace cellbench::handset {
namespace {

using Kind = Moment::Kind;

constexpr std::size_t short_list = 4;

// With the given cause, or with any.
Occasion refused(int cause = 0) {
    return [cause](const Moment& moment, const Victim&) {
        const Message* message = moment.message;
        return moment.kind == Kind::receiving && message->protocol() == Protocol::gmm && message->has("cause") &&
               message->name() != "GMM STATUS" && (cause == 0 || message->integer("cause") == cause);
    };
}

// With a cause that bars the SIM, the PLMN or the area.
Occasion refused_for_good() {
    Occasion occasion = refused(illegal_ms);
    for (const int cause : {illegal_me, gprs_not_allowed, all_services_not_allowed, plmn_not_allowed, area_not_allowed,
                            roaming_not_allowed, gprs_not_allowed_in_plmn, no_suitable_cells}) {
        occasion = either(occasion, refused(cause));
    }
    return occasion;
}

Occasion refused_for_now() { return both(refused(), unless(either(refused_for_good(), refused(imsi_unknown_in_hlr)))); }

// With a cause that takes CS service from a handset that has it.
Occasion refused_cs() {
    return both(
        both(refused(), wanting_cs()),
        unless(either(refused_for_now(), either(refused(gprs_not_allowed), refused(gprs_not_allowed_in_plmn)))));
}

bool barred(const Moment& /*moment*/, const Victim& victim) {
    const Bars& bars = victim.context.bars;
    return bars.sim_invalid_for_gprs || bars.sim_invalid_for_cs || !bars.areas_for_roaming.empty() ||
           !bars.areas_for_regional_service.empty() || !bars.areas_for_gprs.empty() || !bars.plmns_for_gprs.empty() ||
           !victim.context.sim.forbidden_plmns.empty();
}

bool changes_area(const Moment& moment, const Victim& /*victim*/) {
    return moment.kind == Kind::camping && moment.former_cell && moment.former_cell->rai != moment.cell->rai;
}

void lift_bars(const Victim& victim, const Memory& /*before*/) {
    victim.context.bars = {};
    victim.context.sim.forbidden_plmns.clear();
}

// As for any passing failure, it waits for T3311 and tries again.
void take_as_temporary(const Victim& victim, const Memory& before) {
    victim.context.bars = before.bars;
    victim.context.sim.forbidden_plmns = before.sim.forbidden_plmns;
    victim.context.plmn_selection_due = false;
    victim.context.wishes.gprs = true;
    victim.context.timers.start(Timer::t3311);
}

void restore_bars(const Victim& victim, const Memory& before) { victim.context.bars = before.bars; }

void update_location_anyway(const Victim& victim, const Memory& /*before*/) {
    if (!victim.context.cs_allowed() && victim.context.wants_cs()) {
        victim.mm.start_location_update();
    }
}

void shorten_list(const Victim& victim, const Memory& /*before*/) {
    std::vector<Lai>& list = victim.context.bars.areas_for_roaming;
    if (list.size() > short_list) {
        list.erase(list.begin());
    }
}

// An area on that list stays suitable for camping.
void file_as_regional(const Victim& victim, const Memory& before) {
    victim.context.bars.areas_for_roaming = before.bars.areas_for_roaming;
    forbid_area(victim.context, victim.context.bars.areas_for_regional_service);
    victim.context.plmn_selection_due = false;
}

void bar_whole_plmn(const Victim& victim, const Memory& /*before*/) { forbid_plmn(victim.context); }

void invalidate_for_cs(const Victim& victim, const Memory& /*before*/) {
    victim.context.bars.sim_invalid_for_cs = true;
}

// Where the rule of its release keeps the identities it deletes them, and the reverse.
void follow_other_release(const Moment& /*moment*/, const Victim& victim, const Proceed& proceed) {
    Release& release = victim.context.settings.release;
    const Release own = release;
    release = own == Release::r98 ? Release::r99 : Release::r98;
    proceed();
    release = own;
}

}  // namespace

std::vector<Defect> cause_defects() {
    const Occasion with_forbidden_plmns =
        holding([](const Context& context) { return !context.sim.forbidden_plmns.empty(); });
    return {
        {"ignores-cause-2", "Goes on with CS service after 'IMSI unknown in HLR'", refused(imsi_unknown_in_hlr),
         afterwards([](const Victim& victim, const Memory&) {
             victim.context.bars.sim_invalid_for_cs = false;
             victim.context.sim.cs = {.lai = victim.context.area, .status = UpdateStatus::updated};
             victim.context.mm = {.imsi_attached = true, .updated_by_gmm = true};
         })},
        {"retries-after-cause-2", "Asks for CS service again after 'IMSI unknown in HLR'", refused(imsi_unknown_in_hlr),
         afterwards(take_as_temporary)},
        {"retries-after-cause-3", "Tries again after 'illegal MS'", refused(illegal_ms), afterwards(take_as_temporary)},
        {"retries-after-cause-6", "Tries again after 'illegal ME'", refused(illegal_me), afterwards(take_as_temporary)},
        {"retries-after-cause-7", "Tries again after 'GPRS services not allowed'", refused(gprs_not_allowed),
         afterwards(take_as_temporary)},
        {"retries-after-cause-8", "Tries again after 'GPRS and non-GPRS services not allowed'",
         refused(all_services_not_allowed), afterwards(take_as_temporary)},
        {"retries-after-cause-11", "Does not put the PLMN on the forbidden list", refused(plmn_not_allowed),
         afterwards(take_as_temporary)},
        {"retries-after-cause-12", "Does not put the area on the list for regional provision of service",
         refused(area_not_allowed), afterwards(take_as_temporary)},
        {"retries-after-cause-13", "Does not put the area on the list of areas forbidden for roaming",
         refused(roaming_not_allowed), afterwards(take_as_temporary)},
        {"retries-after-cause-14", "Does not put the PLMN on the list of those forbidden for GPRS",
         refused(gprs_not_allowed_in_plmn), afterwards(take_as_temporary)},
        {"keeps-p-tmsi-after-reject", "Keeps the P-TMSI, signature and RAI that a cause deletes",
         both(refused_for_good(), holding_p_tmsi()), afterwards([](const Victim& victim, const Memory& before) {
             PsLocation& ps = victim.context.sim.ps;
             ps = ps.p_tmsi == no_tmsi
                      ? PsLocation{before.sim.ps.p_tmsi, before.sim.ps.signature, before.sim.ps.rai, ps.status}
                      : ps;
         })},
        {"keeps-rai-after-reject", "Deletes its P-TMSI after a reject, but not its RAI",
         both(refused_for_good(), holding_p_tmsi()),
         afterwards([](const Victim& victim, const Memory& before) { victim.context.sim.ps.rai = before.sim.ps.rai; })},
        {"keeps-key-after-reject", "Keeps the GPRS key sequence number that a cause deletes",
         both(refused_for_good(), holding_ps_key()),
         afterwards([](const Victim& victim, const Memory& before) { victim.context.sim.ps.key = before.sim.ps.key; })},
        {"keeps-identities-after-five-failures", "Keeps its P-TMSI and TMSI when the attempt counter runs out",
         both(receiving("ATTACH REJECT"), refused_for_now()),
         afterwards([](const Victim& victim, const Memory& before) { victim.context.sim = before.sim; })},
        {"stays-in-forbidden-cell", "Stays on a cell where it may not roam, although another network is in reach",
         refused(roaming_not_allowed), afterwards(file_as_regional)},
        {"keeps-tmsi-after-reject", "Keeps the TMSI that a cause deletes", refused_cs(),
         afterwards(
             [](const Victim& victim, const Memory& before) { victim.context.sim.cs.tmsi = before.sim.cs.tmsi; })},
        {"drops-p-tmsi-after-any-reject", "Deletes its P-TMSI after a passing failure", refused_for_now(),
         afterwards([](const Victim& victim, const Memory&) { victim.context.sim.ps.p_tmsi = no_tmsi; })},
        {"cause-13-of-other-release", "Treats its identities after a rejected update as another release would",
         both(receiving("ROUTING AREA UPDATE REJECT"), refused(roaming_not_allowed)), follow_other_release},
        {"area-reject-bars-plmn", "Shuns the whole PLMN when one location area is refused",
         either(refused(area_not_allowed), refused(roaming_not_allowed)), afterwards(bar_whole_plmn)},
        {"plmn-reject-bars-sim", "Takes its SIM for invalid when one PLMN or area is refused",
         either(either(refused(plmn_not_allowed), refused(gprs_not_allowed_in_plmn)), refused(roaming_not_allowed)),
         afterwards([](const Victim& victim, const Memory&) { victim.context.bars.sim_invalid_for_gprs = true; })},
        {"gprs-reject-bars-cs", "Gives up CS service when only GPRS is refused",
         both(either(refused(gprs_not_allowed), refused(gprs_not_allowed_in_plmn)), wanting_cs()),
         afterwards(invalidate_for_cs)},
        {"updates-location-after-reject", "Tries a location update when a cause has refused CS service too",
         refused_cs(), afterwards(update_location_anyway)},
        {"updates-location-in-forbidden-cell", "Tries a location update in each new area, forbidden or not",
         both(both(changes_area, barred), wanting_cs()), afterwards(update_location_anyway)},
        {"forgets-bars-in-new-area", "Forgets its forbidden lists and its invalid SIM in each new routing area",
         both(changes_area, barred), afterwards(lift_bars)},
        {"stays-barred-in-new-area", "Does not attach in a new area or PLMN after another has refused it",
         both(changes_area, barred),
         afterwards([](const Victim& victim, const Memory&) { victim.context.bars.sim_invalid_for_gprs = true; })},
        {"location-update-lifts-bars", "Tries GPRS again where it is barred, once a location update is accepted",
         both(receiving("LOCATION UPDATING ACCEPT"), barred), afterwards(lift_bars)},
        {"user-attach-lifts-bars", "Attaches where it is barred if the user asks",
         both(at(Kind::asked_to_attach), barred), afterwards(lift_bars)},
        {"forgets-forbidden-plmns", "Keeps the forbidden PLMNs in memory and not on the SIM",
         both(at(Kind::switching_on), with_forbidden_plmns), afterwards(lift_bars)},
        {"never-clears-bars", "Keeps its forbidden areas and its invalid SIM through a switch-off or a change of SIM",
         both(at(Kind::switching_on), barred), afterwards(restore_bars)},
        {"short-forbidden-list", "Has room for only four areas that are forbidden for roaming",
         both(refused(roaming_not_allowed),
              holding([](const Context& context) { return context.bars.areas_for_roaming.size() >= short_list; })),
         afterwards(shorten_list)},
        {"refuses-manual-forbidden-plmn", "Does not try a forbidden PLMN that the user selects",
         at(Kind::selecting_network),
         afterwards([](const Victim& victim, const Memory&) { victim.context.wishes.try_forbidden_plmn = false; })},
        {"keeps-accepted-plmn-forbidden", "Leaves a PLMN on the forbidden list after it has been accepted there",
         both(either(receiving("ATTACH ACCEPT"), receiving("LOCATION UPDATING ACCEPT")), with_forbidden_plmns),
         afterwards([](const Victim& victim, const Memory& before) {
             victim.context.sim.forbidden_plmns = before.sim.forbidden_plmns;
         })},
        {"does-not-count-attempts", "Tries again every 15 seconds for ever", refused_for_now(),
         [](const Moment&, const Victim& victim, const Proceed& proceed) {
             victim.context.gmm.attach_attempts = 0;
             victim.context.gmm.update_attempts = 0;
             proceed();
         }},
        {"gives-up-after-one-attempt", "Waits for T3302 after its first failure", refused_for_now(),
         [](const Moment&, const Victim& victim, const Proceed& proceed) {
             constexpr int last_attempt = 4;
             victim.context.gmm.attach_attempts = last_attempt;
             victim.context.gmm.update_attempts = last_attempt;
             proceed();
         }},
    };
}

}  // namespace cellbench::handset
