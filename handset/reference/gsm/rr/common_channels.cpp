#include "handset/reference/gsm/rr/common_channels.hpp"

#include "handset/reference/gsm/block_reading.hpp"
#include "rlcmac/mac.hpp"

namespace cellbench::handset::gsm {
namespace {

constexpr int counter_multiframes = 90;
constexpr int counter_penalty = 4;

}  // namespace

CommonChannels::CommonChannels(const Camp& camp) : camp_(camp) {
    update();
    counter_ = counter_limit_;
}

void CommonChannels::update() {
    const Listening& listening = camp_.listening;
    const SystemInformation& information = camp_.information();
    paging_block_ = l3::paging_block(listening.imsi, information.ccch);
    edrx_block_.reset();
    if (listening.edrx_value && information.cell.supports_edrx) {
        edrx_block_ = l3::edrx_paging_block(listening.imsi, information.ccch, *listening.edrx_value);
        ready_block_ = l3::edrx_paging_block(listening.imsi, information.ccch, 0);
    }
    counter_limit_ = (counter_multiframes + information.ccch.bs_pa_mfrms / 2) / information.ccch.bs_pa_mfrms;
}

// There is no non-DRX period after a transfer, as the handset's DRX parameter asks for none.
bool CommonChannels::in_non_drx_mode() const {
    return reorganising_ || (!camp_.habits().paging_block_only && camp_.listening.non_drx);
}

std::optional<Orders> CommonChannels::read_ccch(FrameCount frame, bool accessing) {
    const phy::BurstRole role = phy::burst_role(camp_.information().layout(), Direction::downlink, FrameNumber(frame));
    if (!role.is(Channel::ccch) || role.burst != phy::bursts_per_block - 1) {
        return std::nullopt;
    }
    const FrameCount first = frame - role.burst;
    const FrameNumber number(first);
    const bool own = is_own_block(number);
    const bool extended = is_extended_paging_block(number);
    if (!own && !extended && !accessing && (camp_.uses_pccch() || !in_non_drx_mode())) {
        return std::nullopt;
    }
    const ReceivedBlock block = camp_.link().receive_control_block(camp_.link().common_timeslot(), first);
    if (own) {
        count(block.valid);
    }
    const std::optional<Message> message = read_common_block(block, camp_.habits());
    if (!message) {
        return std::nullopt;
    }
    Orders orders = read_ccch_orders(*message, first);
    if (own) {
        follow(orders.page_mode);
    }
    return orders;
}

std::optional<Orders> CommonChannels::read_pccch(FrameCount frame, bool accessing) {
    const phy::BurstRole role = phy::burst_role(phy::SlotLayout::pdch, Direction::downlink, FrameNumber(frame));
    if (!role.is(Channel::pdtch) || role.burst != phy::bursts_per_block - 1) {
        return std::nullopt;
    }
    const PacketCommonChannels& pccch = *camp_.information().pccch;
    const FrameCount first = frame - role.burst;
    const bool own = l3::starts_pccch_paging_block(FrameNumber(first), camp_.listening.imsi, pccch.layout,
                                                   camp_.listening.split_pg_cycle_code);
    if (!own && !accessing && !in_non_drx_mode()) {
        return std::nullopt;
    }
    const ReceivedBlock block = camp_.link().receive_radio_block(pccch.timeslot, first);
    if (own) {
        count(block.valid);
    }
    if (block.usf == rlcmac::usf_free) {
        free_block_ = first + rlcmac::frames_to_block(FrameNumber(first), 1);
    }
    const std::optional<Message> message = read_packet_block(block, camp_.habits());
    if (!message) {
        return std::nullopt;
    }
    Orders orders = read_packet_orders(*message, first, pccch.timeslot);
    if (own) {
        follow(orders.page_mode);
    }
    return orders;
}

bool CommonChannels::is_prach_block(FrameCount first) const {
    const phy::BurstRole role = phy::burst_role(phy::SlotLayout::pdch, Direction::uplink, FrameNumber(first));
    return role.is(Channel::pdtch) && role.burst == 0 &&
           (first == free_block_ || rank_of_radio_block(role.index) < camp_.information().pccch->fixed_prach_blocks);
}

// With eDRX, assignments for a handset in READY state follow the shortest cycle (TS 44.018 3.5.3.1.2).
bool CommonChannels::is_own_block(FrameNumber first) const {
    if (!edrx_block_ || reorganising_) {
        return paging_block_.starts_at(first);
    }
    return edrx_block_->starts_at(first) || (camp_.listening.ready && ready_block_.starts_at(first));
}

bool CommonChannels::is_extended_paging_block(FrameNumber first) {
    return blocks_to_extended_ > 0 && l3::starts_paging_block(first, camp_.information().ccch) &&
           --blocks_to_extended_ == 0;
}

void CommonChannels::count(bool decoded) {
    if (!signalling_failed()) {
        counter_ = decoded ? std::min(counter_ + 1, counter_limit_) : counter_ - counter_penalty;
    }
}

// TS 44.018 3.3.2.1.1.
void CommonChannels::follow(PageMode mode) {
    if (mode == PageMode::same_as_before) {
        return;
    }
    reorganising_ = mode == PageMode::reorganisation;
    blocks_to_extended_ = mode == PageMode::extended ? 2 : 0;
    if (reorganising_) {
        camp_.cell.refresh();
    }
}

}  // namespace cellbench::handset::gsm
