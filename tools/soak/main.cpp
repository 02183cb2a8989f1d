// Six cells, with a handset that moves from one to the next.

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <numeric>

#include "fpga_host/real_time.hpp"
#include "phy/simd.hpp"
#include "scenarios/engine/verdict.hpp"
#include "station/core/default_answers.hpp"
#include "station/pipeline/pipeline.hpp"
#include "station/pipeline/statistics.hpp"
#include "tools/soak/allocation_count.hpp"
#include "tools/support/command.hpp"
#include "tools/support/interruption.hpp"
#include "tools/support/lab.hpp"
#include "tools/support/sheet/sheet.hpp"

namespace cellbench::tools::soak {
namespace {

using station::Durations;

constexpr AirTime time_on_a_cell = 30s;
constexpr int memory_readings = 10;

Value number(auto count) { return static_cast<double>(count); }

double resident_megabytes() {
    double size = 0;
    double resident = 0;
    std::ifstream("/proc/self/statm") >> size >> resident;
    return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

// How late the machine wakes a thread that nothing of ours can hold up.
class BareSleeper {
public:
    BareSleeper() { radio::make_real_time(thread_, radio::station_priority + 1); }
    ~BareSleeper() {
        ending_ = true;
        thread_.join();
    }

    Durations lateness() const { return lateness_.read(); }

private:
    void run() {
        for (auto due = std::chrono::steady_clock::now(); !ending_;) {
            due += air_time_of(1);
            std::this_thread::sleep_until(due);
            lateness_.record(std::chrono::steady_clock::now() - due);
        }
    }

    station::DurationRecorder lateness_;
    std::atomic<bool> ending_ = false;
    std::thread thread_{[this] { run(); }};
};

class Soak {
public:
    Soak(const Rig& rig, AirTime duration)
        : duration_(duration),
          lab_(rig, pics_for(rig, 0, std::nullopt), {.cells = station::max_cells}),
          cells_(lab_.station().cells()),
          registrar_(lab_.station().core(), {}),
          subscription_(lab_.station().log(), [this](const Event& event) { note(event); }) {
        if (rig.real_time()) {
            sleeper_.emplace();
        }
    }

    Sheet run() {
        count_allocations();
        const auto control_before = radio::own_cpu_time();
        for (int cell = 0; cell < cells_.count(); ++cell) {
            station::CellSettings settings = cells_.initial_settings(cell);
            settings.rai.lai.lac = static_cast<std::uint16_t>(cell + 1);
            cells_.configure(cell, settings);
            cells_.switch_cell(cell, true);
        }
        const scenarios::Bench::Serve serve = [this] { this->serve(); };
        try {
            lab_.bench().operate({handset::Action::switch_on}, serve);
        } catch (const scenarios::CaseEnd& end) {
            throw RigError(end.reason);
        }
        lab_.bench().wait_until([&] { return interrupted(); }, duration_ - cells_.now(), serve);
        return sleeper_ ? real_time_sheet(radio::own_cpu_time() - control_before) : virtual_time_sheet();
    }

private:
    void serve() {
        registrar_.serve();
        if (cells_.now() >= moves_ * time_on_a_cell) {
            const station::NamedLevels levels = station::named_levels(Rat::gsm);
            constexpr double beyond_hysteresis_db = 10;
            for (int cell = 0; cell < cells_.count(); ++cell) {
                cells_.set_level(
                    cell, cell == moves_ % cells_.count() ? levels.serving : levels.neighbour - beyond_hysteresis_db);
            }
            ++moves_;
        }
        if (cells_.now() >= duration_ * (std::ssize(memory_.rows) + 1) / memory_readings) {
            const FrameNumber frame = cells_.initial_settings(0).first_frame + frames_in(cells_.now());
            memory_.rows.push_back(
                {seconds_of(cells_.now()), resident_megabytes(), number(frame.value()), number(messages_)});
            fmt::print(stderr, "{:.0f} of {:.0f} s\n", seconds_of(cells_.now()), seconds_of(duration_));
        }
    }

    void note(const Event& event) {
        const auto* fault = std::get_if<RadioFaultEvent>(&event.what);
        if (fault != nullptr && (fault->kind == name_of(radio::FaultKind::underflow) ||
                                 fault->kind == name_of(radio::FaultKind::late_packet))) {
            unsent_ += fault->until - event.time;
        }
        messages_ += std::holds_alternative<MessageEvent>(event.what) ? 1 : 0;
    }

    Table latencies(const station::PipelineStatistics& statistics) const {
        Table table = {"latencies",
                       "Latency, us",
                       {{"stage", "Of"},
                        {"p50_us", "50 %", 0},
                        {"p99_us", "99 %", 0},
                        {"p999_us", "99.9 %", 0},
                        {"p9999_us", "99.99 %", 0},
                        {"max_us", "Longest", 0}}};
        for (const auto& [name, durations] : {std::pair{"frame", statistics.frame},
                                              {"wake_up", statistics.wake_up},
                                              {"bare_wake_up", sleeper_->lateness()}}) {
            Row& row = table.rows.emplace_back(Row{std::string(name)});
            for (const double share : {0.5, 0.99, 0.999, 0.9999, 1.0}) {
                row.emplace_back(seconds_of(durations.percentile(share)) * 1e6);
            }
        }
        return table;
    }

    Sheet virtual_time_sheet() {
        return {.title = "Six cells in virtual time",
                .facts = {{{"radio", "Radio"}, lab_.radio().description()},
                          {{"air_seconds", "Air time, s", 1}, seconds_of(cells_.now())},
                          {{"messages", "Messages with the handset", 0}, number(messages_)}},
                .tables = {memory_}};
    }

    Sheet real_time_sheet(std::chrono::nanoseconds control_time) {
        const Allocations allocated = allocations();
        const station::PipelineStatistics statistics = cells_.pipeline().statistics();
        const double seconds = seconds_of(cells_.now());
        return {
            .title = "Six cells in real time",
            .facts = {{{"radio", "Radio"}, lab_.radio().description()},
                      {{"air_seconds", "Air time, s", 1}, seconds},
                      {{"lead_ms", "Lead, ms", 1}, seconds_of(statistics.lead) * 1e3},
                      {{"messages", "Messages with the handset", 0}, number(messages_)},
                      {{"cpu_percent", "Station's share of one core, %", 1},
                       100 * seconds_of(statistics.cpu_time + control_time) / seconds},
                      {{"quarter_frame_percent", "Frames within a quarter of a frame, %", 3},
                       100 * statistics.frame.share_within(air_time_of(1) / 4)},
                      {{"real_time_allocations", "Allocations on the real-time threads", 0},
                       number(allocated.real_time)},
                      {{"other_allocations", "  and on the others", 0}, number(allocated.other)},
                      {{"radio_faults", "Radio faults", 0},
                       number(std::accumulate(statistics.faults.begin(), statistics.faults.end(), std::int64_t{0}))},
                      {{"late_bursts", "Bursts dropped for lateness", 0},
                       number(frames_in(unsent_) * slots_per_frame * cells_.count())},
                      {{"bursts", "  out of", 0}, number(statistics.frames * slots_per_frame * cells_.count())}},
            .notes = lab_.warnings(),
            .tables = {latencies(statistics), memory_}};
    }

    AirTime duration_;
    Lab lab_;
    station::CellBank& cells_;
    station::Registrar registrar_;
    std::optional<BareSleeper> sleeper_;  // in real time
    int moves_ = 0;
    std::int64_t messages_ = 0;
    AirTime unsent_{};
    Table memory_ = {"memory",
                     "Resident memory",
                     {{"air_seconds", "After s", 0},
                      {"megabytes", "MB", 1},
                      {"frame", "First cell's frame", 0},
                      {"messages", "Messages so far", 0}}};
    EventLog::Subscription subscription_;
};

int run(const Arguments& arguments) {
    arguments.refuse_operands();
    phy::select_simd_target_from_environment();
    const AirTime duration = from_seconds(arguments.number("seconds", 1, 1e6).value_or(600));
    const Rig rig = load_rig(arguments.text("rig").value_or("simulated-usrp-paced"));
    catch_interruptions();
    const Sheet sheet = Soak(rig, duration).run();
    (arguments.has("json") ? write_json : write_text)(sheet, stdout);
    return interrupted() ? exit_inconclusive : exit_pass;
}

}  // namespace
}  // namespace cellbench::tools::soak

int main(int argc, char** argv) {
    using namespace cellbench::tools;
    const Command command{
        "",
        "[OPTION...]",
        "Runs six cells and a handset, and reports the memory used; in real time also load, lateness and allocations.",
        "cellbench-soak --seconds 60",
        {{"rig", "FILE", "By default simulated-usrp-paced"},
         {"seconds", "N", "Of air time; by default 600"},
         {"json", "", "Print JSON"}},
        soak::run};
    return run_command("cellbench-soak", command, std::vector<std::string>(argv + 1, argv + argc));
}
