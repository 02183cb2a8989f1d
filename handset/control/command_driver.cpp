#include "handset/control/command_driver.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/process/args.hpp>
#include <boost/process/child.hpp>
#include <boost/process/exe.hpp>
#include <boost/process/io.hpp>
#include <boost/process/search_path.hpp>
#include <filesystem>

#include "common/text.hpp"

namespace cellbench::handset {
namespace {

namespace process = boost::process;

constexpr std::size_t most_output = 16384;

// On the PATH, or else among our own programs.
std::string find_program(const std::string& name) {
    const std::string on_path = process::search_path(name).string();
    return on_path.empty() ? (std::filesystem::read_symlink("/proc/self/exe").parent_path() / name).string() : on_path;
}

class CommandDriver final : public Driver {
public:
    CommandDriver(std::map<Action, ExternalCommand> commands, Transcript transcript)
        : commands_(std::move(commands)), transcript_(std::move(transcript)) {}

    void start(const ActionRequest& request, AirTime now) override {
        const ExternalCommand& command = commands_.at(request.action);
        std::vector<std::string> arguments;
        for (const std::string& argument : command.arguments) {
            arguments.push_back(fill_placeholders(argument, request));
        }
        transcript_(HandsetEvent::Kind::sent, joined(arguments, " "));
        running_.reset();
        running_.emplace(Running{arguments.front(), request.action, now + command.timeout});
        launch({arguments.begin() + 1, arguments.end()});
    }

    std::optional<ActionResult> poll(AirTime now) override {
        if (!running_) {
            return std::nullopt;
        }
        std::error_code error = running_->launch_error;
        const bool alive = !error && running_->child.running(error);
        collect_output();
        if (alive && now < running_->deadline) {
            return std::nullopt;
        }
        const std::string output = log_output();
        ActionResult result{false, running_->program + ": "};
        if (error) {
            result.text += "cannot be run: " + error.message();
        } else if (alive) {
            result.text += "did not end in time";
        } else if (running_->child.native_exit_code() != 0) {
            result.text += trimmed(fmt::format("ended with status {}. {}", running_->child.exit_code(), output));
        } else {
            result = {true, output};
        }
        running_.reset();
        return result;
    }

    bool awaits_network() const override {
        return running_ && !running_->launch_error && needs_network(running_->action);
    }

private:
    // Destroying the child kills it if it still runs.
    struct Running {
        std::string program;
        Action action;
        AirTime deadline;
        process::pipe pipe;
        process::child child;
        std::error_code launch_error;
        std::string output;
    };

    void launch(const std::vector<std::string>& arguments) {
        Running& run = *running_;
        const bool has_path = run.program.find('/') != std::string::npos;
        const std::string path = has_path ? run.program : find_program(run.program);
        if (access(path.c_str(), X_OK) != 0) {
            run.launch_error = std::error_code(errno, std::generic_category());
            return;
        }
        fcntl(run.pipe.native_source(), F_SETFL, O_NONBLOCK);
        run.child = process::child(process::exe = path, process::args = arguments,
                                   process::std_in<process::null, (process::std_out & process::std_err)> run.pipe,
                                   run.launch_error);
    }

    void collect_output() {
        std::array<char, most_output> buffer;
        const auto count =
            running_->launch_error ? 0 : ::read(running_->pipe.native_source(), buffer.data(), buffer.size());
        if (count > 0) {
            const std::size_t room = most_output - running_->output.size();
            running_->output.append(buffer.data(), std::min(static_cast<std::size_t>(count), room));
        }
    }

    std::string log_output() {
        std::vector<std::string> lines;
        for (const std::string_view line : split(running_->output, '\n')) {
            if (!trimmed(line).empty()) {
                lines.push_back(printable(trimmed(line)));
                transcript_(HandsetEvent::Kind::received, lines.back());
            }
        }
        return joined(lines, " ");
    }

    std::map<Action, ExternalCommand> commands_;
    Transcript transcript_;
    std::optional<Running> running_;
};

}  // namespace

std::unique_ptr<Driver> make_command_driver(std::map<Action, ExternalCommand> commands, Transcript transcript) {
    return std::make_unique<CommandDriver>(std::move(commands), std::move(transcript));
}

}  // namespace cellbench::handset
