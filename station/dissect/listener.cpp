#include "station/dissect/listener.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "rlcmac/lapdm_frame.hpp"
#include "rlcmac/lapdm_link.hpp"
#include "rlcmac/llc.hpp"
#include "rlcmac/segmentation.hpp"
#include "rlcmac/windows.hpp"

namespace cellbench::station {
namespace {

// A block not heard for this long belongs to an earlier TBF.
constexpr int flow_memory_frames = frames_in(3s);

bool ends_a_frame(const rlcmac::DataBlock& block) {
    const auto& lengths = block.segment.lengths;
    return block.last || std::any_of(lengths.begin(), lengths.end(), [](std::uint8_t length) { return length != 0; });
}

}  // namespace

Listener::Heard Listener::hear(const BlockEvent& block) {
    Heard heard{dissect_block(block.channel, block.direction, block.octets)};
    if (block.channel == Channel::sdcch || block.channel == Channel::sacch) {
        join_segments(block, heard.block);
    } else if (block.channel == Channel::pdtch || block.channel == Channel::pacch) {
        heard.llc_frames = frames_completed_by(block);
    }
    return heard;
}

// A listener does not see every assignment, so it cannot tell where a TBF starts. It joins the neighbours of each new
// block instead, and lets the frame check sequence tell whether they belong together.
std::vector<Octets> Listener::frames_completed_by(const BlockEvent& event) {
    const auto block = event.direction == Direction::uplink ? rlcmac::parse_uplink(event.octets)
                                                            : rlcmac::parse_downlink(event.octets);
    if (!block) {
        return {};
    }
    Flow& flow = flows_[{event.arfcn, event.direction, block->tfi}];
    std::erase_if(flow,
                  [&](const auto& kept) { return std::abs(event.frame - kept.second.frame) > flow_memory_frames; });
    const auto neighbour = [&](int offset) -> const rlcmac::DataBlock* {
        const auto found = flow.find((block->bsn + offset + rlcmac::sequence_space) % rlcmac::sequence_space);
        return found != flow.end() && std::abs(offset) < rlcmac::window_size ? &found->second.block : nullptr;
    };
    const bool repeated = neighbour(0) != nullptr && neighbour(0)->segment == block->segment;
    flow[block->bsn] = {*block, event.frame};
    if (repeated) {
        return {};
    }

    int offset = 0;
    while (neighbour(offset - 1) != nullptr && (offset == 0 || !ends_a_frame(*neighbour(offset)))) {
        --offset;
    }
    bool start_known = neighbour(offset)->bsn == 0;
    std::vector<Octets> frames;
    rlcmac::Reassembler reassembler;
    for (bool past_its_frames = false; !past_its_frames && neighbour(offset) != nullptr; ++offset) {
        reassembler.add(*neighbour(offset), [&](OctetSpan octets) {
            const auto frame = rlcmac::decode_llc(octets, event.direction);
            if (offset >= 0 && !past_its_frames && frame && (start_known || !frame->encrypted)) {
                frames.emplace_back(octets.begin(), octets.end());
            }
            start_known = true;
            past_its_frames = offset > 0;
        });
        past_its_frames = past_its_frames || (offset >= 0 && neighbour(offset)->last);
    }
    return frames;
}

void Listener::join_segments(const BlockEvent& event, Dissection& shown) {
    const std::size_t size = std::min<std::size_t>(event.octets.size(), rlcmac::frame_octets_of(event.channel));
    const auto frame = rlcmac::parse_lapdm_frame(OctetSpan(event.octets).last(size), event.direction);
    if (!frame) {
        return;
    }
    Link& link = links_[{event.arfcn, event.timeslot, event.subchannel, event.channel, event.direction, frame->sapi}];
    if (frame->type == rlcmac::LapdmType::sabm || frame->type == rlcmac::LapdmType::ua) {
        link = {};
    }
    if (frame->type != rlcmac::LapdmType::i) {
        return;
    }
    const auto show_frame_alone = [&] {
        std::erase_if(shown.fields, [](const ShownField& field) { return field.name.find('.') == field.name.npos; });
        shown = {"LAPDM I", shown.fields};
    };
    if (std::exchange(link.last_number, frame->send_number) == frame->send_number) {
        show_frame_alone();
        return;
    }
    if (link.segments.size() > rlcmac::LapdmMessage::capacity()) {
        link.segments.clear();
    }
    link.segments.insert(link.segments.end(), frame->information.begin(), frame->information.end());
    if (!frame->more) {
        show_frame_alone();
        shown.enclose(dissect_l3(std::exchange(link.segments, {}), event.direction));
    }
}

}  // namespace cellbench::station
