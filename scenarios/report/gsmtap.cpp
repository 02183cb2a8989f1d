#include "scenarios/report/gsmtap.hpp"

#include <arpa/inet.h>
#include <osmocom/core/gsmtap.h>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <cmath>
#include <cstring>
#include <utility>

#include "rlcmac/lapdm_frame.hpp"

namespace cellbench::scenarios {
namespace {

using boost::asio::ip::udp;

constexpr int header_word_octets = 4;

gsmtap_hdr header_of(std::uint8_t type, Direction direction, int arfcn, Band band, FrameNumber frame) {
    const int flags =
        (direction == Direction::uplink ? GSMTAP_ARFCN_F_UPLINK : 0) | (band == Band::pcs1900 ? GSMTAP_ARFCN_F_PCS : 0);
    return {.version = GSMTAP_VERSION,
            .hdr_len = sizeof(gsmtap_hdr) / header_word_octets,
            .type = type,
            .arfcn = htons((arfcn & GSMTAP_ARFCN_MASK) | flags),
            .frame_number = htonl(frame.value())};
}

Octets packet_of(const gsmtap_hdr& header, OctetSpan payload) {
    Octets packet(sizeof header + payload.size());
    std::memcpy(packet.data(), &header, sizeof header);
    std::copy(payload.begin(), payload.end(), packet.begin() + sizeof header);
    return packet;
}

// GSMTAP has no numbers for the packet common channels, whose blocks are read as those of the PACCH are.
std::uint8_t channel_number(const BlockEvent& block) {
    const std::uint8_t sdcch = block.on_sdcch4 ? GSMTAP_CHANNEL_SDCCH4 : GSMTAP_CHANNEL_SDCCH8;
    switch (block.channel) {
        case Channel::bcch: return GSMTAP_CHANNEL_BCCH;
        case Channel::ccch: return GSMTAP_CHANNEL_CCCH;
        case Channel::pch: return GSMTAP_CHANNEL_PCH;
        case Channel::agch: return GSMTAP_CHANNEL_AGCH;
        case Channel::rach:
        case Channel::prach: return GSMTAP_CHANNEL_RACH;
        case Channel::sdcch: return sdcch;
        case Channel::sacch: return sdcch | GSMTAP_CHANNEL_ACCH;
        case Channel::pdtch: return GSMTAP_CHANNEL_PDTCH;
        case Channel::pacch:
        case Channel::pbcch:
        case Channel::pccch: return GSMTAP_CHANNEL_PACCH;
        case Channel::ptcch: return GSMTAP_CHANNEL_PTCCH;
        default: return GSMTAP_CHANNEL_UNKNOWN;
    }
}

std::optional<Channel> channel_numbered(std::uint8_t number) {
    if ((number & GSMTAP_CHANNEL_ACCH) != 0) {
        return Channel::sacch;
    }
    switch (number) {
        case GSMTAP_CHANNEL_BCCH: return Channel::bcch;
        case GSMTAP_CHANNEL_CCCH: return Channel::ccch;
        case GSMTAP_CHANNEL_PCH: return Channel::pch;
        case GSMTAP_CHANNEL_AGCH: return Channel::agch;
        case GSMTAP_CHANNEL_RACH: return Channel::rach;
        case GSMTAP_CHANNEL_SDCCH:
        case GSMTAP_CHANNEL_SDCCH4:
        case GSMTAP_CHANNEL_SDCCH8:
        case GSMTAP_CHANNEL_FACCH_F:
        case GSMTAP_CHANNEL_FACCH_H: return Channel::sdcch;
        case GSMTAP_CHANNEL_PDTCH: return Channel::pdtch;
        case GSMTAP_CHANNEL_PACCH: return Channel::pacch;
        case GSMTAP_CHANNEL_PTCCH: return Channel::ptcch;
        default: return std::nullopt;
    }
}

std::optional<Octets> gsmtap_packet(const Event& event) {
    if (const auto* block = std::get_if<BlockEvent>(&event.what)) {
        gsmtap_hdr header = header_of(GSMTAP_TYPE_UM, block->direction, block->arfcn, block->band, block->frame);
        header.timeslot = block->timeslot;
        header.signal_dbm = static_cast<std::int8_t>(std::clamp(std::lround(block->level_dbm), -128L, 127L));
        header.sub_type = channel_number(*block);
        header.sub_slot = block->subchannel;
        return block->octets.empty() ? std::nullopt : std::optional(packet_of(header, block->octets));
    }
    if (const auto* llc = std::get_if<LlcEvent>(&event.what)) {
        return packet_of(header_of(GSMTAP_TYPE_GB_LLC, llc->direction, llc->arfcn, llc->band, llc->frame), llc->octets);
    }
    if (const auto* rrc = std::get_if<RrcEvent>(&event.what)) {
        gsmtap_hdr header = header_of(GSMTAP_TYPE_UMTS_RRC, rrc->direction, rrc->uarfcn, Band::gsm900, {});
        header.sub_type = rrc->gsmtap_channel;
        return packet_of(header, rrc->octets);
    }
    return std::nullopt;
}

}  // namespace

std::vector<Octets> GsmtapEncoder::packets(const Event& event) {
    std::vector<Octets> all;
    if (std::optional<Octets> packet = gsmtap_packet(event)) {
        all.push_back(std::move(*packet));
    }
    const auto* block = std::get_if<BlockEvent>(&event.what);
    if (const auto message = block != nullptr ? hidden_message(*block) : std::nullopt) {
        all.push_back(packet_of(header_of(GSMTAP_TYPE_ABIS, block->direction, block->arfcn, block->band, block->frame),
                                *message));
    }
    return all;
}

std::optional<OctetSpan> GsmtapEncoder::hidden_message(const BlockEvent& block) {
    const auto frame =
        block.channel == Channel::sdcch ? rlcmac::parse_lapdm_frame(block.octets, block.direction) : std::nullopt;
    if (!frame) {
        return std::nullopt;
    }
    const auto link = [&](Direction direction) -> Link& {
        return links_[{block.timeslot, block.subchannel, frame->sapi, direction}];
    };
    if (frame->type == rlcmac::LapdmType::sabm) {
        link(Direction::uplink).fresh = link(Direction::downlink).fresh = true;
    }
    if (frame->type != rlcmac::LapdmType::i) {
        return std::nullopt;
    }
    const Link before = std::exchange(link(block.direction), {frame->send_number});
    const bool hidden = before.fresh && before.last_send_number == frame->send_number && !frame->more;
    return hidden ? std::optional(frame->information) : std::nullopt;
}

std::optional<Event> gsmtap_event(OctetSpan packet) {
    gsmtap_hdr header{};
    if (packet.size() < sizeof header) {
        return std::nullopt;
    }
    std::memcpy(&header, packet.data(), sizeof header);
    const std::size_t header_size = std::size_t{header.hdr_len} * header_word_octets;
    if (header.version != GSMTAP_VERSION || header_size < sizeof header || header_size >= packet.size()) {
        return std::nullopt;
    }
    const OctetSpan payload = packet.subspan(header_size);
    const int flags = ntohs(header.arfcn);
    const auto arfcn = static_cast<std::uint16_t>(flags & GSMTAP_ARFCN_MASK);
    const Direction direction = (flags & GSMTAP_ARFCN_F_UPLINK) != 0 ? Direction::uplink : Direction::downlink;
    const Band band = (flags & GSMTAP_ARFCN_F_PCS) != 0 ? Band::pcs1900 : Band::gsm900;
    const FrameNumber frame(ntohl(header.frame_number));
    const auto channel = channel_numbered(header.sub_type);
    if (header.type == GSMTAP_TYPE_UM && channel && payload.size() <= BlockOctets::capacity()) {
        const bool on_sdcch4 = (header.sub_type & ~GSMTAP_CHANNEL_ACCH) == GSMTAP_CHANNEL_SDCCH4;
        return Event{.what = BlockEvent{direction, *channel, band, arfcn, frame, header.timeslot, header.sub_slot,
                                        on_sdcch4, static_cast<float>(header.signal_dbm), BlockOctets(payload)}};
    }
    if (header.type == GSMTAP_TYPE_GB_LLC) {
        return Event{.what = LlcEvent{direction, band, arfcn, frame, 0, Octets(payload.begin(), payload.end())}};
    }
    if (RrcEvent rrc{direction, header.sub_type, arfcn}; header.type == GSMTAP_TYPE_UMTS_RRC) {
        return rrc.octets.append(payload) ? std::optional(Event{.what = rrc}) : std::nullopt;
    }
    if (header.type == GSMTAP_TYPE_ABIS) {
        return Event{.what = MessageEvent{.direction = direction, .octets = Octets(payload.begin(), payload.end())}};
    }
    return std::nullopt;
}

struct GsmtapSender::Socket {
    boost::asio::io_context context;
    udp::socket udp_socket{context};
    udp::endpoint wireshark;
};

GsmtapSender::GsmtapSender(int port) : socket_(std::make_unique<Socket>()) {
    socket_->wireshark = udp::endpoint(boost::asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port));
    socket_->udp_socket.open(udp::v4());
    socket_->udp_socket.non_blocking(true);
}

GsmtapSender::~GsmtapSender() = default;

void GsmtapSender::write(const Event& event) {
    for (const Octets& packet : encoder_.packets(event)) {
        boost::system::error_code dropped;
        socket_->udp_socket.send_to(boost::asio::buffer(packet), socket_->wireshark, 0, dropped);
    }
}

}  // namespace cellbench::scenarios
