#include <fmt/core.h>

#include <filesystem>

#include "common/errors.hpp"
#include "common/text.hpp"
#include "l3/rrc/codec.hpp"
#include "scenarios/report/pcap_writer.hpp"
#include "tools/support/command.hpp"
#include "tools/support/decode/printer.hpp"

namespace cellbench::tools {
namespace {

enum Layer : std::size_t { l3_layer, llc, rlcmac, lapdm, ccch, bcch, rrc };

std::optional<Direction> direction_of(const Arguments& arguments) {
    const auto choice = arguments.choice("direction", {"dl", "ul"});
    return choice ? std::optional(static_cast<Direction>(*choice)) : std::nullopt;
}

// Only LAPDm is read differently by channel, but any layer takes the name of the channel that it came on.
Channel channel_of(const Arguments& arguments, Channel usual) {
    std::vector<std::string_view> names;
    for (int channel = 0; channel <= static_cast<int>(Channel::prach); ++channel) {
        names.push_back(name_of(static_cast<Channel>(channel)));
    }
    names.emplace_back("facch");
    const auto given = arguments.choice("channel", names);
    return usual == Channel::sdcch && given == static_cast<std::size_t>(Channel::sacch) ? Channel::sacch : usual;
}

// The channel gives the direction.
station::Dissection dissect_rrc(const Arguments& arguments, OctetSpan octets) {
    const std::vector<std::string_view> names = l3::rrc::channel_names();
    const auto given = arguments.choice("channel", names);
    if (!given) {
        throw InputError("the rrc layer needs --channel: " + joined(names, ", "));
    }
    return station::dissect_rrc(octets, static_cast<std::uint8_t>(l3::rrc::parse_channel(names[*given]).value()));
}

station::Dissection dissect_as_asked(const Arguments& arguments, OctetSpan octets) {
    const auto layer = arguments.choice("layer", {"l3", "llc", "rlcmac", "lapdm", "ccch", "bcch", "rrc"});
    const auto direction = direction_of(arguments);
    if (!layer) {
        throw InputError("--hex needs --layer: l3, llc, rlcmac, lapdm, ccch, bcch or rrc");
    }
    if (layer == rrc) {
        return dissect_rrc(arguments, octets);
    }
    if (*layer == ccch || *layer == bcch) {
        const Channel channel = direction == Direction::uplink ? Channel::rach : Channel::ccch;
        return station::dissect_block(channel_of(arguments, channel), direction.value_or(Direction::downlink), octets);
    }
    if (!direction) {
        throw InputError("this layer needs --direction: ul or dl");
    }
    switch (*layer) {
        case l3_layer: return station::dissect_l3(octets, *direction);
        case llc: return station::dissect_llc(octets, *direction);
        case lapdm: return station::dissect_block(channel_of(arguments, Channel::sdcch), *direction, octets);
        default: return station::dissect_block(channel_of(arguments, Channel::pdtch), *direction, octets);
    }
}

int decode_hex(const Arguments& arguments) {
    arguments.refuse_operands();
    arguments.refuse_options({"rate", "offset", "format", "pcap"}, "does not apply to --hex");
    const auto octets = parse_hex(*arguments.text("hex"));
    if (!octets || octets->empty()) {
        throw InputError("--hex takes whole octets in hexadecimal, such as 08040c");
    }
    const station::Dissection message = dissect_as_asked(arguments, *octets);
    print_message(message, arguments.has("json"));
    return message.faults.empty() ? exit_pass : exit_fail;
}

RecordingOptions recording_options(const Arguments& arguments) {
    constexpr double highest_rate = 1e9;
    RecordingOptions options{.sample_rate = arguments.number("rate", 1, highest_rate),
                             .offset_hz = arguments.number("offset", -highest_rate, highest_rate).value_or(0)};
    if (const auto name = arguments.text("format")) {
        options.format = radio::parse_iq_format(*name);
        if (!options.format) {
            throw InputError(fmt::format("--format takes cf32, sc16, cu8 or cs8, not '{}'", *name));
        }
    }
    return options;
}

void read_file(const std::string& path, FileKind kind, const Arguments& arguments, const FoundSink& sink) {
    if (kind == FileKind::recording) {
        if (direction_of(arguments) == Direction::uplink) {
            throw InputError("only downlink recordings can be decoded; `cellbench measure` reads a handset's bursts");
        }
        read_recording(path, recording_options(arguments), sink);
        return;
    }
    arguments.refuse_options({"rate", "offset"}, kind == FileKind::capture ? "does not apply to a capture"
                                                                           : "does not apply to a burst list");
    if (kind == FileKind::capture) {
        arguments.refuse_options({"direction"}, "does not apply to a capture");
        read_capture(path, sink);
    } else {
        read_burst_list(path, direction_of(arguments), sink);
    }
}

int decode_file(const Arguments& arguments) {
    if (arguments.operands().size() != 1) {
        throw InputError("give one file to decode, or --hex");
    }
    arguments.refuse_options({"layer", "channel"}, "does not apply to a file");
    const std::string& path = arguments.operands().front();
    const auto pcap_path = arguments.text("pcap");
    if (std::error_code unknown; pcap_path && std::filesystem::equivalent(*pcap_path, path, unknown)) {
        throw InputError("--pcap names the file that is being decoded");
    }
    const FileKind kind = arguments.has("format") ? FileKind::recording : kind_of_file(path);

    // The capture is made at the first block, so that a wrong input does not empty an earlier one.
    std::optional<scenarios::PcapWriter> pcap;
    const auto open_pcap = [&] { return pcap ? &*pcap : &pcap.emplace(*pcap_path); };
    FoundPrinter printer(arguments.has("json"));
    bool found_any = false;
    bool has_llc_packets = false;
    read_file(path, kind, arguments, [&](const Found& found) {
        found_any = true;
        has_llc_packets = has_llc_packets || std::holds_alternative<LlcEvent>(found.event.what);
        const std::vector<Octets> llc_frames = printer.print(found);
        if (!pcap_path) {
            return;
        }
        open_pcap()->write(found.event);
        for (const Octets& frame : has_llc_packets ? std::vector<Octets>() : llc_frames) {
            const auto& block = std::get<BlockEvent>(found.event.what);
            pcap->write({.time = found.event.time,
                         .what = LlcEvent{block.direction, block.band, block.arfcn, block.frame, 0, frame}});
        }
    });
    if (pcap_path) {
        open_pcap()->close();
    }
    if (!found_any) {
        fmt::print(stderr, "cellbench decode: {}: no block passes its parity check\n", printable(path));
    }
    return exit_pass;
}

const CommandRegistration decode({
    .name = "decode",
    .usage = "FILE [options] | --hex HEX --layer LAYER --direction ul|dl",
    .summary = "Decode an IQ recording, a burst list, a GSMTAP capture or one message",
    .example = "cellbench decode --hex 08040c --layer l3 --direction dl",
    .options = {{"rate", "HZ", "the sample rate of a recording that has no SigMF metadata"},
                {"offset", "HZ", "where the carrier lies from the centre of the recording, to within 25 kHz"},
                {"format", "NAME", "cf32, sc16, cu8 or cs8, where the file's name does not say"},
                {"pcap", "FILE", "also write the blocks and LLC frames as GSMTAP, for Wireshark"},
                {"hex", "HEX", "the octets of one message"},
                {"layer", "LAYER", "what --hex holds: l3, llc, rlcmac, lapdm, ccch, bcch or rrc"},
                {"direction", "ul|dl", "of --hex; or of a burst list, where it is otherwise inferred"},
                {"channel", "NAME", "of --hex: sdcch or sacch for lapdm; dl-dcch, sib3 and so on for rrc"},
                {"json", "", "one JSON object a line"}},
    .run =
        [](const Arguments& arguments) {
            return arguments.has("hex") ? decode_hex(arguments) : decode_file(arguments);
        },
});

}  // namespace
}  // namespace cellbench::tools
