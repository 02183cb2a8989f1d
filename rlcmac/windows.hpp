#pragma once

#include <array>
#include <cstdint>

#include "rlcmac/data_block.hpp"

// The two ends of RLC acknowledged mode (TS 44.060 9.1).
namespace cellbench::rlcmac {

constexpr int window_size = 64;
constexpr int sequence_space = 128;

// The Ack/Nack Description (TS 44.060 12.3).
struct AckNack {
    bool final = false;
    std::uint8_t ssn = 0;
    // Bit n, from the least significant, is set when block `ssn - 1 - n` has arrived.
    std::uint64_t bitmap = 0;
};

class SendWindow {
public:
    bool stalled() const { return next_ - oldest_ == window_size; }
    bool all_acknowledged() const { return next_ == oldest_; }
    bool has_nacked() const;

    // Numbers a new block and counts it as sent at `now`. The window must not be stalled.
    const DataBlock& send_new(const DataBlock& block, FrameCount now);

    // The oldest block that the peer has asked for again, now counted as sent; or null.
    const DataBlock* resend_nacked(FrameCount now);

    // The unacknowledged blocks in turn, for when there is nothing else to send; null if there are none.
    const DataBlock* resend_pending(FrameCount now);

    // Blocks sent after `seen_until` cannot have reached the peer yet, so they are not taken as lost.
    // True if a block was newly acknowledged.
    bool acknowledge(const AckNack& report, FrameCount seen_until);

    void clear() { oldest_ = next_ = turn_ = 0; }

private:
    enum class State : std::uint8_t { pending, nacked, acknowledged };
    struct Entry {
        DataBlock block;
        State state = State::pending;
        FrameCount sent = 0;
    };

    Entry& entry(std::int64_t index) { return entries_[index % window_size]; }
    const DataBlock* resend(std::int64_t index, FrameCount now);

    std::array<Entry, window_size> entries_;
    // V(A) and V(S), not wrapped.
    std::int64_t oldest_ = 0;
    std::int64_t next_ = 0;
    std::int64_t turn_ = 0;
};

class ReceiveWindow {
public:
    // False for a duplicate or a block outside the window. Call `next_in_order` until it gives null before the next.
    bool store(const DataBlock& block);

    // Each block once, in sequence; null at a gap.
    const DataBlock* next_in_order();

    // The last block of the TBF and all before it have been handed out.
    bool complete() const { return complete_; }

    AckNack report() const { return {complete_, static_cast<std::uint8_t>(next_ % sequence_space), received_}; }

    void clear();

private:
    bool has(std::int64_t index) const { return index < next_ && (received_ >> (next_ - 1 - index) & 1) != 0; }

    std::array<DataBlock, window_size> blocks_;
    // V(Q) and V(R), not wrapped.
    std::int64_t oldest_ = 0;
    std::int64_t next_ = 0;
    std::uint64_t received_ = 0;
    bool complete_ = false;
};

}  // namespace cellbench::rlcmac
