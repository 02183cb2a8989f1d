#pragma once

#include <deque>
#include <memory>

#include "handset/control/at_profile.hpp"
#include "handset/control/driver.hpp"
#include "handset/control/port.hpp"

namespace cellbench::handset {

// Operates a modem by AT commands (TS 27.007), one at a time.
class AtDriver final : public Driver {
public:
    AtDriver(std::unique_ptr<Port> port, AtProfile profile, Transcript transcript)
        : port_(std::move(port)), profile_(std::move(profile)), transcript_(std::move(transcript)) {}

    void start(const ActionRequest& request, AirTime now) override;
    std::optional<ActionResult> poll(AirTime now) override;
    bool awaits_network() const override;

private:
    std::vector<std::string> read_lines();
    void record(const std::string& line);
    void begin_with_probe();
    void send(AirTime now);
    void take_line(const std::string& line, AirTime now);
    void end_command(std::optional<std::string> failure, AirTime now);
    void next_command(AirTime now);

    std::unique_ptr<Port> port_;
    AtProfile profile_;
    Transcript transcript_;

    Action action_ = Action::switch_on;
    std::deque<ProfileCommand> commands_;  // the first is the running one
    std::optional<ActionResult> result_;
    std::vector<std::string> answer_;  // of the running command
    std::vector<std::string> answers_;
    std::optional<std::string> refusal_;  // the last, of a command that is repeated
    std::string partial_line_;
    int recorded_lines_ = 0;  // in this action
    bool sent_ = false;
    bool answer_owed_ = false;  // to a command that was given up
    AirTime sent_at_{};
    AirTime not_before_{};
    AirTime deadline_{};
};

}  // namespace cellbench::handset
