#include "handset/reference/gsm/rr/radio_resource.hpp"

namespace cellbench::handset::gsm {
namespace {

using Reason = ConnectionReleased::Reason;

// How long a class B handset lets a packet transfer go on when it needs a connection.
constexpr AirTime transfer_grace = 1s;

// A frame is handled when the timeslot that is heard is over, which may be too late for slot 0 of the next.
constexpr int rach_lead_frames = 2;

l3::AccessCause access_cause(EstablishmentCause cause) {
    switch (cause) {
        case EstablishmentCause::location_update: return l3::AccessCause::location_updating;
        case EstablishmentCause::paging_response: return l3::AccessCause::answer_to_paging;
        default: return l3::AccessCause::other_sdcch_procedure;
    }
}

}  // namespace

RadioResource::RadioResource(const Camp& camp)
    : camp_(camp), packets_(camp.indicate), next_frame_(camp.link().current_frame()), common_(camp_) {}

void RadioResource::run() {
    while (camp_.link().is_over(next_frame_, heard_timeslot())) {
        on_frame(next_frame_++);
    }
}

void RadioResource::update() {
    common_.update();
    if (transfer_) {
        transfer_->update();
    }
    if (access_ && access_->path() == RandomAccess::Path::prach && !camp_.uses_pccch()) {
        access_.reset();
    }
}

void RadioResource::connect(const ConnectionRequest& request) {
    connection_ = request;
    lost_contention_ = false;
    transfer_grace_.start(next_frame_, transfer_grace);
}

void RadioResource::send_message(OctetSpan message) {
    if (dedicated_) {
        dedicated_->send(message);
    }
}

void RadioResource::abort_connection() {
    if (dedicated_) {
        dedicated_->abort(next_frame_);
    } else if (connection_) {
        if (!accessing_for_packets_) {
            access_.reset();
        }
        end_connection({Reason::aborted});
    }
}

void RadioResource::give_up() {
    if (connection_) {
        end_connection({Reason::random_access_failed});
    }
    packets_.fail_all();
}

void RadioResource::end_connection(ConnectionReleased released) {
    connection_.reset();
    camp_.indicate(released);
}

int RadioResource::heard_timeslot() const {
    if (dedicated_) {
        return dedicated_->timeslot();
    }
    if (transfer_) {
        return transfer_->timeslot();
    }
    return camp_.uses_pccch() ? camp_.information().pccch->timeslot.number : 0;
}

void RadioResource::on_frame(FrameCount frame) {
    camp_.link().follow_frequency(frame);
    if (dedicated_) {
        run_dedicated(frame);
    } else if (transfer_) {
        run_transfer(frame);
    } else {
        run_common(frame);
    }
}

void RadioResource::run_dedicated(FrameCount frame) {
    dedicated_->on_frame(frame);
    const std::optional<ConnectionReleased> released = dedicated_->released();
    if (!released) {
        return;
    }
    // A handset that finds another on its channel makes one more attempt (TS 44.018 3.3.1.1.4).
    const bool again = dedicated_->lost_contention() && !std::exchange(lost_contention_, true);
    dedicated_.reset();
    if (!again) {
        end_connection(*released);
    }
}

void RadioResource::run_transfer(FrameCount frame) {
    transfer_->on_frame(frame, !connection_);
    const bool wanted_elsewhere = connection_ || !packets_.empty();
    if (transfer_->ended() || (wanted_elsewhere && transfer_->only_lingers()) ||
        (connection_ && transfer_grace_.expired(frame))) {
        transfer_.reset();
    }
}

void RadioResource::run_common(FrameCount frame) {
    const bool on_rach = access_ && access_->path() == RandomAccess::Path::rach;
    const bool on_prach = access_ && !on_rach;

    // In network mode I the PCCCH carries the pages of both domains (TS 23.060 6.3.3.1).
    if (on_rach || !camp_.uses_pccch() || camp_.information().cell.network_mode != NetworkMode::one) {
        if (const auto orders = common_.read_ccch(frame, on_rach)) {
            follow(*orders, frame);
        }
    }
    if (camp_.uses_pccch() && !on_rach && !transfer_) {
        if (const auto orders = common_.read_pccch(frame, on_prach)) {
            follow(*orders, frame);
        }
    }
    if (!access_ && !dedicated_ && !transfer_) {
        start_access(frame);
    }
    if (access_) {
        run_access(frame);
    }
}

void RadioResource::start_access(FrameCount frame) {
    if (connection_ && !t3122_.running(frame)) {
        accessing_for_packets_ = false;
        access_.emplace(camp_, RandomAccess::Path::rach, access_cause(connection_->cause), false, frame);
    } else if (connection_ && connection_->cause == EstablishmentCause::paging_response) {
        end_connection({Reason::rejected});
    } else if (!packets_.empty() && !camp_.information().cell.supports_gprs) {
        packets_.fail_all();
    } else if (!packets_.empty() && !packets_.held(frame)) {
        accessing_for_packets_ = true;
        access_.emplace(camp_, camp_.uses_pccch() ? RandomAccess::Path::prach : RandomAccess::Path::rach,
                        packet_cause(), packets_.front().purpose != PacketPdu::Purpose::page_response, frame);
    }
}

// TS 44.018 3.5.2.1.2, TS 44.060 7.1.2.1.
l3::AccessCause RadioResource::packet_cause() const {
    const bool two_phase = camp_.habits().two_phase_access;
    if (!camp_.uses_pccch()) {
        return two_phase ? l3::AccessCause::single_block_packet : l3::AccessCause::one_phase_packet;
    }
    if (two_phase) {
        return l3::AccessCause::two_phase_packet;
    }
    switch (packets_.front().purpose) {
        case PacketPdu::Purpose::page_response: return l3::AccessCause::answer_to_paging;
        case PacketPdu::Purpose::cell_update: return l3::AccessCause::cell_update;
        case PacketPdu::Purpose::mobility_management: return l3::AccessCause::mm_procedure;
        default: return l3::AccessCause::one_phase_packet;
    }
}

void RadioResource::run_access(FrameCount frame) {
    if (accessing_for_packets_ && packets_.empty()) {
        access_.reset();
    } else if (access_->failed(frame)) {
        const bool rejected = access_->rejected();
        access_.reset();
        if (!accessing_for_packets_) {
            end_connection({rejected ? Reason::rejected : Reason::random_access_failed});
        } else if (rejected) {
            packets_.count_failure();
        } else {
            packets_.fail_all();
        }
    } else if (access_->path() == RandomAccess::Path::rach) {
        if (phy::is_rach_slot(camp_.information().layout(), FrameNumber(frame + rach_lead_frames))) {
            access_->on_slot(frame + rach_lead_frames);
        }
    } else if (common_.is_prach_block(frame + 1)) {
        for (int slot = 1; slot <= phy::bursts_per_block; ++slot) {
            access_->on_slot(frame + slot);
        }
    }
}

void RadioResource::follow(const Orders& orders, FrameCount frame) {
    if (access_) {
        follow_answer(orders, frame);
        return;
    }
    for (const Paged& page : orders.pages) {
        if (camp_.is_paged_as(page.identity)) {
            camp_.indicate(page);
        }
    }
    if (orders.packet && orders.packet->kind == PacketAssignment::Kind::downlink && orders.address.tlli &&
        camp_.owns(*orders.address.tlli)) {
        enter_transfer(orders);
    }
}

void RadioResource::follow_answer(const Orders& orders, FrameCount frame) {
    for (const Rejection& rejection : orders.rejections) {
        if (access_->is_answered_by(rejection.address) && !access_->rejected()) {
            access_->reject(frame);
            if (accessing_for_packets_) {
                packets_.hold(frame, rejection.wait);
            } else {
                t3122_.start(frame, rejection.wait);
            }
        }
    }
    if (!access_->is_answered_by(orders.address)) {
        return;
    }
    if (orders.dedicated && !accessing_for_packets_) {
        dedicated_ = std::make_unique<DedicatedChannel>(camp_, *orders.dedicated, *connection_);
        access_.reset();
    } else if (orders.packet && orders.packet->kind != PacketAssignment::Kind::downlink && accessing_for_packets_ &&
               !packets_.empty()) {
        enter_transfer(orders);
    }
}

void RadioResource::enter_transfer(const Orders& orders) {
    transfer_ = std::make_unique<PacketTransfer>(camp_, packets_, orders, access_ && access_->repeated());
    access_.reset();
}

}  // namespace cellbench::handset::gsm
