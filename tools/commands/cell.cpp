#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "common/text.hpp"
#include "fpga_host/iq_file.hpp"
#include "tools/support/cell/free_run.hpp"
#include "tools/support/command.hpp"
#include "tools/support/interruption.hpp"

namespace cellbench::tools {
namespace {

std::vector<double> read_levels(const Arguments& arguments, const Rig& rig, Rat rat) {
    std::vector<double> levels;
    for (const std::string& text : arguments.texts("level")) {
        const std::optional<double> level = parse_number(text);
        if (!level || *level < station::lowest_level_dbm || *level > rig.station.max_level_dbm) {
            throw InputError(
                fmt::format("--level takes a number of dBm from {:g} to the rig's max_level of {:g}, not '{}'",
                            station::lowest_level_dbm, rig.station.max_level_dbm, text));
        }
        levels.push_back(*level);
    }
    const auto cells =
        static_cast<std::size_t>(arguments.integer("cells", 1, station::max_cells)
                                     .value_or(std::clamp<std::int64_t>(std::ssize(levels), 1, station::max_cells)));
    if (levels.size() > cells) {
        throw InputError(fmt::format("--level is given {} times, for {} cells", levels.size(), cells));
    }
    if (levels.empty()) {
        levels.push_back(station::named_levels(rat).serving);
    }
    levels.resize(cells, station::named_levels(rat).neighbour);
    return levels;
}

Plmn read_network(const Arguments& arguments, const Rig& rig) {
    const std::string text = arguments.text("network").value_or("001-01");
    const std::optional<Plmn> network = parse_plmn(text);
    if (!network) {
        throw InputError(fmt::format("--network takes an MCC and an MNC, as in 001-01, not '{}'", text));
    }
    station::check_network_permitted(*network, rig.station.permitted_networks);
    return *network;
}

// So that a wrong path shows before anything is transmitted.
void check_output(const std::string& path, const Arguments& arguments) {
    std::error_code error;
    const bool existed = std::filesystem::exists(path, error);
    if (std::filesystem::is_regular_file(path, error) && std::filesystem::file_size(path, error) > 0 &&
        !arguments.has("overwrite")) {
        throw InputError({path}, "is there already; choose another name, or add --overwrite");
    }
    if (!existed) {
        if (!radio::File(std::fopen(path.c_str(), "ab"))) {
            throw InputError({path}, fmt::format("cannot be written: {}", std::strerror(errno)));
        }
        std::filesystem::remove(path, error);
    }
}

FreeRunRequest read_request(const Arguments& arguments) {
    arguments.refuse_operands();
    FreeRunRequest request = {.rig = load_rig(arguments.text("rig")),
                              .iq_path = arguments.text("save-iq"),
                              .pcap_path = arguments.text("pcap"),
                              .switch_on = !arguments.has("no-handset"),
                              .json = arguments.has("json")};
    request.pics = pics_for(request.rig, 0, arguments.text("pics"));
    const auto rat = static_cast<Rat>(arguments.choice("rat", {name_of(Rat::gsm), name_of(Rat::umts)}).value_or(0));
    request.levels_dbm = read_levels(arguments, request.rig, rat);
    request.setup = {.rat = rat,
                     .cells = static_cast<int>(request.levels_dbm.size()),
                     .seed = static_cast<std::uint64_t>(arguments.integer("seed", 0, INT64_MAX).value_or(1))};
    request.network = read_network(arguments, request.rig);
    if (const auto seconds = arguments.number("seconds", 0.001, 1e7)) {
        request.duration = from_seconds(*seconds);
    }
    if (const auto path = arguments.text("save-stream")) {
        if (request.rig.radio.type != radio::RadioType::simulated_usrp) {
            throw InputError("--save-stream needs a simulated USRP, as in --rig simulated-usrp");
        }
        request.rig.radio.simulation.recording = *path;
        check_output(radio::IqWriter::data_path(*path), arguments);
    }
    if (request.iq_path) {
        check_output(radio::IqWriter::data_path(*request.iq_path), arguments);
    }
    if (request.pcap_path) {
        check_output(*request.pcap_path, arguments);
    }
    return request;
}

int run(const Arguments& arguments) {
    const FreeRunRequest request = read_request(arguments);
    catch_interruptions();
    auto [sheet, failure] = run_free(request);
    if (!failure) {
        sheet.notes.emplace_back("The transmitter is off.");
    }
    (request.json ? write_json : write_text)(sheet, stdout);
    if (failure) {
        throw RigError(*failure);
    }
    return exit_pass;
}

const CommandRegistration registration({
    .name = "cell",
    .usage = "[OPTION...]",
    .summary = "Put cells on the air that accept the test SIM, and show what happens",
    .example = "cellbench cell --seconds 10 --save-iq downlink.cf32",
    .options = {{"rig", "FILE", "The rig file, or a shipped rig's name; by default the virtual air"},
                {"pics", "FILE", "The PICS file, which names the SIM to accept"},
                {"seconds", "N", "End after this much air time; by default at Ctrl-C"},
                {"cells", "N", "From 1 to 6; by default one for each --level"},
                {"level", "DBM", "At the handset, once for each cell; by default -60 for the first, -70 for others",
                 true},
                {"network", "MCC-MNC", "By default 001-01"},
                {"rat", "NAME", "gsm or umts; by default gsm"},
                {"seed", "N", "Seeds all that is random; by default 1"},
                {"no-handset", "", "Do not switch the rig's handset on"},
                {"save-iq", "FILE", "Save the first carrier as cf32 with SigMF metadata; GSM has 4 samples a symbol"},
                {"save-stream", "FILE", "Save all that a simulated USRP sends, at its own rate"},
                {"pcap", "FILE", "Save the blocks as GSMTAP"},
                {"overwrite", "", "Replace these files if they are there"},
                {"json", "", "Print the totals as JSON, and the events to standard error"}},
    .run = run,
});

}  // namespace
}  // namespace cellbench::tools
