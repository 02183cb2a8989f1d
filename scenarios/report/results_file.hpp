#pragma once

#include <cstdio>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenarios/engine/pics.hpp"
#include "scenarios/engine/scenario.hpp"
#include "scenarios/engine/verdict.hpp"

namespace cellbench::scenarios {

struct HandsetRecord {
    std::string name;
    std::string identity;  // make, model and firmware, as it gives them
    Pics pics;
};

// What a run needs to be repeated.
struct RunRecord {
    std::string version;
    std::string simd;
    std::vector<std::string> arguments;
    std::uint64_t seed = 1;
    std::string rig_name;
    std::string rig_text;
    std::string radio;
    std::string band;
    bool simulated = true;
    std::vector<std::string> faults;
    std::vector<std::string> habits;
    std::vector<HandsetRecord> handsets;
    std::size_t planned = 0;
};

struct CaseRecord {
    const Scenario* scenario = nullptr;
    CaseResult result;
    std::string name;  // unique in the run, and the stem of its files
    std::string handset;
    int repetition = 1;
    std::vector<std::string> retried;  // why each earlier attempt was inconclusive
    double wall_seconds = 0;
    std::vector<station::CellSettings> cells;  // empty if nothing was recorded
    bool has_iq = false;
};

// The results.json of a run. It is rewritten in one step after each case, so it is always whole.
class ResultsFile {
public:
    // An entry of an earlier run's file.
    struct Finished {
        std::string name;
        std::string id;
        std::string file;  // of a user's scenario
        Verdict verdict = Verdict::inconclusive;
        std::string json;
    };

    struct Earlier {
        std::vector<std::string> arguments;
        std::string started;
        std::vector<Finished> cases;
    };

    // Throws InputError if the folder has no readable results.
    static Earlier read(const std::string& folder);

    ResultsFile(const std::string& folder, RunRecord run, const std::optional<std::string>& started);

    RunRecord& run() { return run_; }

    // `position` is the case's place in the run, whenever it ends.
    void add(std::size_t position, const CaseRecord& record);
    void keep(std::size_t position, const Finished& finished) {
        cases_[position] = {finished.json, finished.json.size()};
    }

    // Throws RigError if the disk is full; the file is then as it was.
    void save();

private:
    // Once a case is saved its text is only in the file, so that a long campaign does not grow in memory.
    struct Entry {
        std::string json;
        std::size_t size = 0;
        long offset = 0;
    };

    std::string read_saved(const Entry& entry) const;

    std::string path_;
    RunRecord run_;
    std::string started_;
    std::map<std::size_t, Entry> cases_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> saved_{nullptr, std::fclose};
};

}  // namespace cellbench::scenarios
