#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "handset/reference/nas/gmm.hpp"
#include "handset/reference/nas/mm.hpp"
#include "handset/reference/umts/umts_access.hpp"

// A defect wraps the normal handling of an event from outside, so MM and GMM know nothing of it.
namespace cellbench::handset {

struct Moment {
    enum class Kind : std::uint8_t {
        sending,
        receiving,
        paged,
        camping,
        starting_timer,
        timer_ended,
        switching_on,
        switching_off,  // the GPRS detach is over
        asked_to_attach,
        selecting_network,
        signalling_in_umts,
    };

    Kind kind = Kind::sending;
    Message* message = nullptr;
    Paged page;
    ServingCell* cell = nullptr;
    std::optional<ServingCell> former_cell;
    Timer timer = Timer::count;
    AirTime* duration = nullptr;
    umts::Flaw flaw{};
};

struct Victim {
    Context& context;
    PacketLink& link;
    Mm& mm;
    Gmm& gmm;
};

using Proceed = std::function<void()>;
using Occasion = std::function<bool(const Moment&, const Victim&)>;

// Calls `proceed` for the normal handling, or does not.
using Misdeed = std::function<void(const Moment&, const Victim&, const Proceed& proceed)>;

struct Defect {
    std::string_view name;
    std::string_view description;
    Occasion when;  // narrowly, so that each occasion is one at which it makes a difference
    Misdeed does;
    bool listens_to_old_identities = false;
};

const std::vector<Defect>& defect_catalogue();

// Its parts.
std::vector<Defect> message_defects();
std::vector<Defect> cause_defects();
std::vector<Defect> mobility_defects();
std::vector<Defect> umts_defects();

Occasion at(Moment::Kind kind);
Occasion sending(std::string_view message);
Occasion receiving(std::string_view message);
Occasion starting(Timer timer);
Occasion in_state(GmmState state);
Occasion holding(bool (*condition)(const Context&));
Occasion holding_p_tmsi();
Occasion holding_ps_key();
Occasion wanting_cs();
Occasion either(Occasion first, Occasion second);
Occasion both(Occasion first, Occasion second);
Occasion unless(Occasion occasion);

// These two follow sending() or receiving() in both().
Occasion with(std::string_view field);
Occasion with(std::string_view field, std::string_view value_name);

void skip(const Moment& moment, const Victim& victim, const Proceed& proceed);
Misdeed alter(void (*change)(Message&, const Context&));
Misdeed erase(std::string_view field);
Misdeed scale(double factor);
Misdeed afterwards(void (*change)(const Victim&, const Memory& before));

}  // namespace cellbench::handset
