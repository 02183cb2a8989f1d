#include <catch2/catch.hpp>

#include "common/random.hpp"
#include "rlcmac/umts/bearers.hpp"

namespace cellbench::rlcmac::umts {
namespace {

Octets hex(std::string_view text) { return parse_hex(text).value(); }

Octets padded(std::string_view text, std::size_t size) {
    Octets octets = hex(text);
    octets.resize(size);
    return octets;
}

Octets random_octets(std::size_t size, Random& random) {
    Octets octets(size);
    std::generate(octets.begin(), octets.end(), [&] { return random.next(); });
    return octets;
}

struct End final : SignallingBearers::Listener, AmListener {
    void deliver(int /*bearer*/, OctetSpan message) override { deliver(message); }
    void deliver(OctetSpan message) override { received.emplace_back(message.begin(), message.end()); }
    void confirm(std::uint32_t ticket, bool delivered) override { confirmed.emplace_back(ticket, delivered); }

    std::vector<Octets> received;
    std::vector<std::pair<std::uint32_t, bool>> confirmed;
};

struct Link {
    void run(int frames, double downlink_loss, double uplink_loss) {
        for (int frame = 0; frame < frames; ++frame) {
            carry(network, ue, Direction::downlink, downlink_loss);
            carry(ue, network, Direction::uplink, uplink_loss);
        }
    }

    void carry(SignallingBearers& from, SignallingBearers& to, Direction direction, double loss) {
        from.tick();
        if (const auto block = from.next_block(); block && !random.chance(loss)) {
            to.receive(decode_mac(*block, direction).value());
        }
    }

    Random random{1};
    End network_end;
    End ue_end;
    SignallingBearers network{Direction::downlink, 0x1234, network_end};
    SignallingBearers ue{Direction::uplink, 0x1234, ue_end};
};

TEST_CASE("UMTS MAC and RLC headers have the layouts of TS 25.321 and 25.322") {
    Link link;
    link.network.send(nas_bearer, hex("aabb"));
    CHECK(to_hex(*link.network.next_block()) == to_hex(padded("d12342 8005 05fe aabb", block_octets)));
    link.ue.send(um_bearer, hex("cc"));
    CHECK(to_hex(*link.ue.next_block()) == to_hex(padded("512340 01 f903fe cc", block_octets)));
    CHECK(to_hex(encode_mac({.rlc_pdu = Block(hex("ff"))}, Direction::uplink)) == to_hex(padded("3fc0", block_octets)));
    CHECK(to_hex(encode_mac({.rlc_pdu = Block(hex("ff"))}, Direction::downlink)) ==
          to_hex(padded("40ff", block_octets)));
    CHECK(to_hex(encode_status(5, 0b1100, 4)) == to_hex(padded("031005120050", dcch_octets)));
}

TEST_CASE("Every kind of RLC status report is read") {
    const auto missing = [](std::string_view text) {
        const Status status = decode_status(hex(text)).value();
        std::vector<int> numbers;
        for (int number = 0; number < am_modulus; ++number) {
            if (status.missing[number]) {
                numbers.push_back(number);
            }
        }
        return numbers;
    };
    CHECK(missing("031fff10") == std::vector{0, 4095});
    CHECK(missing("040010db00") == std::vector{18, 21});
    CHECK(missing("0530107150") == std::vector{16, 19, 20, 21});
    CHECK(decode_status(hex("0102020070"))->acknowledged == 7);
    CHECK(!decode_status(hex("0f00")));
}

TEST_CASE("Concatenated SDUs and a piggybacked status are taken") {
    End end;
    AmEntity entity;
    entity.send(hex("01"), 9);
    entity.next_pdu();
    entity.receive(padded("8001 0307fc aa bbcc 020010", dcch_octets), end);
    CHECK(end.received == std::vector{hex("aa"), hex("bbcc")});
    CHECK(end.confirmed == std::vector{std::pair(9U, true)});
}

TEST_CASE("SDUs of every length cross a lossy link once and in order, beyond the wrap of the numbers") {
    Link link;
    std::vector<Octets> sent;
    for (std::uint32_t ticket = 0; ticket < 1400; ++ticket) {
        sent.push_back(random_octets(1 + ticket % 100, link.random));
        while (!link.network.send(nas_bearer, sent.back(), ticket)) {
            link.run(10, 0.1, 0.1);
        }
    }
    link.run(2000, 0.1, 0.1);
    CHECK(link.ue_end.received == sent);
    REQUIRE(link.network_end.confirmed.size() == sent.size());
    CHECK(link.network_end.confirmed.back() == std::pair(1399U, true));
}

TEST_CASE("An SDU beyond the largest size is dropped, and the next one is not") {
    Link link;
    for (const std::size_t size : {Pdu::capacity() + 1, Pdu::capacity() + 100, Pdu::capacity()}) {
        REQUIRE(link.ue.send(nas_bearer, Octets(size, 7)));
        link.run(500, 0, 0);
    }
    CHECK(link.network_end.received == std::vector<Octets>{Octets(Pdu::capacity(), 7)});
}

TEST_CASE("Unacknowledged mode loses only the SDU that a lost PDU belonged to") {
    Link link;
    const std::size_t size = GENERATE(15, 16, 17, 33, 50);
    const Octets second = random_octets(size, link.random);
    link.network.send(um_bearer, random_octets(40, link.random));
    link.network.send(um_bearer, second);
    link.run(1, 0, 0);
    link.run(1, 1, 0);
    link.run(10, 0, 0);
    CHECK(link.ue_end.received == std::vector<Octets>{second});
}

TEST_CASE("RLC resets after MaxDAT transmissions, and fails if the reset goes unanswered") {
    constexpr AmSettings am;
    Link link;
    link.network.send(rrc_bearer, hex("01"), 1);
    link.run((am.max_transmissions - 1) * am.poll_frames - 1, 1, 1);
    link.run(10, 0, 0);
    CHECK(link.network_end.confirmed == std::vector{std::pair(1U, false)});
    link.network.send(rrc_bearer, hex("02"), 2);
    link.run(10, 0, 0);
    CHECK(link.ue_end.received == std::vector<Octets>{hex("02")});

    link.network.send(rrc_bearer, hex("03"), 3);
    link.run(2000, 1, 1);
    CHECK(link.network.failed());
    CHECK(link.network_end.confirmed.back() == std::pair(3U, false));
}

TEST_CASE("Random blocks leave every RLC ticket with exactly one outcome") {
    Link link;
    std::size_t accepted = 0;
    for (int round = 0; round < 20000; ++round) {
        accepted += link.network.send(rrc_bearer + link.random.below(3), random_octets(30, link.random), 1) ? 1 : 0;
        link.network.receive({1 + link.random.below(5), 0x1234, Block(random_octets(dcch_octets, link.random))});
        link.run(1, 0, 0);
    }
    link.network.abandon();
    CHECK(link.network_end.confirmed.size() == accepted);
}

}  // namespace
}  // namespace cellbench::rlcmac::umts
