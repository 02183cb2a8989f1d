#include "handset/reference/defects/saboteur.hpp"

#include <algorithm>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "handset/reference/defects.hpp"

namespace cellbench::handset {
namespace {

Saboteur::Fault parse_fault(std::string_view text) {
    constexpr int most_occasions = 1'000'000;
    const std::size_t colon = text.find(':');
    const std::string_view name = text.substr(0, colon);
    const std::int64_t occasion =
        colon == std::string_view::npos ? 1 : parse_integer(text.substr(colon + 1)).value_or(0);
    if (occasion < 1 || occasion > most_occasions) {
        throw InputError("fault '" + printable(text) + "': the occasion after the colon must be a number from 1 up");
    }
    std::vector<std::string_view> known;
    for (const Defect& defect : defect_catalogue()) {
        if (same_name(defect.name, name)) {
            return {&defect, static_cast<int>(occasion)};
        }
        known.push_back(defect.name);
    }
    throw InputError("unknown fault '" + printable(name) + "'" + suggestion(name, known));
}

}  // namespace

std::vector<DefectInfo> defects() {
    std::vector<DefectInfo> all;
    for (const Defect& defect : defect_catalogue()) {
        all.push_back({defect.name, defect.description});
    }
    return all;
}

void check_faults(std::span<const std::string> faults) {
    for (const std::string& fault : faults) {
        parse_fault(fault);
    }
}

Saboteur::Saboteur(const Victim& victim) : victim_(victim) {
    const HandsetSettings& settings = victim.context.settings;
    for (const std::string& fault : settings.faults) {
        faults_.push_back(parse_fault(fault));
    }
    if (settings.offer_fault) {
        for (const Defect& defect : defect_catalogue()) {
            on_offer_.push_back({&defect});
        }
    }
}

void Saboteur::pass(const Moment& moment, const Proceed& normal) {
    offer(moment);
    pass_from(0, moment, normal);
}

// A page and its repetitions are one occasion, however many of them are heard.
bool Saboteur::Fault::count(const Moment& moment, AirTime now) {
    constexpr AirTime longest_gap = 5s;
    const bool repeated = moment.kind == Moment::Kind::paged && occasions > 0 && now - last_paged < longest_gap &&
                          last_page.identity == moment.page.identity;
    last_page = moment.page;
    last_paged = now;
    occasions += repeated ? 0 : 1;
    return !repeated;
}

void Saboteur::offer(const Moment& moment) {
    const Context& context = victim_.context;
    for (Fault& fault : on_offer_) {
        if (fault.defect->when(moment, victim_) && fault.count(moment, context.timers.now()) &&
            context.settings.offer_fault(fault.defect->name, fault.occasions)) {
            faults_.push_back({fault.defect});
            on_offer_.clear();
            return;
        }
    }
}

void Saboteur::pass_from(std::size_t index, const Moment& moment, const Proceed& normal) {
    for (; index < faults_.size(); ++index) {
        Fault& fault = faults_[index];
        if (!fault.defect->when(moment, victim_)) {
            continue;
        }
        if (fault.occasions < fault.onset) {
            fault.count(moment, victim_.context.timers.now());
        }
        if (fault.occasions == fault.onset) {
            fault.defect->does(moment, victim_, [&] { pass_from(index + 1, moment, normal); });
            return;
        }
    }
    normal();
}

void Saboteur::listen(Listening& listening) {
    const auto listens = [](const Fault& fault) { return fault.defect->listens_to_old_identities; };
    if (on_offer_.empty() && std::none_of(faults_.begin(), faults_.end(), listens)) {
        return;
    }
    if (last_p_tmsi_ != listening.p_tmsi && last_p_tmsi_ != no_tmsi) {
        old_p_tmsi_ = last_p_tmsi_;
    }
    last_p_tmsi_ = listening.p_tmsi;
    listening.former_p_tmsi = old_p_tmsi_;
    if (listening.tmsi == no_tmsi) {
        listening.tmsi = last_tmsi_;
    }
    last_tmsi_ = listening.tmsi;
}

}  // namespace cellbench::handset
