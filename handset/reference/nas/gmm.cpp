// States, timers and the common procedures.
#include "handset/reference/nas/gmm.hpp"

#include "l3/codec.hpp"

namespace cellbench::handset {

bool Gmm::in_mode_one() const { return context_.cell && context_.cell->network_mode == NetworkMode::one; }

// After five failures mode A must turn to the MM procedures; mode B may, and here does not (4.7.3.2.5).
bool Gmm::acts_for_mm() const {
    const GmmMemory& gmm = context_.gmm;
    const bool given_up =
        context_.wishes.mode == OperationMode::a && std::max(gmm.attach_attempts, gmm.update_attempts) >= attempt_limit;
    return in_mode_one() && context_.gprs_allowed() && !given_up &&
           (context_.wishes.gprs || state() != GmmState::deregistered);
}

bool Gmm::procedure_running() const { return state() != GmmState::deregistered && state() != GmmState::registered; }

// 4.2.4.2.2, 4.2.5.1.4, 4.7.3.1.5 a
bool Gmm::may_register() const {
    const Timers& timers = context_.timers;
    return context_.gprs_allowed() && !context_.access_barred() && !timers.running(Timer::t3311) &&
           !timers.running(Timer::t3302) && !timers.running(Timer::t3346);
}

// 4.7.3.1.1
bool Gmm::enters_new_plmn_with_imsi() const {
    return context_.wishes.attach_with_imsi &&
           !context_.registered_or_equivalent(context_.area.plmn, context_.sim.ps.rai.lai.plmn);
}

Gmm::Procedure Gmm::next_procedure() const {
    const bool wanted = context_.wishes.gprs;
    if (state() == GmmState::deregistered) {
        return wanted && may_register() ? Procedure::attach : Procedure::none;
    }
    // 4.7.4.1.4 f: the update comes before a detach.
    if (state() == GmmState::registered && may_register() && update_needed()) {
        return wanted && enters_new_plmn_with_imsi() ? Procedure::attach : Procedure::update;
    }
    // 4.7.3.1.5 g
    const bool abandons_attach = state() == GmmState::registered_initiated && !wanted;
    return abandons_attach || (state() == GmmState::registered && detach_wanted()) ? Procedure::detach
                                                                                   : Procedure::none;
}

void Gmm::progress() {
    switch (next_procedure()) {
        case Procedure::attach: return start_attach();
        case Procedure::update: return start_update();
        case Procedure::detach: {
            const bool cs_too = in_mode_one() && context_.mm.imsi_attached && !context_.wants_cs();
            const DetachType type = cs_too ? DetachType::combined : DetachType::gprs;
            return start_detach(context_.wishes.gprs ? DetachType::imsi : type, false);
        }
        case Procedure::none: return;
    }
}

void Gmm::on_cell(const std::optional<ServingCell>& former) {
    const ServingCell& cell = *context_.cell;
    if (!former) {
        return;
    }
    if (former->rai.lai.plmn != cell.rai.lai.plmn) {
        context_.timers.stop(Timer::t3346);
    }
    if (former->rai != cell.rai) {
        on_new_routing_area();
    } else if (former->channel != cell.channel || former->identity != cell.identity) {
        update_cell();
    }
}

// 4.7.3.1.5 f, 4.7.4.1.4 f, 4.7.5.1.5 e
void Gmm::on_new_routing_area() {
    if (!procedure_running()) {
        context_.gmm.attach_attempts = 0;
        context_.gmm.update_attempts = 0;
    }
    context_.timers.stop(Timer::t3311);
    context_.timers.stop(Timer::t3302);
    if (state() == GmmState::routing_area_updating_initiated) {
        context_.sim.ps.status = UpdateStatus::not_updated;
    }
    const bool attached = context_.gmm.attached() && context_.sim.ps.p_tmsi != no_tmsi;
    end_procedure(attached && !switching_off_ ? GmmState::registered : GmmState::deregistered);
}

// 4.7.2.1.1
void Gmm::update_cell() {
    const bool needed = procedure_running() || (state() == GmmState::registered && ready_ && updated_here());
    if (!needed || !context_.gprs_allowed() || context_.class_barred() || context_.in_iu_mode()) {
        return;
    }
    if (context_.gmm.cell_notification && !procedure_running()) {
        link_.send_null_frame();
    } else {
        link_.send_empty_frame(PacketLink::Purpose::cell_update);
    }
}

// 4.7.9.1
bool Gmm::answers_page_for(const MobileIdentity& identity) const {
    const bool by_p_tmsi = identity == MobileIdentity::of_tmsi(context_.sim.ps.p_tmsi) ||
                           identity == MobileIdentity::of_tmsi(context_.gmm.former_p_tmsi);
    return by_p_tmsi && state() == GmmState::registered && context_.gprs_allowed() && updated_here() &&
           !context_.class_barred();
}

void Gmm::on_page(const MobileIdentity& identity) {
    const bool by_imsi = identity == MobileIdentity::of_imsi(context_.sim.imsi);
    if (by_imsi && state() == GmmState::registered && context_.gprs_allowed()) {
        deregister(UpdateStatus::not_updated);
    } else if (answers_page_for(identity) && link_.idle()) {
        context_.timers.stop(Timer::t3346);
        answer_page();
    }
}

void Gmm::answer_page() {
    force_to_standby_ = false;
    if (!context_.in_iu_mode()) {
        link_.send_empty_frame(PacketLink::Purpose::page_response);
        return;
    }
    // 4.7.13.1
    Message request = l3::uplink("SERVICE REQUEST");
    request.set("service_type", "paging_response").set("cksn", context_.sim.ps.key.sequence);
    link_.send(request.set("p_tmsi", MobileIdentity::of_tmsi(context_.sim.ps.p_tmsi)),
               PacketLink::Purpose::page_response);
}

void Gmm::begin(GmmState state, const Message& request, Timer supervision) {
    end_procedure(state);
    context_.timers.stop(Timer::t3311);
    context_.timers.stop(Timer::t3302);
    request_ = request;
    supervision_ = supervision;
    transmissions_ = 0;
    force_to_standby_ = false;
    transmit_request();
}

void Gmm::transmit_request() {
    ++transmissions_;
    request_id_ = link_.send(request_);
    if (!switching_off_) {
        context_.timers.start(supervision_);
    }
    if (supervision_ != Timer::t3321 && transmissions_ == 1 && context_.habits.has(Habit::repeats_requests)) {
        link_.send(request_);
    }
}

void Gmm::end_procedure(GmmState state) {
    context_.timers.stop(supervision_);
    request_id_ = 0;
    context_.gmm.state = state;
}

// 4.7.3.1.5 c, 4.7.4.1.4 a, 4.7.5.1.5 c
void Gmm::on_supervision_timeout() {
    if (transmissions_ < transmission_limit) {
        transmit_request();
    } else if (supervision_ == Timer::t3321) {
        finish_detach();
    } else {
        fail_attempt();
    }
}

void Gmm::on_result(const PacketResult& result, bool starts_ready_timer) {
    if (starts_ready_timer) {
        start_ready_timer();
    }
    if (result.id != request_id_) {
        return;
    }
    if (switching_off_) {
        result.delivered ? finish_detach() : transmit_request();
    } else if (!result.delivered && supervision_ != Timer::t3321) {
        // 4.7.3.1.5 b, 4.7.5.1.5 b. A detach is left to T3321, since the next cell may still take it.
        fail_attempt();
    }
}

void Gmm::on_timer(Timer timer) {
    if (timer == supervision_ && procedure_running()) {
        on_supervision_timeout();
    } else if (timer == Timer::t3302) {
        context_.gmm.attach_attempts = 0;
        context_.gmm.update_attempts = 0;
    } else if (timer == Timer::t3314) {
        enter_standby();
    } else if (timer == Timer::t3312) {
        context_.gmm.periodic_update_due = true;
    }
}

void Gmm::on_message(const Message& message) {
    const std::string_view name = message.name();
    // 4.7.4.1.4 c and d
    if (switching_off_ || state() == GmmState::deregistered) {
        return;
    }
    // 8.4, 8.5
    if (message.malformed() || !message.description().handled) {
        const int cause = message.description().handled ? invalid_mandatory_information : unknown_message_type;
        link_.send(l3::uplink("GMM STATUS").set("cause", cause));
        return;
    }
    if (message.has("force_to_standby")) {
        force_to_standby_ = message.flag("force_to_standby");
    }
    const bool attaching = state() == GmmState::registered_initiated;
    const bool updating = state() == GmmState::routing_area_updating_initiated;
    const bool registered = state() == GmmState::registered;
    if ((name == "ATTACH ACCEPT" && (attaching || registered)) ||
        (name == "ROUTING AREA UPDATE ACCEPT" && (updating || registered))) {
        on_accept(message);
    } else if ((name == "ATTACH REJECT" && attaching) || (name == "ROUTING AREA UPDATE REJECT" && updating)) {
        on_reject(message);
    } else if (name == "SERVICE REJECT" && registered) {
        combined_ = false;
        apply_cause(message.integer("cause"), Procedure::update);
    } else if (name == "DETACH ACCEPT" && procedure_running() && supervision_ == Timer::t3321) {
        finish_detach();
    } else if (name == "DETACH REQUEST") {
        on_network_detach(message);
    } else {
        on_common_message(message);
    }
    if (force_to_standby_ && link_.idle() && state() == GmmState::registered && context_.gmm.t3314) {
        enter_standby();
    }
}

void Gmm::on_common_message(const Message& message) {
    const std::string_view name = message.name();
    // 4.7.4.1.4 d, 4.7.5.1.5 h
    const bool settled = state() == GmmState::registered || state() == GmmState::imsi_detach_initiated;
    if (name == "AUTHENTICATION AND CIPHERING REQUEST") {
        on_authentication(message);
    } else if (name == "AUTHENTICATION AND CIPHERING REJECT") {
        // 4.7.7.5
        apply_cause(all_services_not_allowed, Procedure::attach);
    } else if (name == "IDENTITY REQUEST") {
        const auto kind = static_cast<MobileIdentity::Kind>(message.integer("identity_type"));
        link_.send(l3::uplink("GMM IDENTITY RESPONSE")
                       .set("identity", identity_of_kind(context_, kind, context_.sim.ps.p_tmsi)));
    } else if (name == "P-TMSI REALLOCATION COMMAND" && settled) {
        on_reallocation(message);
    } else if (name == "GMM INFORMATION" && state() != GmmState::deregistered_initiated) {
        take_network_time(context_, message);
    }
}

// 4.7.7.2
void Gmm::on_authentication(const Message& request) {
    Message response = l3::uplink("AUTHENTICATION AND CIPHERING RESPONSE");
    Message failure = l3::uplink("AUTHENTICATION AND CIPHERING FAILURE");
    response.set("reference", request.number("reference"));
    if (request.flag("imeisv_request")) {
        response.set("imeisv", identity_of_kind(context_, MobileIdentity::Kind::imeisv, no_tmsi));
    }
    const bool passed =
        !request.has("rand") || authenticator_.answer(context_, context_.sim.ps.key, request, response, failure);
    link_.send(passed ? response : failure);
}

// 4.7.6.2
void Gmm::on_reallocation(const Message& command) {
    PsLocation& ps = context_.sim.ps;
    ps.rai = command.rai("rai");
    take_p_tmsi(command.identity("p_tmsi").tmsi);
    if (command.has("signature")) {
        ps.signature = command.word("signature");
    }
    link_.send(l3::uplink("P-TMSI REALLOCATION COMPLETE"));
}

// 4.7.2.1.1
void Gmm::start_ready_timer() {
    const std::optional<AirTime> duration = context_.gmm.t3314;
    if (duration && (*duration == 0s || (force_to_standby_ && !procedure_running()))) {
        enter_standby();
        return;
    }
    ready_ = true;
    context_.timers.stop(Timer::t3312);
    if (duration) {
        context_.timers.start(Timer::t3314, *duration);
    } else {
        context_.timers.stop(Timer::t3314);
    }
}

// 4.7.2.2
void Gmm::enter_standby() {
    ready_ = false;
    context_.timers.stop(Timer::t3314);
    const std::optional<AirTime> period = context_.gmm.t3312;
    if (state() != GmmState::deregistered && period.value_or(0s) > 0s) {
        context_.timers.start(Timer::t3312, *period);
    }
}

void Gmm::power_off() {
    end_procedure(GmmState::deregistered);
    authenticator_ = {};
    switching_off_ = false;
    ready_ = false;
    force_to_standby_ = false;
}

}  // namespace cellbench::handset
