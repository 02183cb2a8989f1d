#include "handset/reference/defects/defect.hpp"

#include <utility>

namespace cellbench::handset {

const std::vector<Defect>& defect_catalogue() {
    static const std::vector<Defect> catalogue = [] {
        std::vector<Defect> all;
        for (const std::vector<Defect>& part :
             {message_defects(), cause_defects(), mobility_defects(), umts_defects()}) {
            all.insert(all.end(), part.begin(), part.end());
        }
        return all;
    }();
    return catalogue;
}

Occasion at(Moment::Kind kind) {
    return [kind](const Moment& moment, const Victim&) { return moment.kind == kind; };
}

Occasion sending(std::string_view message) {
    return [message](const Moment& moment, const Victim&) {
        return moment.kind == Moment::Kind::sending && moment.message->name() == message;
    };
}

Occasion receiving(std::string_view message) {
    return [message](const Moment& moment, const Victim&) {
        return moment.kind == Moment::Kind::receiving && moment.message->name() == message;
    };
}

Occasion starting(Timer timer) {
    return [timer](const Moment& moment, const Victim&) {
        return moment.kind == Moment::Kind::starting_timer && moment.timer == timer;
    };
}

Occasion in_state(GmmState state) {
    return [state](const Moment&, const Victim& victim) { return victim.context.gmm.state == state; };
}

Occasion holding(bool (*condition)(const Context&)) {
    return [condition](const Moment&, const Victim& victim) { return condition(victim.context); };
}

Occasion holding_p_tmsi() {
    return holding([](const Context& context) { return context.sim.ps.p_tmsi != no_tmsi; });
}

Occasion holding_ps_key() {
    return holding([](const Context& context) { return context.sim.ps.key.sequence != CipherKey::no_key; });
}

Occasion wanting_cs() {
    return holding([](const Context& context) { return context.wants_cs(); });
}

Occasion unless(Occasion occasion) {
    return [occasion = std::move(occasion)](const Moment& moment, const Victim& victim) {
        return !occasion(moment, victim);
    };
}

Occasion either(Occasion first, Occasion second) {
    return [first = std::move(first), second = std::move(second)](const Moment& moment, const Victim& victim) {
        return first(moment, victim) || second(moment, victim);
    };
}

Occasion both(Occasion first, Occasion second) {
    return [first = std::move(first), second = std::move(second)](const Moment& moment, const Victim& victim) {
        return first(moment, victim) && second(moment, victim);
    };
}

Occasion with(std::string_view field) {
    return [field](const Moment& moment, const Victim&) { return moment.message->has(field); };
}

Occasion with(std::string_view field, std::string_view value_name) {
    return [=](const Moment& moment, const Victim&) { return moment.message->is(field, value_name); };
}

void skip(const Moment& /*moment*/, const Victim& /*victim*/, const Proceed& /*proceed*/) {}

Misdeed alter(void (*change)(Message&, const Context&)) {
    return [change](const Moment& moment, const Victim& victim, const Proceed& proceed) {
        change(*moment.message, victim.context);
        proceed();
    };
}

Misdeed erase(std::string_view field) {
    return [field](const Moment& moment, const Victim&, const Proceed& proceed) {
        moment.message->erase(field);
        proceed();
    };
}

Misdeed scale(double factor) {
    return [factor](const Moment& moment, const Victim&, const Proceed& proceed) {
        *moment.duration = from_seconds(seconds_of(*moment.duration) * factor);
        proceed();
    };
}

Misdeed afterwards(void (*change)(const Victim&, const Memory& before)) {
    return [change](const Moment&, const Victim& victim, const Proceed& proceed) {
        const Memory before = static_cast<const Memory&>(victim.context);
        proceed();
        change(victim, before);
    };
}

}  // namespace cellbench::handset
