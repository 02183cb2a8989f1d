// Turns YAML text into Nodes, within limits that keep a hostile or broken file cheap to refuse.
#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <map>
#include <sstream>

#include "common/document.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace cellbench {
namespace {

constexpr std::size_t most_nesting = 32;
constexpr std::size_t most_values = 200'000;
constexpr std::size_t most_scalar_bytes = 8192;
constexpr std::size_t most_key_bytes = 256;

bool opens_curly_quote(std::string_view text) { return text.starts_with("‘") || text.starts_with("“"); }

// YAML does not know these as quotes, so it ends the value at a '#' or a comma between them.
bool is_cut_inside_curly_quotes(std::string_view text) {
    return opens_curly_quote(text) && text.find("’") == text.npos && text.find("”") == text.npos;
}

// A word processor's quotes around a value are meant as quotes. A dash before a digit is meant as a minus.
std::string as_meant(std::string_view text) {
    constexpr std::size_t mark_bytes = 3;
    if (opens_curly_quote(text) && text.size() >= 2 * mark_bytes && (text.ends_with("’") || text.ends_with("”"))) {
        text = text.substr(mark_bytes, text.size() - 2 * mark_bytes);
    }
    if ((text.starts_with("−") || text.starts_with("–")) && text.find_first_of("0123456789") == mark_bytes) {
        return "-" + std::string(text.substr(mark_bytes));
    }
    return std::string(text);
}

void refuse_tab_indentation(std::string_view text, const std::string& file_name) {
    int number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        const std::size_t start = line.find_first_not_of(" \t");
        if (start != std::string_view::npos && line[start] != '#' && line.find('\t') < start) {
            throw InputError({file_name, number}, "the line is indented with a tab; YAML needs spaces");
        }
    }
}

}  // namespace

class DocumentBuilder final : public YAML::EventHandler {
public:
    explicit DocumentBuilder(const std::string& file_name) : file_(std::make_shared<const std::string>(file_name)) {
        root_.file_ = file_;
    }

    Node take_root() { return std::move(root_); }

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { add(make(Node::Kind::empty, mark), anchor); }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const Node place = make(Node::Kind::empty, mark);
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            place.fail("an alias cannot stand inside the value that it names");
        }
        const Extent extent = found->second.extent();
        allowance_.spend(place, extent);
        check_nesting(place, open_.size() + extent.depth);
        add(found->second, YAML::NullAnchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& text) override {
        Node node = make(Node::Kind::scalar, mark);
        if (text.size() > most_scalar_bytes) {
            node.fail(fmt::format("a value is longer than the limit of {} bytes", most_scalar_bytes));
        }
        if (const bool unquoted = tag == "?"; unquoted && is_cut_inside_curly_quotes(text)) {
            node.fail(
                fmt::format("the value {} ends before its curly quote is closed; put it in straight quotes", text));
        }
        allowance_.spend(node, {.bytes = text.size()});
        node.text_ = as_meant(text);
        add(std::move(node), anchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value) override {
        open(Node::Kind::list, mark, anchor);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value) override {
        open(Node::Kind::map, mark, anchor);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

private:
    struct Collection {
        Node node;
        YAML::anchor_t anchor = YAML::NullAnchor;
        std::optional<Node> key;
        std::map<std::string, int> key_lines;
    };

    Node make(Node::Kind kind, const YAML::Mark& mark) {
        Node node;
        node.kind_ = kind;
        node.line_ = mark.line + 1;
        node.file_ = file_;
        allowance_.spend(node, {.values = 1});
        return node;
    }

    static void check_nesting(const Node& place, std::size_t depth) {
        if (depth > most_nesting) {
            place.fail(fmt::format("nested deeper than the limit of {} levels", most_nesting));
        }
    }

    void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
        open_.push_back({make(kind, mark), anchor});
        check_nesting(open_.back().node, open_.size());
    }

    void close() {
        Collection finished = std::move(open_.back());
        open_.pop_back();
        add(std::move(finished.node), finished.anchor);
    }

    void add(Node node, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) {
            allowance_.spend(node, node.extent());
            anchors_[anchor] = node;
        }
        if (open_.empty()) {
            set_root(std::move(node));
        } else if (open_.back().node.is_list()) {
            open_.back().node.children_.push_back(std::move(node));
        } else {
            add_to_map(open_.back(), std::move(node));
        }
    }

    void set_root(Node node) {
        if (root_.kind_ == Node::Kind::empty) {
            root_ = std::move(node);
        } else if (node.kind_ != Node::Kind::empty) {
            node.fail("a second document starts here; a file holds one");
        }
    }

    static void add_to_map(Collection& map, Node node) {
        if (map.key) {
            node.key_ = map.key->text_;
            node.line_ = map.key->line_;
            map.node.children_.push_back(std::move(node));
            map.key.reset();
            return;
        }
        if (!node.is_scalar()) {
            node.fail("a key must be a plain name");
        }
        if (node.text_.size() > most_key_bytes) {
            node.fail(fmt::format("a key is longer than the limit of {} bytes", most_key_bytes));
        }
        const auto [first, fresh] = map.key_lines.emplace(folded(node.text_), node.line_);
        if (!fresh) {
            node.fail(fmt::format("the key '{}' is given twice, first on line {}", node.text_, first->second));
        }
        map.key = std::move(node);
    }

    std::shared_ptr<const std::string> file_;
    Node root_;
    std::vector<Collection> open_;
    std::map<YAML::anchor_t, Node> anchors_;
    Allowance allowance_{"with its aliases expanded, the file holds", most_values};
};

Node parse_document(std::string_view bytes, const std::string& file_name) {
    const std::string text = decode_text(bytes, file_name);
    refuse_tab_indentation(text, file_name);
    std::istringstream stream(text);
    DocumentBuilder builder(file_name);
    try {
        YAML::Parser parser(stream);
        while (parser.HandleNextDocument(builder)) {
        }
    } catch (const YAML::Exception& error) {
        throw InputError({file_name, error.mark.line + 1}, "not valid YAML: " + error.msg);
    }
    Node root = builder.take_root();
    if (root.kind() == Node::Kind::empty) {
        throw InputError({file_name}, "the file is empty");
    }
    return root;
}

Node load_document(const std::string& path) { return parse_document(read_file(path, most_document_bytes), path); }

}  // namespace cellbench
