#include <catch2/catch.hpp>
#include <set>

#include "common/bits.hpp"
#include "l3/access.hpp"
#include "rlcmac/control.hpp"
#include "station/gsm/parameters.hpp"
#include "station/pipeline/event_queue.hpp"
#include "tests/station/gsm/packet_exchanges.hpp"

namespace cellbench::station::gsm::test {
namespace {

using Kind = LinkEvent::Kind;

TEST_CASE("field rule 12: a handset that reads only its own paging block gets its downlink assignment") {
    const CellSettings settings{.combination = GENERATE(ChannelCombination::combined, ChannelCombination::non_combined,
                                                        ChannelCombination::pbcch)};
    CellBench cell(settings);
    const ListeningHandset handset(cell, settings);
    cell.send_llc(1);
    cell.run(frames_in(1s));
    CHECK(handset.frames == std::vector<Octets>{Octets(30, 1)});
    CHECK(cell.reported(1, true));
}

TEST_CASE("downlink frames arrive once, in order and promptly, with 10% loss each way") {
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
        Random random(seed);
        const CellSettings settings{.combination = static_cast<ChannelCombination>(seed % 3),
                                    .coding = static_cast<CodingScheme>(random.below(4)),
                                    .first_frame = FrameNumber(-random.below(300))};
        CellBench cell(settings, random.below(20));
        const ListeningHandset handset(cell, settings, 0.1, seed);
        std::vector<Octets> frames;
        for (std::uint8_t ticket = 1; ticket <= 3; ++ticket) {
            frames.emplace_back(1 + random.below(200), ticket);
            cell.send_llc(ticket, frames.back().size());
            cell.run(random.below(200));
        }
        cell.run(frames_in(4s));
        CAPTURE(seed);
        CHECK(handset.frames == frames);
        CHECK((cell.reported(1, true) && cell.reported(2, true) && cell.reported(3, true)));
    }
}

TEST_CASE("a frame for a handset that is not there is given up before GMM repeats its request") {
    CellBench cell;
    cell.send_llc(1);
    cell.run(frames_in(13s));
    CHECK(cell.reported(1, false));
    CHECK_THROWS(cell.await(is_data));
}

TEST_CASE("field rule 13: no PACCH assignment comes before contention is resolved or after the final ack") {
    CellBench cell;
    const Uplink uplink = access_in_one_phase(cell);
    cell.send_llc(1, 30, 0x7d12d5b5);
    std::vector<Sent> pacch;
    cell.listener = [&](const Sent& sent) {
        if (sent.block.channel == Channel::pacch && !sent.block.recurring) {
            pacch.push_back(sent);
        }
    };

    SECTION("a first block without a TLLI is not acknowledged") {
        send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 5, std::nullopt)[0]);
        cell.run(60);
        CHECK(pacch.empty());
        CHECK(cell.frames.empty());
    }
    SECTION("in a TBF of one block the first ack is the final one, so the CCCH is used") {
        send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 5, 0x7d12d5b5)[0]);
        cell.put_block(cell.answer_to(await_final_ack(cell)), pdch_slot, control_ack(0x7d12d5b5));
        CHECK(cell.await("IMMEDIATE ASSIGNMENT").message.word("tlli") == 0x7d12d5b5);
        REQUIRE(pacch.size() == 1);
        CHECK(pacch[0].message.word("contention_resolution_tlli") == 0x7d12d5b5);
    }
    SECTION("in a longer TBF it follows the ack that names the winner") {
        send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 100, 0x7d12d5b5)[0]);
        send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 5, some_tlli)[0]);
        CHECK(cell.await("PACKET DOWNLINK ASSIGNMENT").message.integer("uplink_tfi") == uplink.tfi);
        CHECK(pacch.at(0).message.word("contention_resolution_tlli") == 0x7d12d5b5);
        CHECK(cell.frames.empty());
    }
}

TEST_CASE("field rule 14: the single block follows its assignment, is kept free, and may be lost") {
    CellBench cell({}, GENERATE(0, 20));
    const Uplink other = access_in_one_phase(cell);
    cell.put_access(single_block_request);
    const Sent assignment = cell.await("IMMEDIATE ASSIGNMENT");
    const FrameCount lost = single_block_in(cell, assignment);
    CHECK(lost >= assignment.frame + 4 + 13);
    while (cell.now() < lost) {
        CHECK(cell.await_grant(other.usf) != lost);
    }
    cell.run(frames_in(2s));
    CHECK(cell.count(Kind::assignment_not_taken) == 2);

    cell.put_access(single_block_request);
    cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot, resource_request());
    finish_uplink(cell, take_uplink_assignment(cell));
    CHECK(cell.frames[0].tlli == some_tlli);
}

TEST_CASE("field rule 15: a handset's liberties during a TBF are tolerated") {
    CellBench cell({.coding = CodingScheme::cs4});
    SECTION("it ignores its first grants and uses a lower coding scheme") {
        const Uplink uplink = access_in_one_phase(cell);
        for (int ignored = 0; ignored < 6; ++ignored) {
            cell.await_grant(uplink.usf);
        }
        finish_uplink(cell, uplink, some_tlli, CodingScheme::cs2);
    }
    SECTION("it puts its local TLLI in a control ack") {
        cell.put_access(single_block_request);
        cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot, resource_request());
        finish_uplink(cell, take_uplink_assignment(cell, local_tlli(some_tlli)));
        CHECK(cell.frames[0].tlli == some_tlli);
    }
    SECTION("it sends a resource request in a granted block") {
        send_when_granted(cell, access_in_one_phase(cell), resource_request());
        finish_uplink(cell, take_uplink_assignment(cell));
    }
    SECTION("it misses the answer to that request, and goes on in one phase") {
        const Uplink uplink = access_in_one_phase(cell);
        send_when_granted(cell, uplink, resource_request());
        cell.await("PACKET UPLINK ASSIGNMENT");
        send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 5, some_tlli)[0]);
        CHECK(await_final_ack(cell).message.word("contention_resolution_tlli") == some_tlli);
    }
    SECTION("it asks for an uplink in a downlink ack, and takes it under a new TLLI") {
        cell.send_llc(1);
        const int tfi = cell.await("IMMEDIATE ASSIGNMENT").message.integer("tfi");
        cell.put_block(cell.answer_to(cell.await(is_data)), pdch_slot, downlink_ack(tfi, {true, 1, 1}, true));
        finish_uplink(cell, take_uplink_assignment(cell, 0xc0000007));
        CHECK(cell.frames[0].tlli == 0xc0000007);
        CHECK(cell.reported(1, true));
    }
}

TEST_CASE("field rule 16: no assignment gives a timing advance index, as the PTCCH is not served") {
    CellBench cell;
    int assignments = 0;
    cell.listener = [&](const Sent& sent) {
        if (sent.message.name().ends_with("ASSIGNMENT")) {
            ++assignments;
            CHECK(sent.message.integer("timing_advance") == 9);
            CHECK_FALSE(sent.message.has("timing_advance_index"));
        }
    };
    cell.put_access(single_block_request, 9);
    cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot, resource_request());
    take_uplink_assignment(cell);
    cell.send_llc(1);
    cell.await("PACKET DOWNLINK ASSIGNMENT");
    cell.await("IMMEDIATE ASSIGNMENT");
    CHECK(assignments >= 4);
}

TEST_CASE("field rule 17: control acks are asked for as blocks, which the cell decodes") {
    CellBench cell;
    CHECK(cell.await("SYSTEM INFORMATION TYPE 13").message.integer("control_ack_type") == 1);
    finish_uplink(cell, access_in_one_phase(cell), some_tlli);
    CHECK_THROWS(await_final_ack(cell));
    CellBench with_pbcch({.combination = ChannelCombination::pbcch});
    CHECK(with_pbcch.await("PACKET SYSTEM INFORMATION TYPE 1").message.integer("control_ack_type") == 1);
}

TEST_CASE("a frame keeps the TLLI that its access named, whatever a control ack says") {
    CellBench cell;
    finish_uplink(cell, access_in_one_phase(cell), local_tlli(some_tlli));
    cell.put_access(single_block_request);
    cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot, resource_request());
    finish_uplink(cell, take_uplink_assignment(cell, local_tlli(some_tlli)));
    CHECK(cell.frames.back().tlli == some_tlli);
}

TEST_CASE("an uplink asked for in a downlink ack is not granted while a few lost control acks hide its TLLI") {
    CellBench cell({.coding = CodingScheme::cs4});
    cell.send_llc(1);
    const int tfi = cell.await("IMMEDIATE ASSIGNMENT").message.integer("tfi");
    cell.put_block(cell.answer_to(cell.await(is_data)), pdch_slot, downlink_ack(tfi, {true, 1, 1}, true));
    int grants = 0;
    cell.listener = [&](const Sent& sent) {
        grants += sent.block.slot == pdch_slot && sent.block.octets[0] % 8 != rlcmac::usf_free ? 1 : 0;
    };
    for (int lost = 0; lost < 7; ++lost) {
        cell.await("PACKET UPLINK ASSIGNMENT");
    }
    const Uplink uplink = take_uplink_assignment(cell, 0xc0000007);
    CHECK(grants == 0);
    finish_uplink(cell, uplink);
    CHECK(cell.frames[0].tlli == 0xc0000007);
    CHECK_FALSE(cell.frames[0].tlli_presumed);
}

TEST_CASE("a frame says that its TLLI is presumed when every control ack was lost") {
    CellBench cell({.coding = CodingScheme::cs4});
    cell.send_llc(1);
    const int tfi = cell.await("IMMEDIATE ASSIGNMENT").message.integer("tfi");
    cell.put_block(cell.answer_to(cell.await(is_data)), pdch_slot, downlink_ack(tfi, {true, 1, 1}, true));
    const Uplink uplink = uplink_in(cell.await("PACKET UPLINK ASSIGNMENT").message);
    send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 5, std::nullopt)[0]);
    cell.run(60);
    REQUIRE(cell.frames.size() == 1);
    CHECK(cell.frames[0].tlli == some_tlli);
    CHECK(cell.frames[0].tlli_presumed);
}

TEST_CASE("field rule 18: a resource request is served whose capability ends after a presence bit") {
    // Of the nine bits of capability, the last announces a multislot class.
    Octets request(23);
    BitWriter bits(request);
    for (const auto& [value, width] : std::initializer_list<std::pair<std::uint64_t, int>>{
             {0x40, 8}, {5, 6}, {0, 1}, {1, 1}, {some_tlli, 32}, {1, 1}, {1, 4}, {9, 7}, {0b100'0'1000'1, 9}}) {
        bits.write(value, width);
    }
    CHECK_FALSE(rlcmac::decode_control(request, Direction::uplink).malformed());
    CellBench cell;
    cell.put_access(single_block_request);
    cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot, request);
    finish_uplink(cell, take_uplink_assignment(cell));
}

TEST_CASE("a silent handset is also called by a TLLI that it has been offered, but not by one that it has left") {
    constexpr Tlli new_tlli = 0xc0000007;
    const bool gone_over = GENERATE(false, true);
    CellBench cell;
    finish_uplink(cell, access_in_one_phase(cell), some_tlli);
    const auto send = [&](Tlli tlli, Tlli other) {
        cell.execute(SendLlc{.tlli = tlli, .other_tlli = other, .frame = Pdu(Octets(5))});
    };
    // The cell may learn only afterwards that the two are one handset.
    const bool unaware = GENERATE(false, true);
    send(some_tlli, gone_over && unaware ? some_tlli : new_tlli);
    if (gone_over) {
        cell.run(frames_in(15s));
        cell.put_access(single_block_request);
        cell.put_block(single_block_in(cell, cell.await("IMMEDIATE ASSIGNMENT")), pdch_slot,
                       resource_request(new_tlli));
        cell.run(frames_in(2s));
        send(new_tlli, some_tlli);
    }
    std::set<Tlli> called;
    for (int assignment = 0; assignment < 6; ++assignment) {
        called.insert(cell.await("IMMEDIATE ASSIGNMENT").message.word("tlli"));
    }
    CHECK(called == (gone_over ? std::set{new_tlli} : std::set{some_tlli, new_tlli}));
}

TEST_CASE("a lost uplink block is asked for again, and an unconfirmed final ack is repeated up to N3103") {
    CellBench cell;
    const Uplink uplink = access_in_one_phase(cell);
    const auto blocks = uplink_blocks(uplink.tfi, 40, some_tlli);
    send_when_granted(cell, uplink, blocks[0]);
    cell.await("PACKET UPLINK ACK/NACK");
    cell.run(13);
    send_when_granted(cell, uplink, blocks[2]);
    const Message nack = cell.await("PACKET UPLINK ACK/NACK").message;
    CHECK(nack.integer("ssn") == 3);
    CHECK(nack.number("bitmap") == 0b101);
    send_when_granted(cell, uplink, blocks[1]);
    for (int repeat = 0; repeat < 8; ++repeat) {
        await_final_ack(cell);
    }
    CHECK_THROWS(await_final_ack(cell));
    CHECK(cell.frames.size() == 1);
}

TEST_CASE("the PRACH gives one- and two-phase access") {
    CellBench cell({.combination = ChannelCombination::pbcch});
    const auto request = [](l3::AccessCause cause) {
        return static_cast<std::uint8_t>(l3::packet_channel_request(cause, false, 0));
    };
    const FrameCount burst = cell.put_access(request(l3::AccessCause::mm_procedure), 0, pdch_slot);
    const Sent assignment = cell.await("PACKET UPLINK ASSIGNMENT");
    CHECK(assignment.message.integer("request_frame") == l3::reduced_frame(cell.number_of(burst)));
    finish_uplink(cell, uplink_in(assignment.message), some_tlli);

    cell.put_access(request(l3::AccessCause::two_phase_packet), 0, pdch_slot);
    cell.put_block(single_block_in(cell, cell.await("PACKET UPLINK ASSIGNMENT")), pdch_slot, resource_request());
    finish_uplink(cell, take_uplink_assignment(cell));
}

TEST_CASE("a handset in packet transfer is paged on the PACCH in mode I, and afterwards in mode II") {
    const auto mode = static_cast<std::uint8_t>(GENERATE(1, 2));
    CellBench cell({.network_mode = mode});
    const Uplink uplink = access_in_one_phase(cell);
    send_when_granted(cell, uplink, uplink_blocks(uplink.tfi, 100, some_tlli)[0]);
    cell.await("PACKET UPLINK ACK/NACK");
    cell.execute(Page{1, MobileIdentity::of_imsi(some_imsi()), Domain::cs, {}, some_tlli});
    const Sent page = cell.await([](const Sent& sent) { return sent.message.has("identity"); });
    CHECK(page.block.channel == (mode == 1 ? Channel::pacch : Channel::pch));
    CHECK(cell.count(Kind::transfer_broken) == (mode == 1 ? 0 : 1));
}

TEST_CASE("a flood of accesses and abandoned TBFs leaks nothing and locks nobody out") {
    CellBench cell({.combination = GENERATE(ChannelCombination::combined, ChannelCombination::non_combined)});
    Random random(1);
    cell.listener = [&](const Sent& sent) {
        if (sent.block.slot == pdch_slot && random.chance(0.2)) {
            const auto tlli = static_cast<Tlli>(random.next());
            cell.put_block(sent.frame, pdch_slot, uplink_blocks(random.below(32), 100, tlli)[0]);
        }
    };
    for (int burst = 0; burst < 3000; ++burst) {
        cell.put_access(random.chance(0.5) ? one_phase_request : location_updating_request);
        cell.run(1);
    }
    cell.listener = nullptr;
    cell.run(frames_in(6s));
    CHECK(cell.count(Kind::assigned) > 32);
    CHECK(cell.count(Kind::assigned) == cell.count(Kind::assignment_not_taken) + cell.count(Kind::transfer_broken));
    finish_uplink(cell, access_in_one_phase(cell), some_tlli);
}

TEST_CASE("a window full of tiny frames, which one block completes, does not overflow the event queue") {
    CellBench cell;
    const Uplink uplink = access_in_one_phase(cell);
    const auto frames_each = static_cast<std::size_t>(rlcmac::segment_capacity(CodingScheme::cs4, true) / 2);
    rlcmac::DataBlock block{
        .scheme = CodingScheme::cs4, .tfi = static_cast<std::uint8_t>(uplink.tfi), .countdown = 15, .tlli = some_tlli};
    block.segment.lengths.resize(frames_each, 1);
    block.segment.data.resize(frames_each);
    for (int sent = 1; sent <= rlcmac::window_size; ++sent) {
        block.bsn = static_cast<std::uint8_t>(sent % rlcmac::window_size);
        send_when_granted(cell, uplink, rlcmac::pack_uplink(block));
    }
    CHECK(cell.frames.empty());
    cell.run(60);
    REQUIRE(cell.frames.size() == rlcmac::window_size * frames_each);
    EventQueue queue(4096);
    CHECK(std::all_of(cell.frames.begin(), cell.frames.end(),
                      [&](const LlcUplink& frame) { return queue.push(0, {.what = frame}); }));
}

BlockOctets random_block(Random& random, int tfi) {
    const BlockOctets likely[] = {control_ack(), resource_request(), downlink_ack(tfi, {false, 1, random.next()}, true),
                                  uplink_blocks(tfi, 20, some_tlli)[random.below(2)],
                                  BlockOctets(Octets{0x01, 0x3f, 0x0d, 0x05, 0x08, 0x70})};
    BlockOctets block = likely[random.below(5)];
    const auto scheme = random.chance(0.8) ? CodingScheme::cs1 : static_cast<CodingScheme>(random.below(4));
    block.resize(rlcmac::block_octets(scheme));
    const double damage = random.uniform() * random.uniform();
    for (auto& octet : block) {
        octet = random.chance(damage) ? static_cast<std::uint8_t>(random.next()) : octet;
    }
    return block;
}

TEST_CASE("random uplink blocks leave the cell working, and every ticket gets one report") {
    const CellSettings settings{.combination = GENERATE(ChannelCombination::combined, ChannelCombination::pbcch)};
    CellBench cell(settings);
    Random random(7);
    std::uint32_t tickets = 0;
    int tfi = 0;
    cell.listener = [&](const Sent& sent) {
        for (const std::string_view field : {"tfi", "assigned_uplink_tfi", "assigned_downlink_tfi"}) {
            tfi = sent.message.has(field) ? sent.message.integer(field) : tfi;
        }
    };
    for (int frame = 0; frame < 8000; ++frame) {
        const BlockOctets block = random_block(random, tfi);
        for (const int slot : {ccch_slot, sdcch8_slot, pdch_slot}) {
            cell.put_block(cell.now(), slot, block, static_cast<float>(random.uniform(-5, 5)));
        }
        if (random.chance(0.05)) {
            const auto value = static_cast<std::uint8_t>(random.chance(0.3) ? one_phase_request : random.next());
            cell.put_access(value, 70, random.chance(0.5) ? ccch_slot : pdch_slot);
        }
        if (random.chance(0.01)) {
            cell.send_llc(++tickets);
            const std::uint32_t connection = cell.messages.empty() ? 0 : cell.messages.back().connection;
            cell.execute(SendOnConnection{.ticket = ++tickets, .connection = connection, .message = Pdu(block)});
        }
        cell.run(1);
    }
    CHECK_FALSE(cell.frames.empty());
    CHECK_FALSE(cell.messages.empty());
    cell.run(frames_in(30s));
    for (std::uint32_t ticket = 1; ticket <= tickets; ++ticket) {
        CHECK(cell.deliveries.count(ticket) == 1);
    }
    finish_uplink(cell, access_in_one_phase(cell), some_tlli);
}

}  // namespace
}  // namespace cellbench::station::gsm::test
