#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cellbench::handset {

// What a scenario can ask of the handset under test.
enum class Action : std::uint8_t {
    switch_on,
    switch_off,
    remove_power,
    restore_power,
    attach,
    detach,
    detach_combined,
    detach_imsi,
    attach_imsi,
    set_mode,
    remove_sim,
    insert_sim,
    select_network,
    select_automatic,
    clear_sim,
    set_access_class,
    set_attach_with_imsi,
    set_eab,
    set_edrx,
    read_clock,
    identify,
};
constexpr std::size_t action_count = static_cast<std::size_t>(Action::identify) + 1;

struct ActionRequest {
    Action action = Action::switch_on;

    // The mode ("A", "B", "C"), the network ("001-01"), the access class, "1" or "0", or the eDRX value ("" for off).
    std::string value;
};

// In the order of the enumeration.
const std::vector<std::string_view>& action_names();
std::string_view name_of(Action action);

// "set_mode B".
std::string to_string(const ActionRequest& request);

// What an operator is asked to do.
std::string instruction_for(const ActionRequest& request);

// Whether the action starts a procedure with the network, so that it cannot end before the test goes on.
bool needs_network(Action action);

// Replaces the placeholders of a command, such as {value} and {plmn}. Throws InputError for an unknown one.
std::string fill_placeholders(std::string_view pattern, const ActionRequest& request);

}  // namespace cellbench::handset
