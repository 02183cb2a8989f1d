#pragma once

#include <optional>

#include "handset/reference/defects/saboteur.hpp"
#include "handset/reference/nas/gmm.hpp"
#include "handset/reference/nas/mm.hpp"
#include "handset/reference/nas/network_selection.hpp"
#include "handset/reference/nas/unasked_traffic.hpp"

namespace cellbench::handset {

// Everything above the access stratum: hands each event to MM, GMM or network selection, and switches on and off.
class MobileStation {
public:
    // The radio works while all three are there.
    struct Switches {
        bool supply = true;
        bool sim = true;
        bool radio = false;
    };

    MobileStation(const HandsetSettings& settings, AccessStratum& access);

    void run_until(AirTime now);

    const Switches& switches() const { return switches_; }
    void set_switches(const Switches& switches);
    bool is_on() const { return power_ == Power::on; }
    bool switching_off() const { return power_ == Power::switching_off; }

    void request_attach();

    // No PLMN means automatic selection.
    void select_network(const std::optional<Plmn>& plmn);

    const Context& context() const { return context_; }

    // For the user's wishes and the SIM's files. The next run_until() acts on the change.
    Memory& change();

    // Lets the UMTS access stratum have defects too.
    bool flawed(umts::Flaw flaw);

private:
    enum class Power : std::uint8_t { off, on, switching_off };

    AirTime adjust(Timer timer, AirTime duration);
    void follow_switches();
    void switch_on();
    void power_down();
    void on_timer(Timer timer);
    void on(const NetworksFound& found);
    void on(const Camped& camped);
    void on(const CoverageLost& lost);
    void on(const Paged& page);
    void on(const ConnectionEstablished& established);
    void on(const ConnectionReleased& released);
    void on(const MessageReceived& received);
    void on(const PacketReceived& received);
    void on(const PacketResult& result);
    void deliver(Message message);
    MessageFilter filter();
    void give_up_unless_outstanding();
    void start_procedures();
    void progress();
    void continue_switching_off();
    void finish_switching_off();
    void update_listening();

    AccessStratum& access_;
    Context context_;
    Capabilities capabilities_;
    NetworkSelection selection_;
    PacketLink link_;
    Mm mm_;
    Gmm gmm_;
    UnaskedTraffic traffic_;
    Saboteur saboteur_;
    Switches switches_;
    Power power_ = Power::off;
    bool changed_ = false;
    bool hesitated_ = false;
    std::optional<ServingCell> last_cell_;
    std::optional<Listening> listening_;
};

}  // namespace cellbench::handset
