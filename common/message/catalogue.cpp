#include "common/message/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "common/message/field_index.hpp"
#include "common/message/notation.hpp"
#include "common/text.hpp"

namespace cellbench {
namespace {

constexpr int unknown_type = -1;
constexpr std::size_t slots_per_family = 257;
constexpr std::size_t protocol_count = static_cast<std::size_t>(Protocol::rlcmac) + 1;

std::size_t slot_of(Protocol protocol, Direction direction, int type) {
    const std::size_t family = 2 * static_cast<std::size_t>(protocol) + static_cast<std::size_t>(direction);
    return family * slots_per_family + static_cast<std::size_t>(type + 1);
}

Protocol protocol_named(std::string_view name) {
    for (std::size_t protocol = 0; protocol < protocol_count; ++protocol) {
        if (name_of(static_cast<Protocol>(protocol)) == name) {
            return static_cast<Protocol>(protocol);
        }
    }
    wrong_table("unknown protocol", name);
}

}  // namespace

class TableReader {
public:
    explicit TableReader(Catalogue& catalogue) : catalogue_(catalogue), definitions_{{}, {}, catalogue.value_names_} {}

    void read(std::string_view table) {
        for (Tokens tokens(words_.emplace_back(Tokens::split(table))); !tokens.empty();) {
            if (tokens.take_if("values")) {
                read_values(tokens);
            } else if (tokens.take_if("part")) {
                const std::string_view name = tokens.take();
                definitions_.parts.insert_or_assign(name, tokens.take_block());
            } else if (tokens.take_if("family")) {
                read_family(tokens);
            } else {
                read_message(tokens);
            }
        }
    }

private:
    void read_values(Tokens& tokens) {
        const std::string_view name = tokens.take();
        auto& values = catalogue_.value_names_.emplace_back();
        for (Tokens block = tokens.take_block(); !block.empty();) {
            const auto parts = split(block.take(), '=');
            values.push_back({parts.at(0), static_cast<std::uint64_t>(parse_integer(parts.at(1)).value())});
        }
        definitions_.values[name] = values;
    }

    void read_family(Tokens& tokens) {
        protocol_ = protocol_named(tokens.take());
        directions_ = tokens.take();
        header_ = tokens.take_block();
        const std::string_view name =
            catalogue_.names_.emplace_back(fmt::format("UNKNOWN {} MESSAGE", name_of(protocol_)));
        add({name}, unknown_type, std::nullopt);
    }

    void read_message(Tokens& tokens) {
        std::vector<std::string_view> names;
        while (tokens.peek().starts_with('"')) {
            const std::string_view quoted = tokens.take();
            names.push_back(quoted.substr(1, quoted.size() - 2));
        }
        if (names.empty()) {
            wrong_table("unknown word", tokens.peek());
        }
        const int type = tokens.take_integer();
        add(names, type, tokens.peek() == "{" ? std::optional(tokens.take_block()) : std::nullopt);
    }

    void add(std::vector<std::string_view> names, int type, std::optional<Tokens> items) {
        static constexpr std::string_view opaque[] = {"body:octets"};
        names.push_back(catalogue_.names_.emplace_back(fmt::format("{} {}", name_of(protocol_), names.front())));
        for (const Direction direction : {Direction::downlink, Direction::uplink}) {
            std::int16_t& slot = catalogue_.by_type_[slot_of(protocol_, direction, type)];
            if ((directions_ != "both" && directions_ != name_of(direction)) || (type == unknown_type && slot >= 0)) {
                continue;
            }
            MessageDescription description{names.front(), protocol_, direction, type, items.has_value()};
            const Tokens pieces[] = {header_, items.value_or(Tokens(opaque))};
            catalogue_.layouts_.push_back(std::make_unique<Item>(read_layout(pieces, definitions_, description)));
            description.layout = catalogue_.layouts_.back().get();
            index_fields(description);
            for (const std::string_view name : names) {
                catalogue_.spellings_.push_back({name, direction, catalogue_.descriptions_.size()});
            }
            slot = static_cast<std::int16_t>(catalogue_.descriptions_.size());
            catalogue_.descriptions_.push_back(std::move(description));
        }
    }

    Catalogue& catalogue_;
    Definitions definitions_;
    std::deque<std::vector<std::string_view>> words_;
    Protocol protocol_ = Protocol::unknown;
    std::string_view directions_;
    Tokens header_{{}};
};

Catalogue::Catalogue(std::initializer_list<std::string_view> tables)
    : by_type_(2 * protocol_count * slots_per_family, -1) {
    TableReader reader(*this);
    for (const std::string_view table : tables) {
        reader.read(table);
    }
    std::sort(spellings_.begin(), spellings_.end(), [](const Spelling& a, const Spelling& b) {
        return std::tie(a.direction, a.name, a.description) < std::tie(b.direction, b.name, b.description);
    });
}

Catalogue::~Catalogue() = default;

const MessageDescription* Catalogue::by_type(Protocol protocol, Direction direction, int type) const {
    const int listed = by_type_[slot_of(protocol, direction, type)];
    const int index = listed >= 0 ? listed : by_type_[slot_of(protocol, direction, unknown_type)];
    return index >= 0 ? &descriptions_[index] : nullptr;
}

const MessageDescription& Catalogue::by_name(std::string_view name, Direction direction) const {
    const auto found = std::partition_point(spellings_.begin(), spellings_.end(), [&](const Spelling& spelling) {
        return std::tie(spelling.direction, spelling.name) < std::tie(direction, name);
    });
    if (found == spellings_.end() || found->name != name || found->direction != direction) {
        throw std::logic_error(fmt::format("there is no {} message called {}", name_of(direction), name));
    }
    return descriptions_[found->description];
}

const MessageDescription* Catalogue::find(std::string_view name, Direction direction) const {
    const std::string wanted = folded(name);
    const auto found = std::find_if(spellings_.begin(), spellings_.end(), [&](const Spelling& spelling) {
        return spelling.direction == direction && folded(spelling.name) == wanted;
    });
    return found == spellings_.end() ? nullptr : &descriptions_[found->description];
}

}  // namespace cellbench
