#pragma once

#include "handset/reference/gsm/camp.hpp"
#include "handset/reference/gsm/orders.hpp"

namespace cellbench::handset::gsm {

// Listens to the CCCH and the PCCCH of the serving cell, with discontinuous reception where it may
// (TS 45.002 6.5, TS 44.060 5.5.1.5), and keeps the downlink signalling counter (TS 45.008 6.5).
class CommonChannels {
public:
    explicit CommonChannels(const Camp& camp);

    // Call it when the identity, the DRX parameters or the system information have changed.
    void update();

    // Each reads the block that ends in this frame, if there is one and the handset is awake for it.
    // `accessing`: an answer to an access burst is due on this channel.
    std::optional<Orders> read_ccch(FrameCount frame, bool accessing);
    std::optional<Orders> read_pccch(FrameCount frame, bool accessing);

    // Whether the uplink radio block that starts in this frame belongs to the PRACH.
    bool is_prach_block(FrameCount first) const;

    bool signalling_failed() const { return counter_ <= 0; }

private:
    bool in_non_drx_mode() const;
    bool is_own_block(FrameNumber first) const;
    bool is_extended_paging_block(FrameNumber first);
    void count(bool decoded);
    void follow(PageMode mode);

    const Camp& camp_;
    l3::PagingBlock paging_block_;
    std::optional<l3::PagingBlock> edrx_block_;
    l3::PagingBlock ready_block_;
    int counter_limit_ = 0;
    int counter_ = 0;
    bool reorganising_ = false;
    int blocks_to_extended_ = 0;
    std::optional<FrameCount> free_block_;  // the last uplink block that a USF gave to the PRACH
};

}  // namespace cellbench::handset::gsm
