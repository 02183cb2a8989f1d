#include "rlcmac/lapdm.hpp"

#include <catch2/catch.hpp>

#include "common/random.hpp"

using namespace cellbench;
using namespace cellbench::rlcmac;
using Kind = LapdmEvent::Kind;

namespace {

Octets hex(std::string_view text) { return parse_hex(text).value(); }

Octets padded(std::string_view text) {
    Octets octets = hex(text);
    octets.resize(sdcch_frame_octets, 0x2b);
    return octets;
}

struct End {
    explicit End(Direction sends, Channel channel = Channel::sdcch) : link(sends, channel) {}

    BlockOctets transmit() { return link.transmit(now += 51); }
    void expect_frame(std::string_view text) { CHECK(to_hex(transmit()) == to_hex(padded(text))); }
    void expect_event(Kind kind, std::string_view message = "") {
        const auto event = link.next_event();
        REQUIRE(event);
        CHECK(event->kind == kind);
        CHECK(to_hex(event->message) == message);
    }

    Lapdm link;
    FrameCount now = 0;
};

constexpr std::string_view request = "05087000f110fffe33080910100000000010";
const std::string sabm = "013f49" + std::string(request);
const std::string ua = "017349" + std::string(request);

End connected_mobile() {
    End mobile(Direction::uplink);
    mobile.link.establish(0, hex(request));
    mobile.expect_frame(sabm);
    mobile.link.receive(padded(ua));
    mobile.expect_event(Kind::established);
    return mobile;
}

End connected_network() {
    End network(Direction::downlink);
    network.link.receive(padded(sabm));
    network.expect_event(Kind::established, request);
    network.expect_frame(ua);
    return network;
}

// One end of a lossy exchange, which keeps a few messages queued on each SAPI.
struct Talker : End {
    using End::End;

    void offer(Random& random) {
        const int sapi = 3 * random.below(2);
        Octets message(1 + random.below(random.chance(0.2) ? 251 : 40));
        std::generate(message.begin(), message.end(), [&] { return random.below(256); });
        if (link.established(sapi) && link.send(sapi, message)) {
            sent[sapi].push_back(to_hex(message));
        }
    }

    void drain() {
        while (const auto event = link.next_event()) {
            REQUIRE(event->kind != Kind::failed);
            if (event->kind == Kind::message) {
                received[event->sapi].push_back(to_hex(event->message));
            }
        }
    }

    std::array<std::vector<std::string>, 4> sent;
    std::array<std::vector<std::string>, 4> received;
};

}  // namespace

// The frames in the next two cases are those of a location update between OsmocomBB and OsmoBTS.
TEST_CASE("LAPDm at the network follows a recorded location update") {
    End network = connected_network();
    network.link.send(0, hex("0512000123456789abcdef0123456789abcdef"));
    network.expect_frame("03004d0512000123456789abcdef0123456789abcdef");
    network.link.receive(padded("032101"));
    network.expect_event(Kind::delivered, "0512000123456789abcdef0123456789abcdef");
    network.expect_frame("030301");
    network.link.receive(padded("012019055451e2bd26"));
    network.expect_event(Kind::message, "055451e2bd26");
    network.expect_frame("012101");
    network.link.receive(hex("0103012bab421f386c85438e2c4b57972a82be3c9d60b6"));
    network.link.send(0, hex("060d00"));
    network.expect_frame("03220d060d00");
    network.link.receive(padded("015301"));
    network.expect_event(Kind::released);
    network.expect_frame("017301");
}

TEST_CASE("LAPDm at the mobile follows a recorded location update") {
    End mobile = connected_mobile();
    mobile.link.receive(padded("03004d0512000123456789abcdef0123456789abcdef"));
    mobile.expect_event(Kind::message, "0512000123456789abcdef0123456789abcdef");
    mobile.expect_frame("032101");
    mobile.link.send(0, hex("055451e2bd26"));
    mobile.expect_frame("012019055451e2bd26");
    mobile.link.receive(padded("03220d060d00"));
    mobile.expect_event(Kind::delivered, "055451e2bd26");
    mobile.expect_event(Kind::message, "060d00");
    mobile.link.release(0);
    mobile.expect_frame("034101");
    mobile.expect_frame("015301");
    mobile.link.receive(padded("017301"));
    mobile.expect_event(Kind::released);
}

TEST_CASE("LAPDm gives the channel to the first of two mobiles") {
    End network = connected_network();
    End second(Direction::uplink);
    second.link.establish(0, hex("0627"));
    network.link.receive(second.transmit());
    second.link.receive(network.transmit());
    second.expect_event(Kind::contention_lost);
    CHECK_FALSE(network.link.next_event());
}

TEST_CASE("LAPDm gives up after N200 retransmissions") {
    End mobile = connected_mobile();
    mobile.link.send(0, hex("051b"));
    mobile.expect_frame("010009051b");
    for (int i = 0; i < 23; ++i) {
        mobile.expect_frame("011009051b");
    }
    mobile.expect_frame("010301");
    mobile.expect_event(Kind::failed);

    mobile.link.establish(0, hex(request));
    for (int i = 0; i < 6; ++i) {
        mobile.expect_frame(sabm);
    }
    mobile.expect_frame("010301");
    mobile.expect_event(Kind::failed);
}

TEST_CASE("LAPDm rejects a repeated frame and waits for a busy peer") {
    End network = connected_network();
    network.link.receive(padded("010009051b"));
    network.expect_event(Kind::message, "051b");
    network.link.receive(padded("011009051b"));
    network.expect_frame("013901");
    CHECK_FALSE(network.link.next_event());

    network.link.receive(padded("030501"));
    network.link.send(0, hex("060d00"));
    network.expect_frame("030301");
    network.expect_frame("030301");
    network.expect_frame("033101");
    network.link.receive(padded("031101"));
    network.expect_frame("03200d060d00");
}

TEST_CASE("LAPDm drops a message of more than 251 octets, and takes the next") {
    End network = connected_network();
    int number = 0;
    for (const std::size_t size : {252, 1000, 251}) {
        const Octets message(size, 7);
        for (OctetSpan rest = message; !rest.empty();) {
            CHECK_FALSE(network.link.next_event());
            const OctetSpan segment = rest.first(std::min<std::size_t>(rest.size(), 20));
            rest = rest.subspan(segment.size());
            const LapdmFrame frame{
                .type = LapdmType::i, .send_number = number++ % 8, .more = !rest.empty(), .information = segment};
            network.link.receive(build_lapdm_frame(frame, Direction::uplink, sdcch_frame_octets));
        }
    }
    network.expect_event(Kind::message, to_hex(Octets(251, 7)));
}

TEST_CASE("LAPDm delivers every message once and in order over a lossy channel") {
    const int seed = GENERATE(range(0, 20));
    Random random(seed);
    const Channel channel = seed % 2 == 0 ? Channel::sdcch : Channel::sacch;
    const double loss = channel == Channel::sdcch ? 0.25 : 0.03;
    std::array ends{Talker(Direction::uplink, channel), Talker(Direction::downlink, channel)};
    ends[0].link.establish(0, hex("0627"));
    ends[1].link.establish(3);
    for (int block = 0; block < 4000; ++block) {
        Talker& sender = ends[block % 2];
        if (block < 600 && random.chance(0.1)) {
            sender.offer(random);
        }
        sender.now += channel == Channel::sacch ? 51 : 0;
        const BlockOctets frame = sender.transmit();
        if (block < 8 || !random.chance(loss)) {
            ends[1 - block % 2].link.receive(frame);
        }
        ends[0].drain();
        ends[1].drain();
    }
    CHECK(ends[0].sent[0].size() + ends[0].sent[3].size() > 5);
    CHECK(ends[0].received == ends[1].sent);
    CHECK(ends[1].received == ends[0].sent);
}

TEST_CASE("LAPDm sends only valid frames, whatever it receives") {
    Random random(1);
    End network(Direction::downlink);
    int invalid = 0;
    int events = 0;
    for (int i = 0; i < 100000; ++i) {
        const int length = std::array{0x01, 0x01, 0x53, random.below(256)}[random.below(4)];
        Octets frame = padded("00");
        frame[0] = static_cast<std::uint8_t>(random.below(16));
        frame[1] = static_cast<std::uint8_t>(random.below(256));
        frame[2] = static_cast<std::uint8_t>(length);
        network.link.receive(frame);
        network.link.send(0, Octets(random.below(60)));
        invalid += parse_lapdm_frame(network.transmit(), Direction::downlink) ? 0 : 1;
        while (network.link.next_event()) {
            ++events;
        }
    }
    CHECK(invalid == 0);
    CHECK(events > 50);
}
