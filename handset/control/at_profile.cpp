#include "handset/control/at_profile.hpp"

#include <fmt/core.h>

#include "common/shipped_files.hpp"
#include "common/text.hpp"

namespace cellbench::handset {
namespace {

constexpr int most_bases = 8;

ProfileCommand read_at_command(const Node& node) {
    const Node& text = node.is_map() ? node.at("send") : node;
    ProfileCommand command{read_command_text(text)};
    if (!folded(command.text).starts_with("at") || printable(command.text) != command.text) {
        text.fail(
            fmt::format("'{}' is not one line that starts with AT; quote a command that has commas", command.text));
    }
    if (!node.is_map()) {
        return command;
    }
    node.allow_keys({"send", "expect", "or_next", "optional", "repeat", "may_vanish", "timeout", "pause"});
    for (const auto& [key, flag] :
         {std::pair{"or_next", &command.or_next}, std::pair{"optional", &command.optional},
          std::pair{"repeat", &command.repeat}, std::pair{"may_vanish", &command.may_vanish}}) {
        *flag = node.flag(key);
    }
    if (const Node* expect = node.find("expect")) {
        command.expect = expect->text();
    }
    if (const Node* timeout = node.find("timeout")) {
        command.timeout = timeout->duration();
    }
    if (const Node* pause = node.find("pause")) {
        command.pause = pause->duration();
    }
    return command;
}

AtProfile load_profile(const std::string& path, int depth) {
    const Node file = load_document(path);
    file.allow_keys({"format", "base", "start_time", "setup", "actions"});
    format_version(file, 1);
    const Node* base = file.find("base");
    if (base != nullptr && depth == most_bases) {
        base->fail("the profiles are based on each other in a circle");
    }
    AtProfile profile = base != nullptr ? load_profile(file_named_in(*base, "profiles"), depth + 1) : AtProfile{};
    if (const Node* start_time = file.find("start_time")) {
        profile.start_time = start_time->duration();
    }
    if (const Node* setup = file.find("setup")) {
        profile.setup = setup->items().empty() ? std::vector<ProfileCommand>{} : read_at_commands(*setup);
    }
    for (const Node& entry : file.at("actions").entries()) {
        profile.actions[action_of_key(entry)] = read_at_commands(entry);
    }
    return profile;
}

}  // namespace

AtProfile load_at_profile(const std::string& path) { return load_profile(path, 0); }

std::vector<ProfileCommand> read_at_commands(const Node& list) {
    if (list.kind() == Node::Kind::empty) {
        list.fail(fmt::format("'{}' has no commands; write [] if none is to be sent", list.key()));
    }
    std::vector<ProfileCommand> commands;
    for (const Node& item : list.items()) {
        commands.push_back(read_at_command(item));
    }
    if (!commands.empty() && commands.back().or_next) {
        list.items().back().fail("'or_next' needs another command after this one");
    }
    return commands;
}

Action action_of_key(const Node& entry) {
    for (std::size_t i = 0; i < action_count; ++i) {
        if (same_name(entry.key(), action_names()[i])) {
            return static_cast<Action>(i);
        }
    }
    entry.fail(fmt::format("unknown action '{}'{}", entry.key(), suggestion(entry.key(), action_names())));
}

std::string read_command_text(const Node& node) {
    const std::string& text = node.text();
    try {
        fill_placeholders(text, {});
    } catch (const InputError& error) {
        node.fail(error.what());
    }
    return text;
}

}  // namespace cellbench::handset
