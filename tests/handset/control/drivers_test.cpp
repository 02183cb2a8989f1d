#include <algorithm>
#include <catch2/catch.hpp>
#include <filesystem>
#include <map>
#include <thread>

#include "common/text.hpp"
#include "handset/control/handset_control.hpp"
#include "tests/handset/control/pseudo_terminal.hpp"

using namespace cellbench;
using namespace cellbench::handset;
using Catch::Contains;

namespace {

namespace fs = std::filesystem;

// Answers in order, and OK to whatever its script does not name. Its port is a link, as udev makes one.
class ScriptedModem {
public:
    struct Reply {
        std::string text = "\r\nOK\r\n";
        AirTime delay{};
        AirTime gone_for{};
    };

    ScriptedModem() { plug_in(); }
    ~ScriptedModem() { fs::remove(port); }

    void serve(AirTime now) {
        if (!terminal_) {
            if (now >= back_at_) {
                plug_in();
            }
            return;
        }
        for (const char letter : terminal_->read()) {
            line_ += letter;
            if (letter == '\r') {
                take(std::string(trimmed(std::exchange(line_, {}))), now);
            }
        }
        while (terminal_ && !due_.empty() && due_.begin()->first <= now) {
            terminal_->write(due_.extract(due_.begin()).mapped());
        }
    }

    void unplug_until(AirTime time) {
        terminal_.reset();
        fs::remove(port);
        back_at_ = time;
    }

    const fs::path port = fs::temp_directory_path() / ("cellbench-modem-" + std::to_string(getpid()));
    std::map<std::string, Reply> script;
    std::vector<std::string> commands;
    bool echo = false;

private:
    void plug_in() { fs::create_symlink(terminal_.emplace().path(), port); }

    void take(const std::string& command, AirTime now) {
        if (command.empty()) {
            return;
        }
        commands.push_back(command);
        const Reply reply = script.contains(command) ? script.at(command) : Reply{};
        if (echo) {
            due_.emplace(now, command + "\r");
        }
        if (reply.gone_for > AirTime{}) {
            unplug_until(now + reply.gone_for);
        } else {
            due_.emplace(std::max(now + reply.delay, due_.empty() ? now : due_.rbegin()->first), reply.text);
        }
    }

    std::optional<test::PseudoTerminal> terminal_;
    std::string line_;
    std::multimap<AirTime, std::string> due_;
    AirTime back_at_{};
};

class Desk {
public:
    void connect(const std::string& entry, Terminal terminal = {-1, -1}) {
        const std::string text = "port: " + modem.port.string() + "\n" + entry;
        control.emplace(
            read_control_settings(parse_document(text, "rig.yaml"), false),
            [this](HandsetEvent::Kind, const std::string& line) { dialogue += line + "\n"; }, nullptr, terminal);
    }

    ActionResult operate(const ActionRequest& request, AirTime tick = 100ms) {
        control->start(request, now);
        return finish(tick);
    }

    ActionResult finish(AirTime tick = 100ms) {
        for (;; now += tick) {
            if (const auto result = control->poll(now)) {
                return *result;
            }
            modem.serve(now);
            std::this_thread::sleep_for(100us);
        }
    }

    ScriptedModem modem;
    std::optional<HandsetControl> control;
    std::string dialogue;
    AirTime now{};
};

}  // namespace

TEST_CASE_METHOD(Desk, "echo and unsolicited lines stay out of an AT answer") {
    modem.echo = true;
    modem.script["AT+CCLK?"] = {"\r\n+CREG: 2\r\n\r\n+CCLK: \"24/03/08,04:15:00+04\"\r\n\r\n^RSSI: 9\r\n\r\nOK\r\n"};
    connect("");
    const ActionResult result = operate({Action::read_clock});
    CHECK(result.done);
    CHECK(result.text == "+CCLK: \"24/03/08,04:15:00+04\"");
    CHECK(modem.commands == std::vector<std::string>{"AT", "ATE0", "AT+CMEE=1", "AT+CCLK?"});
    CHECK_THAT(dialogue, Contains("+CREG: 2"));
}

TEST_CASE_METHOD(Desk, "a command in lower case gets its answer") {
    modem.script["at+cclk?"] = {"\r\n+CREG: 2\r\n\r\n+CCLK: \"24/03/08,04:15:00+04\"\r\n\r\nOK\r\n"};
    connect("actions: {read_clock: {at: ['at+cclk?']}}");
    CHECK(operate({Action::read_clock}).text == "+CCLK: \"24/03/08,04:15:00+04\"");
}

TEST_CASE_METHOD(Desk, "a slow AT answer is waited for, up to the command's limit") {
    connect("");
    modem.script["AT+CFUN=1"].delay = 25s;
    CHECK(operate({Action::switch_on}).done);
    modem.script["AT+CFUN=1"].delay = 40s;
    CHECK(operate({Action::switch_on}).text == "AT+CFUN=1: no answer in 30 s");
}

TEST_CASE_METHOD(Desk, "a refusal by the modem or by its card fails the action") {
    connect("");
    modem.script["AT+CFUN=1"] = {"\r\n+CME ERROR: 10\r\n"};
    const ActionResult refused = operate({Action::switch_on});
    CHECK_FALSE(refused.done);
    CHECK(refused.text == "AT+CFUN=1: +CME ERROR: 10");

    modem.script["AT+CPIN?"] = {"\r\n+CPIN: READY\r\n\r\nOK\r\n"};
    modem.script["AT+CRSM=214,28536,0,0,2,\"0800\""] = {"\r\n+CRSM: 105,130\r\n\r\nOK\r\n"};
    const ActionResult unwritten = operate({Action::set_access_class, "11"});
    CHECK_FALSE(unwritten.done);
    CHECK_THAT(unwritten.text, Contains("'+CRSM: 105,130' in place of '+CRSM: 144,0'"));
}

TEST_CASE_METHOD(Desk, "a repeated command that never works fails with the modem's last answer") {
    connect("");
    modem.script["AT+CPIN?"] = {"\r\n+CME ERROR: 10\r\n"};
    CHECK(operate({Action::clear_sim}).text == "AT+CPIN?: +CME ERROR: 10");
    modem.script["AT+CPIN?"] = {""};
    CHECK(operate({Action::clear_sim}).text == "AT+CPIN?: no answer in 15 s");
    modem.script["AT+CPIN?"] = {"\r\n+CPIN: SIM PIN\r\n\r\nOK\r\n"};
    CHECK(operate({Action::clear_sim}).text == "AT+CPIN?: '+CPIN: SIM PIN' in place of 'READY'");
}

TEST_CASE_METHOD(Desk, "a port may vanish at power-off and come back") {
    connect("actions: {switch_off: {at: [{send: AT+QPOWD=1, may_vanish: yes}]}}");
    modem.script["AT+QPOWD=1"].gone_for = 20s;
    CHECK(operate({Action::switch_off}).done);
    CHECK(operate({Action::switch_on}).done);
    CHECK(now > 20s);
    CHECK(modem.commands.back() == "AT+CFUN=1");

    modem.script["AT+CFUN=1"].gone_for = 10min;
    CHECK(operate({Action::switch_on}).text == "AT+CFUN=1: the port went away");
    CHECK_THAT(operate({Action::switch_on}).text, Contains(modem.port.string() + ": No such file"));
}

TEST_CASE_METHOD(Desk, "the late answer to an abandoned command is not taken for the next one's") {
    connect("");
    modem.script["AT+CGATT=1"] = {"\r\nERROR\r\n", 600ms};
    for (control->start({Action::attach}, now); modem.commands.empty() || modem.commands.back() != "AT+CGATT=1";
         now += 10ms) {
        REQUIRE_FALSE(control->poll(now));
        modem.serve(now);
        std::this_thread::sleep_for(100us);
    }
    CHECK(control->awaits_network());
    CHECK(operate({Action::switch_off}).done);
}

TEST_CASE_METHOD(Desk, "the late answer to an optional command is not taken for the next one's") {
    connect("actions: {identify: {at: [{send: AT+CGMM, optional: yes, timeout: 2s}, AT+CGMI]}}");
    const AirTime delay = GENERATE(2500ms, 3500ms, 20000ms);
    modem.script["AT+CGMM"] = {"\r\nM100\r\nOK\r\n", delay};
    modem.script["AT+CGMI"] = {"\r\nERROR\r\n"};
    CHECK(operate({Action::identify}).text == "AT+CGMI: ERROR");
    modem.script["AT+CGMI"] = {"\r\nAcme\r\nOK\r\n"};
    CHECK(operate({Action::identify}).text == "Acme");
}

TEST_CASE_METHOD(Desk, "a list of AT commands is refused if it is left blank or ends in or_next") {
    CHECK_THROWS_WITH(connect("actions:\n  switch_off:\n    at:\n"), Contains("'at' has no commands"));
    CHECK_THROWS_WITH(connect("actions: {switch_off: {at: [{send: AT+CFUN=0, or_next: yes}]}}"),
                      Contains("'or_next' needs another command"));
    connect("actions: {switch_off: {at: []}}");
    CHECK(operate({Action::switch_off}).done);
}

TEST_CASE_METHOD(Desk, "each vendor's profile keeps its modem to GSM") {
    const auto [profile, command] = GENERATE(table<std::string, std::string>({{"quectel", "AT+QCFG=\"nwscanmode\",1"},
                                                                              {"simcom", "AT+CNMP=13"},
                                                                              {"u-blox", "AT+URAT=0"},
                                                                              {"telit", "AT+WS46=12"},
                                                                              {"sierra", "AT!SELRAT=2"}}));
    connect("profile: " + profile);
    modem.script[command] = {"\r\nERROR\r\n"};
    CHECK(operate({Action::switch_on}).done);
    CHECK(modem.commands == std::vector<std::string>{"AT", "ATE0", "AT+CMEE=1", command, "AT+CFUN=1"});
}

TEST_CASE_METHOD(Desk, "control characters from a modem are made printable") {
    modem.script["AT+CGMI"] = {"\r\nAcme\x1b[2J\r\nOK\r\n"};
    connect("");
    const ActionResult result = operate({Action::identify});
    CHECK_THAT(result.text, Contains("Acme") && !Contains("\x1b"));
}

TEST_CASE_METHOD(Desk, "a babbling modem does not flood the dialogue, and its answer is still found") {
    std::string babble;
    for (int line = 0; line < 1200; ++line) {
        babble += "^\n";
    }
    modem.script["AT+CGMI"] = {babble + "Acme\r\nOK\r\n"};
    connect("");
    for (int action = 0; action < 2; ++action) {
        dialogue.clear();
        CHECK(operate({Action::identify}).text == "Acme");
        CHECK(std::count(dialogue.begin(), dialogue.end(), '^') <= 1000);
        CHECK_THAT(dialogue, Contains("^\n(further lines are left out)\n"));
    }
}

TEST_CASE_METHOD(Desk, "an overlong line from a modem is cut") {
    modem.script["AT+CGMI"] = {std::string(3000, 'x') + "\r\nOK\r\n"};
    connect("");
    CHECK(operate({Action::identify}).text == std::string(2048, 'x'));
}

TEST_CASE_METHOD(Desk, "a talkative program runs to its end, and the start of its output is kept") {
    connect("actions: {identify: {command: [seq, 30000]}}");
    const ActionResult result = operate({Action::identify}, 1ms);
    CHECK(result.done);
    CHECK(result.text.starts_with("1 2 3 "));
    CHECK(result.text.size() <= 16384);
}

TEST_CASE_METHOD(Desk, "an external command gets its arguments as they are, with no shell") {
    connect(R"(actions:
  select_network: {command: [printf, "%s|", "$(id); *", "{plmn}"]}
  remove_power: {command: [ls, /no/such/folder]}
  restore_power: {command: [no-such-program]}
  remove_sim: {command: [sleep, 60], timeout: 10ms}
  insert_sim: none)");
    CHECK(operate({Action::select_network, "001-01"}, 1ms).text == "$(id); *|00101|");
    CHECK_THAT(operate({Action::remove_power}, 1ms).text,
               Contains("ended with status 2") && Contains("/no/such/folder"));
    CHECK_THAT(operate({Action::restore_power}, 1ms).text, Contains("no-such-program: cannot be run"));
    CHECK(operate({Action::remove_sim}, 1ms).text == "sleep: did not end in time");
    CHECK(operate({Action::insert_sim}).done);
    CHECK(modem.commands.empty());
}

TEST_CASE_METHOD(Desk, "the operator is prompted, and time goes on until they answer") {
    const test::PseudoTerminal person;
    const int terminal = open(person.path().c_str(), O_RDWR | O_NOCTTY);
    connect("", {terminal, terminal});
    CHECK_FALSE(control->lacks_operator(Action::remove_sim));
    control->start({Action::remove_sim}, now);
    CHECK_FALSE(control->poll(now + 1min));
    CHECK(person.shows("Take the SIM out"));
    person.write("\n");
    CHECK(finish().done);

    control->start({Action::insert_sim}, now);
    person.write("skip\n");
    CHECK(finish().text == "the operator could not do it");
    close(terminal);
}

TEST_CASE_METHOD(Desk, "without a terminal the operator's actions fail at once") {
    connect("");
    CHECK(control->lacks_operator(Action::remove_sim));
    CHECK_FALSE(control->lacks_operator(Action::switch_on));
    CHECK_THAT(operate({Action::remove_sim}).text, Contains("unattended"));
    CHECK(now == AirTime{});
}
