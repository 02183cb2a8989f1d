#include "scenarios/report/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "common/text.hpp"
#include "scenarios/report/ladder.hpp"

namespace cellbench::scenarios {
namespace {

using Kind = Change::Kind;

// A step has shifted when all its times lie this far outside all those of the baseline.
constexpr double least_shift_s = 1.5;
constexpr double least_shift_share = 0.1;

// These differ from run to run with the challenge and with the messages before.
constexpr std::string_view passing_fields[] = {"sres",      "res", "res_extension", "auts", "send_sequence",
                                               "reference", "ti"};

struct Span {
    double least = HUGE_VAL;
    double most = 0;

    std::string text() const {
        return most - least < 0.05 ? fmt::format("{:.1f} s", most) : fmt::format("{:.1f} to {:.1f} s", least, most);
    }
};

// How long each check waited for the handset, in the runs in which it held.
std::map<std::string, Span> waiting_times(const StoredResults& results, const CaseGroup& group) {
    std::map<std::string, Span> times;
    for (const std::size_t run : group.runs) {
        for (const StoredStep& step : results.load(run).steps) {
            if (step.is_check && step.verdict == Verdict::pass && step.silence_s == 0) {
                Span& span = times[step.title()];
                span = {std::min(span.least, step.end_s - step.start_s),
                        std::max(span.most, step.end_s - step.start_s)};
            }
        }
    }
    return times;
}

// What the handset sent during the steps.
struct Uplink {
    Uplink(const StoredResults& results, std::size_t index) : run(results.load(index)) {
        Ladder ladder = read_ladder(run, Layers::messages);
        whole = run.verdict == Verdict::pass && ladder.trouble.empty();
        for (Rung& rung : ladder.rungs) {
            if (rung.kind == Rung::Kind::message && rung.uplink && rung.step >= 0 &&
                rung.step < std::ssize(run.steps)) {
                const std::string step = rung.unasked ? "" : run.steps[static_cast<std::size_t>(rung.step)].title();
                messages.try_emplace({rung.text, step}, std::move(rung.fields));
            }
        }
    }

    StoredCase run;
    bool whole = false;
    std::map<std::pair<std::string, std::string>, NamedTexts> messages;  // by name and step; no step if it was unasked
};

class Comparison {
public:
    Comparison(const StoredResults& present, const StoredResults& baseline) : present_(present), baseline_(baseline) {}

    std::vector<Change> run() {
        const bool one_each = present_.handsets().size() == 1 && baseline_.handsets().size() == 1;
        for (const std::string& handset : present_.handsets()) {
            const std::string& earlier_name = one_each ? baseline_.handsets().front() : handset;
            handset_ = handset;
            id_.clear();
            run_.reset();
            compare_setup(earlier_name);
            for (const std::string& id : present_.ids()) {
                if (const CaseGroup* group = present_.group(id, handset)) {
                    id_ = id;
                    compare_case(*group, baseline_.group(id, earlier_name));
                }
            }
        }
        run_.reset();
        for (const std::string& handset : baseline_.handsets()) {
            handset_ = one_each ? present_.handsets().front() : handset;
            for (const std::string& id : baseline_.ids()) {
                if (baseline_.group(id, handset) != nullptr && present_.group(id, handset_) == nullptr) {
                    id_ = id;
                    add(Kind::not_run, "only in the baseline");
                }
            }
        }
        std::stable_sort(changes_.begin(), changes_.end(),
                         [](const Change& a, const Change& b) { return a.kind < b.kind; });
        return gathered();
    }

private:
    std::vector<Change> gathered() const {
        std::vector<Change> all;
        std::map<std::tuple<Kind, std::string, std::vector<std::string>>, std::size_t> places;
        for (const Change& change : changes_) {
            const auto [place, fresh] = places.try_emplace({change.kind, change.handset, change.ids}, all.size());
            if (fresh) {
                all.push_back(change);
            } else {
                all[place->second].text += "\n" + change.text;
            }
        }
        return all;
    }

    void add(Kind kind, const std::string& text) {
        const auto [place, fresh] = places_.try_emplace({kind, handset_, text}, changes_.size());
        if (fresh) {
            changes_.push_back({kind, text, handset_, {}, run_});
        }
        std::vector<std::string>& ids = changes_[place->second].ids;
        if (!id_.empty() && (ids.empty() || ids.back() != id_)) {
            ids.push_back(id_);
        }
    }

    static NamedTexts setup_of(const StoredResults& results, const std::string& name) {
        const auto [run, handset] = results.setup_of(name);
        if (run == nullptr) {
            return {};
        }
        NamedTexts setup = {{"handset", handset->identity},
                            {"cellbench", run->version},
                            {"rig", run->rig},
                            {"band", run->band},
                            {"defects", joined(run->faults, ", ")},
                            {"waivers", joined(handset->waivers, ", ")}};
        for (const auto& [statement, value] : handset->pics) {
            setup.emplace_back("PICS " + statement, value);
        }
        return setup;
    }

    void compare_setup(const std::string& earlier_name) {
        const NamedTexts before = setup_of(baseline_, earlier_name);
        if (!before.empty()) {
            compare_values(Kind::setup, "", before, setup_of(present_, handset_));
        }
    }

    void compare_values(Kind kind, const std::string& prefix, const NamedTexts& before, const NamedTexts& now) {
        std::map<std::string, std::pair<std::string, std::string>> values;
        for (const auto& [name, value] : before) {
            values[name].first = value;
        }
        for (const auto& [name, value] : now) {
            values[name].second = value;
        }
        const auto shown = [](const std::string& value) { return value.empty() ? "absent" : value; };
        for (const auto& [name, both] : values) {
            if (both.first != both.second &&
                std::find(std::begin(passing_fields), std::end(passing_fields), name) == std::end(passing_fields)) {
                add(kind, fmt::format("{}{}: was {}, now {}", prefix, name, shown(both.first), shown(both.second)));
            }
        }
    }

    void compare_case(const CaseGroup& now, const CaseGroup* before) {
        run_ = present_.run_with(now, now.verdict());
        const StoredCase worst = present_.load(*run_);
        const std::string was = before != nullptr ? before->outcome() : "not run";
        const std::string rate = now.applicable() > 1 ? now.outcome() + "; " : "";
        const std::string trouble =
            fmt::format("{}{} at step {}: {}", rate, verdict_words(worst.verdict), worst.failed_step, worst.reason);
        if (now.failures > 0 && (before == nullptr || before->failures == 0)) {
            add(Kind::new_failure, fmt::format("{} (was: {})", trouble, was));
        } else if (before == nullptr) {
            add(Kind::newly_run, now.outcome());
        } else if (before->passes > 0 && now.passes == 0 && now.applicable() > 0) {
            add(Kind::no_longer_passes, fmt::format("{} (was: {})", trouble, was));
        } else if (now.failures > 0) {
            const std::string& step = baseline_.cases()[baseline_.run_with(*before, Verdict::fail)].failed_step;
            add(Kind::still_fails, fmt::format("{} (was: {}, at step {})", trouble, was, step));
        } else if (now.passes > 0 && (before->failures > 0 || (before->inconclusive > 0 && now.inconclusive == 0))) {
            add(Kind::fixed, fmt::format("{} (was: {})", now.outcome(), was));
        } else if (now.verdict() != before->verdict()) {
            add(now.passes > 0 && before->applicable() == 0 ? Kind::newly_run : Kind::not_run,
                fmt::format("{} (was: {})", now.outcome(), was));
        }
        if (before != nullptr) {
            run_ = present_.run_with(now, Verdict::pass);
            compare_messages(Uplink(present_, *run_), Uplink(baseline_, baseline_.run_with(*before, Verdict::pass)));
            compare_times(waiting_times(present_, now), waiting_times(baseline_, *before));
        }
    }

    void compare_messages(const Uplink& now, const Uplink& before) {
        const bool whole = now.whole && before.whole;
        for (const auto& [key, fields] : now.messages) {
            if (const auto earlier = before.messages.find(key); earlier != before.messages.end()) {
                compare_values(Kind::field, key.first + ", ", earlier->second, fields);
            } else if (whole && key.second.empty()) {
                add(Kind::message, key.first + " now comes unasked");
            }
        }
        for (const auto& [key, fields] : before.messages) {
            if (whole && key.second.empty() && !now.messages.contains(key)) {
                add(Kind::message, key.first + " no longer comes unasked");
            }
        }
    }

    void compare_times(const std::map<std::string, Span>& now, const std::map<std::string, Span>& before) {
        for (const auto& [step, span] : now) {
            const auto earlier = before.find(step);
            if (earlier == before.end()) {
                continue;
            }
            const double shift = std::max(span.least - earlier->second.most, earlier->second.least - span.most);
            if (shift >= std::max(least_shift_s, least_shift_share * earlier->second.most)) {
                add(Kind::timing, fmt::format("step {}: took {}, now {}", step, earlier->second.text(), span.text()));
            }
        }
    }

    const StoredResults& present_;
    const StoredResults& baseline_;
    std::vector<Change> changes_;
    std::map<std::tuple<Kind, std::string, std::string>, std::size_t> places_;  // in changes_, by handset and text

    // What is being compared.
    std::string handset_;
    std::string id_;
    std::optional<std::size_t> run_;
};

}  // namespace

std::string_view heading_of(Change::Kind kind) {
    constexpr std::string_view headings[] = {
        "New failures",     "No longer passing", "Fixed",          "Still failing",        "Changed message fields",
        "Changed messages", "Shifted timings",   "Changed set-up", "Not judged this time", "Newly run"};
    return headings[static_cast<int>(kind)];
}

std::vector<Change> compare(const StoredResults& present, const StoredResults& baseline) {
    return Comparison(present, baseline).run();
}

}  // namespace cellbench::scenarios
