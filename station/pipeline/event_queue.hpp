#pragma once

#include <boost/lockfree/spsc_queue.hpp>

#include "station/cell.hpp"

namespace cellbench::station {

// Writes to every entry once, so that the system maps its pages now and not while a frame is due.
template <typename Entry>
void touch_entries(boost::lockfree::spsc_queue<Entry>& queue) {
    const Entry entry{};
    while (queue.push(entry)) {
    }
    queue.reset();
}

// Takes events from the protocol stage to the control thread, in order. Most events are a tenth the size of those
// that hold a whole message, so these travel in a queue of their own.
class EventQueue {
public:
    explicit EventQueue(std::size_t capacity) : small_(capacity), large_(large_capacity) {}

    void touch() {
        touch_entries(small_);
        touch_entries(large_);
    }

    // Empties it and starts again at the first entries. No other thread may be using it.
    void rewind() {
        small_.reset();
        large_.reset();
    }

    // False if it is full.
    bool push(int cell, const CellEvent& event) {
        SmallEvent small = {event.time, cell};
        std::visit(
            [&](const auto& what) {
                if constexpr (std::is_assignable_v<Small&, decltype(what)>) {
                    small.what = what;
                }
            },
            event.what);
        return small_.write_available() > 0 && (small.what.index() > 0 || large_.push(event)) && small_.push(small);
    }

    bool pop(CellEvent& event) {
        return small_.consume_one([&](const SmallEvent& small) {
            std::visit(
                Overloaded{[&](InLargeQueue) { large_.pop(event); }, [&](const auto& what) { event.what = what; }},
                small.what);
            event.time = small.time;
            event.cell = small.cell;
        });
    }

    bool empty() const { return small_.read_available() == 0; }

private:
    // The block that fills a gap in an uplink TBF may complete the 25 frames of each of 64 blocks at once.
    static constexpr std::size_t large_capacity = 2048;

    struct InLargeQueue {};
    using Small = std::variant<InLargeQueue, BlockEvent, AccessEvent, LinkEvent, BurstEvent, Delivery>;

    struct SmallEvent {
        AirTime time{};
        int cell = 0;
        Small what;
    };

    boost::lockfree::spsc_queue<SmallEvent> small_;
    boost::lockfree::spsc_queue<CellEvent> large_;
};

}  // namespace cellbench::station
