#pragma once

#include <fstream>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/engine/verdict.hpp"

// Results as they are read back from their folders. Every text in them has been made printable.
namespace cellbench::scenarios {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

struct StoredHandset {
    std::string name;
    std::string identity;
    std::string pics_name;
    NamedTexts pics;
    std::vector<std::string> waivers;
};

// One use of `cellbench run`. Merged results have several.
struct StoredRun {
    std::string version;
    std::string started;
    std::vector<std::string> arguments;
    std::string rig;
    std::string radio;
    std::string band;
    std::string rig_text;
    bool simulated = false;
    std::vector<std::string> faults;
    std::vector<StoredHandset> handsets;
    std::size_t planned = 0;
};

struct StoredStep {
    std::string label;
    std::string round;
    std::string text;
    std::string added;
    std::string corrected;
    Verdict verdict = Verdict::not_run;
    bool is_check = false;
    double silence_s = 0;
    double start_s = 0;
    double end_s = 0;

    // "13", or "13 (mode B)".
    std::string title() const { return round.empty() ? label : label + " (" + round + ")"; }
};

struct StoredCell {
    std::string name;
    int arfcn = 0;
    std::string rai;
};

// As much of a case run as is kept in memory for all of them.
struct CaseEntry {
    std::string id;
    std::string name;
    std::string handset;
    std::string source;
    std::string failed_step;
    Verdict verdict = Verdict::inconclusive;
    double wall_seconds = 0;

    bool troubled() const { return verdict == Verdict::fail || verdict == Verdict::inconclusive; }
};

struct StoredCase : CaseEntry {
    std::string title;
    std::string reason;
    std::string expected;
    std::string seen;
    int repetition = 1;
    double air_seconds = 0;
    std::string folder;
    NamedTexts files;  // by their keys in the results: pcap, events, bursts, iq
    NamedTexts broken_requirements;
    NamedTexts remarks;  // each after its kind: branch, waived, deviation, warning, retried
    std::vector<StoredCell> cells;
    std::vector<StoredStep> steps;
};

// The runs of one case on one handset.
struct CaseGroup {
    std::vector<std::size_t> runs;
    int passes = 0;
    int failures = 0;
    int inconclusive = 0;

    int applicable() const { return passes + failures + inconclusive; }
    bool flaky() const { return passes > 0 && passes < applicable(); }

    // The worst of them.
    Verdict verdict() const;

    // "pass" or "fail" for one run, "7/10 passed" for several.
    std::string outcome() const;
};

// The results of one or more folders. Cases stay on disk until they are loaded, so a long campaign takes little memory.
class StoredResults {
public:
    // Throws InputError unless each folder has readable results.
    explicit StoredResults(const std::vector<std::string>& folders);

    const std::vector<StoredRun>& runs() const { return runs_; }
    const std::vector<CaseEntry>& cases() const { return cases_; }
    StoredCase load(std::size_t index) const;

    std::size_t count(Verdict verdict) const;

    // "9 pass, 1 fail, 0 inconclusive, 0 not applicable".
    std::string tally() const;

    // Both in the order of their first runs.
    const std::vector<std::string>& ids() const { return ids_; }
    const std::vector<std::string>& handsets() const { return handsets_; }

    // Null if the case has not run on that handset.
    const CaseGroup* group(const std::string& id, const std::string& handset) const;

    // The group's first run with this verdict, or else its first.
    std::size_t run_with(const CaseGroup& group, Verdict verdict) const;

    // The first run that lists the handset, and its entry there. Both are null if none does.
    std::pair<const StoredRun*, const StoredHandset*> setup_of(const std::string& handset) const;

    // What keeps the results from being whole: runs that were cut short, and shards that are missing.
    std::vector<std::string> gaps() const;

    // Writes them all as one results.json in that folder, and copies the cases' files there. Throws RigError.
    void save_merged(const std::string& folder) const;

private:
    struct Source {
        std::string folder;
        mutable std::ifstream file;
        std::string head;  // the JSON without the cases
    };

    struct Place {
        std::size_t source = 0;
        std::streamoff offset = 0;
        std::streamoff size = 0;
    };

    void read(const std::string& folder);
    void put_in_catalogue_order();
    std::string text_of(std::size_t index) const;

    std::vector<Source> sources_;
    std::vector<StoredRun> runs_;
    std::vector<CaseEntry> cases_;
    std::vector<Place> places_;
    std::vector<std::string> ids_;
    std::vector<std::string> handsets_;
    std::map<std::pair<std::string, std::string>, CaseGroup> groups_;
};

// With a space for the underscore.
std::string verdict_words(Verdict verdict);

}  // namespace cellbench::scenarios
