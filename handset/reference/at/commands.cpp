#include "handset/reference/at/commands.hpp"

#include <fmt/core.h>

#include <array>
#include <chrono>

#include "common/text.hpp"

namespace cellbench::handset {
namespace {

using Form = AtCommand::Form;

struct Call {
    const AtCommand& command;
    MobileStation& station;
    PortSettings& port;

    const Context& context() const { return station.context(); }
    bool reads() const { return command.form == Form::read; }
    AtAnswer report(const std::string& value) const { return {command.name + ": " + value}; }
    AtAnswer report(int value) const { return report(std::to_string(value)); }
};

AtAnswer failure(AtError error) { return {{}, error}; }

template <auto Member, int Most>
AtAnswer port_setting(const Call& call) {
    if (call.reads()) {
        return call.report(call.port.*Member);
    }
    const std::optional<int> value = call.command.number(0, 0, Most);
    call.port.*Member = value.value_or(call.port.*Member);
    return value ? AtAnswer{} : failure(AtError::parameters);
}

template <bool MobileStation::Switches::*Member>
AtAnswer physical_switch(const Call& call) {
    MobileStation::Switches switches = call.station.switches();
    if (call.reads()) {
        return call.report(static_cast<int>(switches.*Member));
    }
    const std::optional<int> value = call.command.number(0, 0, 1);
    if (!value) {
        return failure(AtError::parameters);
    }
    switches.*Member = *value == 1;
    call.station.set_switches(switches);
    return {};
}

AtAnswer functionality(const Call& call) {
    MobileStation::Switches switches = call.station.switches();
    if (call.reads()) {
        return call.report(switches.radio ? 1 : call.port.idle_functionality);
    }
    const int level = call.command.number(0, 0, 4).value_or(2);
    if (level == 2 || level == 3) {
        return failure(AtError::parameters);
    }
    if (level == 1 && !switches.supply) {
        return failure(AtError::not_allowed);
    }
    if (call.command.number(1, 1, 1)) {
        call.station.set_switches({switches.supply, switches.sim, false});
    }
    switches.radio = level == 1;
    call.port.idle_functionality = level;
    call.station.set_switches(switches);
    return {};
}

AtAnswer gprs_attach(const Call& call) {
    if (call.reads()) {
        return call.report(static_cast<int>(call.context().gmm.attached()));
    }
    const std::optional<int> attach = call.command.number(0, 0, 1);
    if (!attach || (*attach == 1 && !call.station.is_on())) {
        return failure(attach ? AtError::not_allowed : AtError::parameters);
    }
    if (*attach == 1) {
        call.station.request_attach();
    } else {
        call.station.change().wishes.gprs = false;
    }
    return {};
}

AtAnswer cs_attach(const Call& call) {
    if (call.reads()) {
        return call.report(static_cast<int>(call.context().mm.imsi_attached));
    }
    const std::optional<int> attach = call.command.number(0, 0, 1);
    if (!attach || !call.station.is_on()) {
        return failure(attach ? AtError::not_allowed : AtError::parameters);
    }
    call.station.change().wishes.cs = *attach == 1;
    return {};
}

AtAnswer operation_mode(const Call& call) {
    constexpr std::array<std::string_view, 3> names = {"A", "B", "CG"};
    if (call.reads()) {
        return call.report(fmt::format("\"{}\"", names[static_cast<int>(call.context().wishes.mode)]));
    }
    for (const OperationMode mode : call.context().settings.modes) {
        if (call.command.text(0) == names[static_cast<int>(mode)]) {
            call.station.change().wishes.mode = mode;
            return {};
        }
    }
    return failure(AtError::not_supported);
}

std::string operator_code(const Plmn& plmn) {
    return fmt::format("\"{:03}{:0{}}\"", plmn.mcc, plmn.mnc, plmn.three_digit_mnc ? 3 : 2);
}

AtAnswer operator_selection(const Call& call) {
    enum { automatic, manual, deregister, format_only };
    constexpr int numeric = 2;
    constexpr std::size_t mcc_digits = 3;
    const Context& context = call.context();
    if (call.reads()) {
        const std::string mode = context.wishes.manual_plmn ? "1" : "0";
        return call.report(context.normal_service() ? mode + ",2," + operator_code(*context.selected_plmn) : mode);
    }
    const std::string code(call.command.text(2));
    switch (call.command.number(0, automatic, format_only).value_or(-1)) {
        case automatic: call.station.select_network(std::nullopt); return {};
        case manual:
            if (call.command.number(1, numeric, numeric) && code.size() > mcc_digits) {
                if (const auto plmn = parse_plmn(code.substr(0, mcc_digits) + "-" + code.substr(mcc_digits))) {
                    call.station.select_network(plmn);
                    return {};
                }
            }
            return failure(AtError::parameters);
        case deregister:
            call.station.change().wishes.gprs = false;
            call.station.change().wishes.cs = false;
            return {};
        case format_only: return {};
        default: return failure(AtError::parameters);
    }
}

template <Domain Which, int PortSettings::*Mode>
AtAnswer registration(const Call& call) {
    const int mode = call.port.*Mode;
    return call.reads() ? call.report(fmt::format("{},{}", mode, registration_text(call.station, Which, mode)))
                        : port_setting<Mode, 2>(call);
}

// The status words are those of TS 51.011 9.4 for a SIM, and of ETSI TS 102 221 10.2 for a USIM.
AtAnswer sim_access(const Call& call) {
    enum { read_binary = 176, get_response = 192, update_binary = 214 };
    const AtCommand& command = call.command;
    const bool usim = call.context().sim.is_usim;
    const int instruction = command.number(0, 0, 0xff).value_or(0);
    const std::optional<int> file = command.number(1, 0, 0xffff);
    if (!file || (instruction != read_binary && instruction != get_response && instruction != update_binary)) {
        return failure(AtError::parameters);
    }
    std::optional<Octets> contents = read_file(call.context().sim, *file);
    if (!contents) {
        return call.report(usim ? "106,130" : "148,4");
    }
    if (instruction == get_response) {
        return call.report(fmt::format("144,0,\"0000{:04X}{:04X}040011FF4401020000\"", contents->size(), *file));
    }
    const std::size_t offset = command.number(2, 0, 0xff).value_or(0) << 8 | command.number(3, 0, 0xff).value_or(0);
    const std::size_t length = command.number(4, 1, 0xff).value_or(contents->size());
    if (offset + length > contents->size()) {
        return call.report("103,0");
    }
    if (instruction == read_binary) {
        std::string hex;
        for (const std::uint8_t octet : OctetSpan(*contents).subspan(offset, length)) {
            hex += fmt::format("{:02X}", octet);
        }
        return call.report("144,0,\"" + hex + "\"");
    }
    const std::optional<Octets> data = parse_hex(command.text(5));
    if (!data || data->size() != length) {
        return failure(AtError::parameters);
    }
    std::copy(data->begin(), data->end(), contents->begin() + static_cast<std::ptrdiff_t>(offset));
    if (!write_file(call.station.change().sim, *file, *contents)) {
        return call.report(usim ? "105,130" : "152,4");
    }
    return call.report("144,0");
}

// Local time. The clock starts with the century, as it does in a modem that has never been told the time.
AtAnswer clock(const Call& call) {
    namespace chrono = std::chrono;
    constexpr std::int64_t year_2000 = 946'684'800;
    const NetworkTime& time = call.context().time;
    const chrono::sys_seconds local = chrono::sys_seconds(chrono::seconds(time.epoch_seconds.value_or(year_2000))) +
                                      chrono::floor<chrono::seconds>(call.context().timers.now()) +
                                      15min * time.zone_quarter_hours;
    const chrono::sys_days day = chrono::floor<chrono::days>(local);
    const chrono::year_month_day date(day);
    const chrono::hh_mm_ss of_day(local - day);
    return call.report(fmt::format("\"{:02}/{:02}/{:02},{:02}:{:02}:{:02}{:+03}\"", static_cast<int>(date.year()) % 100,
                                   static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                                   of_day.hours().count(), of_day.minutes().count(), of_day.seconds().count(),
                                   time.zone_quarter_hours));
}

// 7.40; access technology 2 is GSM.
AtAnswer extended_drx(const Call& call) {
    constexpr int disable_and_forget = 3;
    constexpr int usual_value = 0b0011;
    const std::optional<int> present = call.context().wishes.edrx_value;
    if (call.reads()) {
        return call.report(present ? fmt::format("2,\"{:04b}\"", *present) : "");
    }
    const std::optional<int> mode = call.command.number(0, 0, disable_and_forget);
    const std::string bits(call.command.text(2));
    if (!mode || (!bits.empty() && (bits.size() != 4 || bits.find_first_not_of("01") != std::string::npos))) {
        return failure(AtError::parameters);
    }
    const bool enable = *mode != 0 && *mode != disable_and_forget;
    if (enable && !call.context().since(Release::current)) {
        return failure(AtError::not_supported);
    }
    const int value = bits.empty() ? present.value_or(usual_value) : std::stoi(bits, nullptr, 2);
    Memory& memory = call.station.change();
    memory.wishes.edrx_value = enable ? std::optional(value) : std::nullopt;
    memory.gmm.update_due = memory.gmm.update_due || memory.wishes.edrx_value != present;
    return {};
}

AtAnswer configuration(const Call& call) {
    const Wishes& wishes = call.context().wishes;
    if (call.reads()) {
        return {fmt::format("%CONFIG: \"attach_with_imsi\",{:d}\r\n%CONFIG: \"eab\",{:d}", wishes.attach_with_imsi,
                            wishes.eab)};
    }
    const std::string_view name = call.command.text(0);
    const std::optional<int> value = call.command.number(1, 0, 1);
    if (!value || (name != "eab" && name != "attach_with_imsi")) {
        return failure(AtError::parameters);
    }
    call.station.change().wishes.*(name == "eab" ? &Wishes::eab : &Wishes::attach_with_imsi) = *value == 1;
    return {};
}

AtAnswer revision(const Call& call) {
    constexpr std::array<const char*, 3> names = {"R98", "R99", "Rel-15"};
    return {names[static_cast<int>(call.context().settings.release)]};
}

enum Forms { action = 1 << 0, read = 1 << 1, set = 1 << 3, setting = read | set };

struct Entry {
    std::string_view name;
    int forms;
    bool needs_sim;
    AtAnswer (*run)(const Call&);
    std::string_view values;  // the answer to the test form
};

constexpr Entry entries[] = {
    {"E", set, false, port_setting<&PortSettings::echo, 1>},
    {"+CMEE", setting, false, port_setting<&PortSettings::error_format, 2>, "(0-2)"},
    {"+CTZR", setting, false, port_setting<&PortSettings::zone_reports, 2>, "(0-2)"},
    {"+CGMI", action, false, [](const Call&) { return AtAnswer{"cellbench"}; }},
    {"+CGMM", action, false, [](const Call&) { return AtAnswer{"reference handset"}; }},
    {"+CGMR", action, false, revision},
    {"+CGSN", action, false,
     [](const Call& call) { return AtAnswer{std::string(call.context().settings.imei.text())}; }},
    {"+CIMI", action, true, [](const Call& call) { return AtAnswer{std::string(call.context().sim.imsi.text())}; }},
    {"+CPIN", read, true, [](const Call& call) { return call.report("READY"); }},
    {"+CFUN", setting, false, functionality, "(0,1,4),(0,1)"},
    {"+CGATT", setting, true, gprs_attach, "(0,1)"},
    {"+CGCLASS", setting, false, operation_mode},
    {"+COPS", setting, false, operator_selection},
    {"+CREG", setting, false, registration<Domain::cs, &PortSettings::cs_reports>, "(0-2)"},
    {"+CGREG", setting, false, registration<Domain::ps, &PortSettings::ps_reports>, "(0-2)"},
    {"+CRSM", set, true, sim_access},
    {"+CCLK", read, false, clock},
    {"+CEDRXS", setting, false, extended_drx, R"((0-3),(2),("0000"-"1111"))"},
    {"%POWER", setting, false, physical_switch<&MobileStation::Switches::supply>, "(0,1)"},
    {"%SIM", setting, false, physical_switch<&MobileStation::Switches::sim>, "(0,1)"},
    {"%CSATT", setting, true, cs_attach, "(0,1)"},
    {"%CONFIG", setting, false, configuration, R"(("attach_with_imsi","eab"),(0,1))"},
};

}  // namespace

AtAnswer execute(const AtCommand& command, MobileStation& station, PortSettings& port) {
    const Call call{command, station, port};
    for (const Entry& entry : entries) {
        if (entry.name != command.name) {
            continue;
        }
        if (command.form == Form::test) {
            return entry.values.empty() ? AtAnswer{} : call.report(std::string(entry.values));
        }
        if ((entry.forms >> static_cast<int>(command.form) & 1) != 0) {
            return entry.needs_sim && !station.switches().sim ? failure(AtError::no_sim) : entry.run(call);
        }
    }
    return failure(AtError::syntax);
}

std::string registration_text(const MobileStation& station, Domain domain, int mode) {
    constexpr int with_location = 2;
    const Context& context = station.context();
    const bool cs = domain == Domain::cs;
    const UpdateStatus status = cs ? context.sim.cs.status : context.sim.ps.status;
    if (!station.is_on() || !(cs ? context.wants_cs() : context.wishes.gprs)) {
        return "0";
    }
    if (!context.normal_service() || status != UpdateStatus::updated ||
        !(cs ? context.mm.imsi_attached : context.gmm.attached())) {
        return status == UpdateStatus::roaming_not_allowed ? "3" : "2";
    }
    const ServingCell& cell = *context.cell;
    const std::string state = cell.rai.lai.plmn == context.sim.home ? "1" : "5";
    return mode == with_location ? fmt::format(R"({},"{:04X}","{:04X}")", state, cell.rai.lai.lac, cell.identity)
                                 : state;
}

std::string zone_report(const NetworkTime& time, int mode) {
    return mode == 1 ? fmt::format("+CTZV: \"{:+03}\"", time.zone_quarter_hours)
                     : fmt::format("+CTZE: \"{:+03}\",{}", time.zone_quarter_hours, time.daylight_saving_hours);
}

}  // namespace cellbench::handset
