#include "handset/reference/habits.hpp"

#include <array>
#include <string_view>
#include <vector>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench::handset {
namespace {

struct HabitInfo {
    std::string_view name;
    std::string_view description;
};

// In the order of Habit.
constexpr std::array<HabitInfo, 11> upper_habits = {{
    {"activates-pdp-context", "Asks for a PDP context after each attach"},
    {"sends-sms", "Sends a short message over GPRS after each attach"},
    {"requests-cm-service", "Asks for a circuit-switched service once after it is switched on and attached"},
    {"negotiates-xid", "Sends an XID command with an empty layer 3 parameter after each attach"},
    {"sends-null-frames", "Sends an LLC NULL frame after each attach and routing area update"},
    {"long-capabilities", "Declares EGPRS and three bands in a radio access capability of 50 octets"},
    {"repeats-requests", "Sends each attach and routing area update request twice in a row"},
    {"bare-p-tmsi-as-tlli", "Uses its P-TMSI as the local TLLI without setting the two top bits"},
    {"refuses-radio-priority-0", "Stops sending packets after an accept with radio priority 0"},
    {"discards-stale-frames", "Discards an LLC frame whose N(U) lies behind the last one, even if it is new"},
    {"shuns-network-mode-3", "Does not attach in network operation mode III"},
}};

// Those of every layer.
std::vector<HabitInfo> habits() {
    std::vector<HabitInfo> all(upper_habits.begin(), upper_habits.end());
    for (const gsm::NamedHabit& habit : gsm::named_habits()) {
        all.push_back({habit.name, habit.description});
    }
    return all;
}

}  // namespace

Habits::Habits(std::span<const std::string> names) {
    const std::vector<HabitInfo> known = habits();
    for (const std::string& name : names) {
        std::vector<std::string_view> others = {"all"};
        for (std::size_t i = 0; i < known.size(); ++i) {
            if (name != "all" && !same_name(name, known[i].name)) {
                others.push_back(known[i].name);
            } else if (i < upper_habits.size()) {
                upper_ |= 1U << i;
            } else {
                lower_.*gsm::named_habits()[i - upper_habits.size()].flag = true;
            }
        }
        if (others.size() > known.size()) {
            throw InputError("unknown habit '" + printable(name) + "'" + suggestion(name, others));
        }
    }
}

}  // namespace cellbench::handset
