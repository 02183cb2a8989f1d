#pragma once

#include <vector>

#include "handset/reference/nas/context.hpp"

namespace cellbench::handset {

// PLMN selection, automatic and manual (TS 23.122 4.4.3).
class NetworkSelection {
public:
    NetworkSelection(Context& context, AccessStratum& access) : context_(context), access_(access) {}

    void switch_on();

    // Starts afresh, with no preference for the registered PLMN: after a reject, or at the user's request.
    void select_again();

    void on_networks(const NetworksFound& found);
    void on_home_search_timer();

    // Tells the access stratum where to camp, if that has changed.
    void progress();

    // The last search found nowhere to register.
    bool exhausted() const;

private:
    bool usable(const Lai& area) const;
    bool available(const Plmn& plmn) const;
    std::optional<Plmn> registered_plmn() const;
    std::optional<Plmn> best_plmn() const;

    Context& context_;
    AccessStratum& access_;
    std::vector<NetworksFound::Area> found_;
    std::optional<CellChoice> choice_;
    bool searched_ = false;
    bool prefers_registered_ = true;
    bool looking_for_home_ = false;
};

}  // namespace cellbench::handset
