#include <catch2/catch.hpp>

#include "l3/access.hpp"
#include "l3/codec.hpp"
#include "l3/paging.hpp"
#include "phy/multiframe.hpp"
#include "rlcmac/control.hpp"
#include "tests/air/gsm_air.hpp"

// What the handset makes of orders that other networks give, and ours does not.

using namespace cellbench;
using namespace cellbench::handset;
using namespace cellbench::test;

namespace {

constexpr int pdch = 4;
constexpr int tsc = 5;
const ConnectionRequest request{EstablishmentCause::location_update,
                                *parse_hex("05087000f110fffe33080910100000000010")};

// The cell's frame numbers are the radio's.
AirSetup plain_setup() {
    AirSetup setup;
    setup.cells[0].first_frame = {};
    return setup;
}

FrameCount coming_frame(const GsmAir& air) { return frames_in(air.now()) + 2; }

template <typename Blocks>
void replace_ccch(GsmAir& air, AirTime time, const Blocks& next_block) {
    for (FrameCount frame = coming_frame(air); frame < coming_frame(air) + frames_in(time); ++frame) {
        const auto role = phy::burst_role(phy::SlotLayout::ccch, Direction::downlink, FrameNumber(frame));
        if (role.is(Channel::ccch) && role.burst == 0) {
            air.meddler.replace_block(frame, 0, tsc, next_block(frame));
        }
    }
}

FrameCount replace_radio_block(GsmAir& air, const Message& message, int blocks_ahead = 0) {
    const FrameNumber next = phy::next_radio_block(FrameNumber(coming_frame(air)));
    const FrameCount first = phy::radio_block_after(next, blocks_ahead).value();
    air.meddler.replace_block(first, pdch, tsc, rlcmac::encode_control(message));
    return first;
}

void start_long_uplink(GsmAir& air) {
    REQUIRE(air.camp());
    air.send_up(Octets(1500, 1));
    REQUIRE(air.await_report<BurstEvent>(60));
}

std::vector<FrameCount> access_frames(const GsmAir& air) {
    std::vector<FrameCount> frames;
    for (const MeddlingAntenna::Transmission& transmission : air.meddler.transmissions) {
        if (transmission.access_burst) {
            frames.push_back(transmission.frame());
        }
    }
    return frames;
}

}  // namespace

TEST_CASE("Unanswered channel requests are spaced and counted as the cell orders") {
    AirSetup setup = plain_setup();
    setup.air.uplink_block_loss = 1;
    GsmAir air(setup);
    REQUIRE(air.camp());
    air.handset->connect(request);
    REQUIRE(air.await_indication<ConnectionReleased>());
    CHECK(air.indicated<ConnectionReleased>().front().reason == ConnectionReleased::Reason::random_access_failed);

    // The cell orders M = 7 and T = 10, for which S is 109.
    const std::vector<FrameCount> frames = access_frames(air);
    REQUIRE(frames.size() == 8);
    for (std::size_t index = 1; index < frames.size(); ++index) {
        const FrameCount between = frames[index] - frames[index - 1] - 1;
        CHECK((between >= 109 && between <= 118));
    }
    CHECK(frames_in(air.now()) - frames.back() == Approx(10 + 2 * 109).margin(3));
}

TEST_CASE("After an assignment reject the handset waits as long as it is told") {
    GsmAir air(plain_setup());
    REQUIRE(air.camp());
    air.handset->connect(request);
    REQUIRE(air.await_report<AccessEvent>());
    Message reject = l3::downlink("IMMEDIATE ASSIGNMENT REJECT");
    for (int index = 0; index < 4; ++index) {
        reject.set("ra", air.reported<AccessEvent>().front().value, index)
            .set("request_frame", l3::reduced_frame(FrameNumber(access_frames(air).front())), index)
            .set("wait_indication", 6, index);
    }
    replace_ccch(air, 1s, [&](FrameCount) { return l3::encode_block(reject); });
    REQUIRE(air.await_indication<ConnectionReleased>());
    CHECK(air.indicated<ConnectionReleased>().front().reason == ConnectionReleased::Reason::rejected);

    air.handset->connect(request);
    REQUIRE(air.await_indication<ConnectionEstablished>());
    const std::vector<FrameCount> frames = access_frames(air);
    REQUIRE(frames.size() == 2);
    CHECK(seconds_of(air_time_of(frames[1] - frames[0])) == Approx(6.1).margin(0.1));
}

TEST_CASE("In extended page mode the handset also reads the next paging block but one") {
    GsmAir air(plain_setup());
    REQUIRE(air.camp());
    const bool extended = GENERATE(false, true);
    const l3::PagingBlock own = l3::paging_block(test_imsi(), {.combined = false});
    replace_ccch(air, 600ms, [&](FrameCount frame) {
        return l3::encode_block(
            l3::downlink("PAGING REQUEST TYPE 1")
                .set("page_mode", extended ? "extended" : "normal")
                .set("identity", MobileIdentity::of_tmsi(own.starts_at(FrameNumber(frame)) ? 1 : test_tmsi)));
    });
    CHECK(air.await_indication<Paged>(1, 1s) == extended);
}

TEST_CASE("A poll for access bursts is answered with four of them") {
    GsmAir air(plain_setup());
    start_long_uplink(air);
    Message poll = rlcmac::downlink_control("PACKET POLLING REQUEST");
    poll.set("tlli", test_tlli).set("type_of_ack", "access_bursts").set("polled", 1).set("rrbp", 1);
    const FrameCount answer = phy::radio_block_after(FrameNumber(replace_radio_block(air, poll)), 4).value();
    air.meddler.transmissions.clear();
    air.run_for(200ms);
    CHECK(access_frames(air) == std::vector<FrameCount>{answer, answer + 1, answer + 2, answer + 3});
}

TEST_CASE("A new timing advance is taken up during a TBF") {
    GsmAir air(plain_setup());
    start_long_uplink(air);
    replace_radio_block(
        air,
        rlcmac::downlink_control("PACKET POWER CONTROL/TIMING ADVANCE").set("uplink_tfi", 0).set("timing_advance", 2));
    air.run_for(100ms);
    CHECK(std::fmod(air.meddler.transmissions.back().start, samples_per_slot) ==
          Approx(samples_per_slot - 2 * samples_per_symbol).margin(0.2));
}

TEST_CASE("A handset that loses contention, or is sent off its TBF, starts again") {
    GsmAir air(plain_setup());
    REQUIRE(air.camp());
    air.send_up(Octets(500, 1));
    if (GENERATE(false, true)) {
        REQUIRE(air.run_until([&] { return air.meddler.transmissions.size() > 1; }, 1s));
        Message other = rlcmac::downlink_control("PACKET UPLINK ACK/NACK");
        replace_radio_block(air, other.set("coding", "cs1").set("contention_resolution_tlli", test_tlli + 1));
    } else {
        REQUIRE(air.await_report<BurstEvent>(40));
        replace_radio_block(
            air, rlcmac::downlink_control("PACKET TBF RELEASE").set("uplink_tfi", 0).set("uplink_release", 1));
    }
    REQUIRE(air.await_indication<PacketResult>(1, 3s));
    CHECK(air.indicated<PacketResult>().front().delivered);
    CHECK(access_frames(air).size() == 2);
}

TEST_CASE("Blocks of nonsense leave the handset in working order") {
    const int seed = GENERATE(range(0, 8));
    CAPTURE(seed);
    GsmAir air(plain_setup());
    air.listening.non_drx = true;
    start_long_uplink(air);
    Random random(seed);

    // Mostly zeros, so that many pass for messages to TFI 0.
    const auto nonsense = [&](std::uint8_t first, std::uint8_t second, std::uint8_t third) {
        BlockOctets block(std::array{first, second, third});
        while (block.size() < 23) {
            block.push_back(static_cast<std::uint8_t>(random.next() & random.next()));
        }
        return block;
    };
    FrameNumber first = phy::next_radio_block(FrameNumber(coming_frame(air)));
    for (int block = 0; block < 500; ++block, first = phy::radio_block_after(first, 1)) {
        const auto header = static_cast<std::uint8_t>(random.next() & 0x78);
        const auto type = static_cast<std::uint8_t>(random.below(11) << 2 | (random.chance(0.2) ? 0x80 : 0));
        air.meddler.replace_block(first.value(), pdch, tsc, nonsense(header, type, random.chance(0.5) ? 0 : 1));
    }
    replace_ccch(air, 20s, [&](FrameCount) {
        constexpr std::uint8_t types[] = {0x21, 0x22, 0x24, 0x39, 0x3a, 0x3f};
        return nonsense(static_cast<std::uint8_t>(random.below(23) << 2 | 1), 6, types[random.below(6)]);
    });
    air.run_for(45s);
    REQUIRE(air.indicated<PacketResult>().size() == 1);
    air.send_up(Octets(20, 2));
    REQUIRE(air.await_indication<PacketResult>(2, 5s));
    CHECK(air.indicated<PacketResult>().back().delivered);
}
