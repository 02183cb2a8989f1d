#include "tools/support/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/program_options.hpp>

#include "common/errors.hpp"
#include "common/text.hpp"

namespace cellbench::tools {
namespace {

namespace po = boost::program_options;

std::vector<Command>& registry() {
    static std::vector<Command> commands;
    return commands;
}

std::vector<po::option> parse(std::span<const std::string> words, std::span<const Option> options) {
    po::options_description described;
    std::vector<std::string_view> names;
    for (const Option& option : options) {
        const std::string name(option.name);
        names.push_back(option.name);
        if (option.value_name.empty()) {
            described.add_options()(name.c_str(), "");
        } else {
            described.add_options()(name.c_str(), po::value<std::string>(), "");
        }
    }
    // Without abbreviations a new option cannot break a script; without short options "-2000" is a value.
    namespace style = po::command_line_style;
    try {
        return po::command_line_parser(std::vector<std::string>(words.begin(), words.end()))
            .options(described)
            .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
            .run()
            .options;
    } catch (const po::unknown_option& error) {
        throw InputError(error.what() + suggestion(error.get_option_name(), names));
    } catch (const po::error& error) {
        throw InputError(error.what());
    }
}

void print_help(std::string_view invocation, const Command& command) {
    fmt::print("Usage: {} {}\n\n{}\n\nOptions:\n", invocation, command.usage, command.summary);
    for (const Option& option : command.options) {
        fmt::print("  {:<24} {}\n", fmt::format("--{} {}", option.name, option.value_name), option.help);
    }
    fmt::print("  {:<24} Show this text\n\nExample:\n  {}\n", "--help", command.example);
}

int report(std::string_view invocation, const std::exception& error, ExitStatus status) {
    std::fflush(stdout);
    fmt::print(stderr, "{}: ", invocation);
    for (const std::string_view line : split(error.what(), '\n')) {
        fmt::print(stderr, "{}\n", printable(line));
    }
    return status;
}

}  // namespace

Arguments::Arguments(std::span<const std::string> words, std::span<const Option> options) {
    for (const po::option& given : parse(words, options)) {
        if (given.string_key.empty()) {
            operands_.insert(operands_.end(), given.value.begin(), given.value.end());
            continue;
        }
        const auto option = std::find_if(options.begin(), options.end(),
                                         [&](const Option& candidate) { return candidate.name == given.string_key; });
        if (has(given.string_key) && !option->repeatable) {
            throw InputError(fmt::format("--{} is given twice", given.string_key));
        }
        if (!given.value.empty() && given.value.front().starts_with("--")) {
            throw InputError(fmt::format("--{} needs its {}", given.string_key, option->value_name));
        }
        values_[given.string_key].push_back(given.value.empty() ? "" : given.value.front());
    }
}

void Arguments::refuse_operands() const {
    if (!operands_.empty()) {
        throw InputError(fmt::format("unexpected argument '{}'", operands_.front()));
    }
}

void Arguments::refuse_options(std::initializer_list<const char*> options, std::string_view reason) const {
    for (const char* option : options) {
        if (has(option)) {
            throw InputError(fmt::format("--{} {}", option, reason));
        }
    }
}

std::vector<std::string> Arguments::texts(const std::string& option) const {
    return has(option) ? values_.at(option) : std::vector<std::string>{};
}

std::optional<std::string> Arguments::text(const std::string& option) const {
    return has(option) ? std::optional(values_.at(option).back()) : std::nullopt;
}

std::optional<std::int64_t> Arguments::integer(const std::string& option, std::int64_t least, std::int64_t most) const {
    const auto given = text(option);
    const auto value = given ? parse_integer(*given) : std::nullopt;
    if (given && (!value || *value < least || *value > most)) {
        throw InputError(fmt::format("--{} takes a whole number from {} to {}, not '{}'", option, least, most, *given));
    }
    return value;
}

std::optional<double> Arguments::number(const std::string& option, double least, double most) const {
    const auto given = text(option);
    const auto value = given ? parse_number(*given) : std::nullopt;
    if (given && (!value || *value < least || *value > most)) {
        throw InputError(fmt::format("--{} takes a number from {} to {}, not '{}'", option, least, most, *given));
    }
    return value;
}

std::optional<std::size_t> Arguments::choice(const std::string& option,
                                             const std::vector<std::string_view>& choices) const {
    const auto given = text(option);
    if (!given) {
        return std::nullopt;
    }
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (same_name(*given, choices[i])) {
            return i;
        }
    }
    throw InputError(fmt::format("--{} cannot be '{}'{}", option, *given, suggestion(*given, choices)));
}

int run_command(std::string_view program, const Command& command, std::span<const std::string> words) {
    const std::string invocation(trimmed(fmt::format("{} {}", program, command.name)));
    if (std::any_of(words.begin(), words.end(), [](const auto& word) { return word == "--help" || word == "-h"; })) {
        print_help(invocation, command);
        return exit_pass;
    }
    try {
        return command.run(Arguments(words, command.options));
    } catch (const InputError& error) {
        return report(invocation, error, exit_bad_input);
    } catch (const std::exception& error) {
        return report(invocation, error, exit_inconclusive);
    }
}

CommandRegistration::CommandRegistration(Command command) {
    auto& commands = registry();
    const auto place =
        std::find_if(commands.begin(), commands.end(), [&](const Command& other) { return other.name > command.name; });
    commands.insert(place, std::move(command));
}

const std::vector<Command>& registered_commands() { return registry(); }

}  // namespace cellbench::tools
