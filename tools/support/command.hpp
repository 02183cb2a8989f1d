#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cellbench::tools {

enum ExitStatus { exit_pass = 0, exit_fail = 1, exit_bad_input = 2, exit_inconclusive = 3 };

struct Option {
    std::string_view name;        // without the dashes
    std::string_view value_name;  // empty for a flag
    std::string_view help;
    bool repeatable = false;
};

// A parsed command line. The getters throw InputError, naming the option.
class Arguments {
public:
    Arguments(std::span<const std::string> words, std::span<const Option> options);

    const std::vector<std::string>& operands() const { return operands_; }
    void refuse_operands() const;

    // The message is the option's name and then the reason.
    void refuse_options(std::initializer_list<const char*> options, std::string_view reason) const;

    bool has(const std::string& option) const { return values_.contains(option); }
    std::vector<std::string> texts(const std::string& option) const;
    std::optional<std::string> text(const std::string& option) const;
    std::optional<std::int64_t> integer(const std::string& option, std::int64_t least, std::int64_t most) const;
    std::optional<double> number(const std::string& option, double least, double most) const;

    // The index of the value among the choices.
    std::optional<std::size_t> choice(const std::string& option, const std::vector<std::string_view>& choices) const;

private:
    std::vector<std::string> operands_;
    std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
    std::string_view name;
    std::string_view usage;  // what follows the name
    std::string_view summary;
    std::string_view example;
    std::vector<Option> options;
    int (*run)(const Arguments&);
};

// Handles --help, runs the command, and turns its errors into a message and an exit status.
int run_command(std::string_view program, const Command& command, std::span<const std::string> words);

// Each file in tools/commands defines one of these, so that adding a command touches no other file.
struct CommandRegistration {
    explicit CommandRegistration(Command command);
};

// Sorted by name.
const std::vector<Command>& registered_commands();

}  // namespace cellbench::tools
