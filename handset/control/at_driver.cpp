#include "handset/control/at_driver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "common/text.hpp"

namespace cellbench::handset {
namespace {

constexpr std::string_view probe = "AT";
constexpr AirTime retry_interval = 1s;
constexpr AirTime stray_answer_time = 300ms;
constexpr std::size_t longest_line = 2048;
constexpr std::size_t most_answer_lines = 64;
constexpr int most_recorded_lines = 1000;

bool is_error(std::string_view line) {
    return line == "ERROR" || line == "NO CARRIER" || line.starts_with("+CME ERROR") || line.starts_with("+CMS ERROR");
}

// An answer has no prefix, or that of its command, which may be typed in lower case.
bool is_unsolicited(std::string_view line, std::string_view command) {
    const std::string_view prefix = line.substr(0, line.find(':'));
    return line.find_first_of("+^%#!") == 0 && folded(command).find(folded(prefix)) == std::string::npos;
}

}  // namespace

void AtDriver::start(const ActionRequest& request, AirTime now) {
    action_ = request.action;
    result_.reset();
    answers_.clear();
    recorded_lines_ = 0;
    refusal_.reset();
    commands_.assign(profile_.setup.begin(), profile_.setup.end());
    for (ProfileCommand command : profile_.actions.at(request.action)) {
        command.text = fill_placeholders(command.text, request);
        commands_.push_back(std::move(command));
    }
    answer_owed_ |= std::exchange(sent_, false);
    not_before_ = now;
    begin_with_probe();
}

// Any character aborts a running command (V.250 5.6.1). Its final result must not be taken for the next one's, so it
// is left to end the probe, and the probe's own falls into the pause.
void AtDriver::begin_with_probe() {
    commands_.push_front({.text = std::string(probe), .repeat = true, .timeout = profile_.start_time});
    if (std::exchange(answer_owed_, false)) {
        port_->write("\r");
        not_before_ += retry_interval;
        commands_.front().pause = stray_answer_time;
    }
    deadline_ = not_before_ + commands_.front().timeout;
}

std::optional<ActionResult> AtDriver::poll(AirTime now) {
    for (const std::string& line : read_lines()) {
        record(line);
        if (sent_) {
            take_line(line, now);
        }
    }
    if (!commands_.empty() && now >= not_before_) {
        const ProfileCommand& command = commands_.front();
        const bool present = port_->present();
        if (sent_ && !present) {
            end_command(command.may_vanish ? std::nullopt : std::optional("the port went away"), now);
        } else if (now >= deadline_) {
            const std::string silence = fmt::format("no answer in {:g} s", seconds_of(command.timeout));
            answer_owed_ = sent_;
            end_command(present ? refusal_.value_or(silence) : port_->absence(), now);
        } else if (present && (!sent_ || (command.text == probe && now >= sent_at_ + retry_interval))) {
            send(now);
        }
    }
    return now >= not_before_ ? std::exchange(result_, std::nullopt) : std::nullopt;
}

bool AtDriver::awaits_network() const {
    return needs_network(action_) && sent_ && commands_.size() == 1 && commands_.front().text != probe;
}

std::vector<std::string> AtDriver::read_lines() {
    std::vector<std::string> lines;
    for (const char letter : port_->read()) {
        if (letter != '\r' && letter != '\n') {
            partial_line_.append(partial_line_.size() < longest_line ? 1 : 0, letter);
        } else if (const std::string line = std::exchange(partial_line_, {}); !trimmed(line).empty()) {
            lines.push_back(printable(trimmed(line)));
        }
    }
    return lines;
}

void AtDriver::record(const std::string& line) {
    if (recorded_lines_ <= most_recorded_lines) {
        transcript_(HandsetEvent::Kind::received,
                    recorded_lines_++ < most_recorded_lines ? line : "(further lines are left out)");
    }
}

void AtDriver::send(AirTime now) {
    // A modem that was slow to wake may yet answer every probe that it was sent.
    if (sent_) {
        commands_.front().pause = stray_answer_time;
    }
    transcript_(HandsetEvent::Kind::sent, commands_.front().text);
    port_->write(commands_.front().text + "\r");
    answer_.clear();
    sent_ = true;
    sent_at_ = now;
}

void AtDriver::take_line(const std::string& line, AirTime now) {
    const ProfileCommand& command = commands_.front();
    if (is_error(line)) {
        refusal_ = line;
        end_command(refusal_, now);
    } else if (line == "OK") {
        const bool as_expected =
            command.expect.empty() || std::any_of(answer_.begin(), answer_.end(), [&](const auto& got) {
                return folded(got).find(folded(command.expect)) != std::string::npos;
            });
        refusal_ = as_expected
                       ? std::nullopt
                       : std::optional(fmt::format("'{}' in place of '{}'", joined(answer_, " "), command.expect));
        end_command(refusal_, now);
    } else if (line != command.text && !is_unsolicited(line, command.text) && answer_.size() < most_answer_lines) {
        answer_.push_back(line);
    }
}

void AtDriver::end_command(std::optional<std::string> failure, AirTime now) {
    const ProfileCommand command = commands_.front();
    sent_ = false;
    if (failure && command.repeat && now < deadline_) {
        not_before_ = now + retry_interval;
        return;
    }
    if (failure && !command.optional && !(command.or_next && commands_.size() > 1)) {
        result_ = ActionResult{false, fmt::format("{}: {}", command.text, *failure)};
        commands_.clear();
        return;
    }
    if (!failure && command.text != probe && commands_.size() <= profile_.actions.at(action_).size()) {
        answers_.insert(answers_.end(), answer_.begin(), answer_.end());
    }
    while (!failure && commands_.front().or_next && commands_.size() > 1) {
        commands_.pop_front();
    }
    next_command(now + command.pause);
}

void AtDriver::next_command(AirTime now) {
    commands_.pop_front();
    refusal_.reset();
    not_before_ = now;
    if (commands_.empty()) {
        result_ = ActionResult{true, joined(answers_, " ")};
    } else if (answer_owed_) {
        begin_with_probe();
    } else {
        deadline_ = now + commands_.front().timeout;
    }
}

}  // namespace cellbench::handset
