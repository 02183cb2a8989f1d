#include <catch2/catch.hpp>
#include <set>

#include "common/octets.hpp"
#include "l3/access.hpp"
#include "l3/paging.hpp"
#include "l3/security.hpp"

using namespace cellbench;
using namespace cellbench::l3;

namespace {

Key key_of(std::string_view hex) {
    Key key{};
    const Octets octets = *parse_hex(hex);
    std::copy(octets.begin(), octets.end(), key.begin());
    return key;
}

// Test set 1 of TS 35.208.
const Key k = key_of("465b5ce8b199b49faa5f0a2ee238a6bc");
const Key opc = key_of("cd63cb71954a9f4e48a5994e37a02baf");
const Rand challenge = key_of("23553cbe9637a89d218ae64dae47bf35");

}  // namespace

TEST_CASE("GSM responses equal those of osmo-auc-gen, and the test SIM's are Ki xor RAND") {
    const auto response = [](AuthAlgorithm algorithm) {
        const GsmResponse answer = gsm_response({algorithm, k, opc}, challenge);
        return to_hex(answer.sres) + " " + to_hex(answer.kc);
    };
    CHECK(response(AuthAlgorithm::comp128v1) == "27c443ca e8d311d150017400");
    CHECK(response(AuthAlgorithm::comp128v2) == "f7e96810 63760252cb4ac000");
    CHECK(response(AuthAlgorithm::comp128v3) == "f7e96810 63760252cb4ac140");
    CHECK(response(AuthAlgorithm::xor_3g) == "850a89be 57b95ebad48e6535");
    CHECK(response(AuthAlgorithm::milenage) == "46f8416a eae4be823af9a08b");
    CHECK(response(AuthAlgorithm::xor_2g) == "650e6056 27ae1c028bd5ec63");
}

TEST_CASE("UMTS challenges equal the published ones") {
    const UmtsChallenge milenage = umts_challenge({AuthAlgorithm::milenage, k, opc}, challenge, 0xff9bb4d0b607, 0xb9b9);
    CHECK(to_hex(milenage.autn) == "55f328b43577b9b94a9ffac354dfafb3");
    CHECK(to_hex(OctetSpan(milenage.expected.res).first(milenage.expected.res_size)) == "a54211d5e3ba50bf");
    CHECK(to_hex(milenage.expected.ik) == "f769bcd751044604127672711c6d3441");
    CHECK(to_hex(umts_challenge({AuthAlgorithm::xor_3g, k}, challenge, 32, 0x8000).autn) ==
          "5627ae1c02ab8000650e6056278e9c02");
}

TEST_CASE("a USIM checks the network, and resynchronises with it") {
    using enum UsimAnswer::Outcome;
    const bool milenage = GENERATE(false, true);
    const Credentials usim{milenage ? AuthAlgorithm::milenage : AuthAlgorithm::xor_3g, k, opc};
    UmtsChallenge sent = umts_challenge(usim, challenge, 100);
    const UsimAnswer answer = usim_answer(usim, challenge, sent.autn, 99);
    CHECK(answer.outcome == accepted);
    CHECK(answer.sqn == 100);
    CHECK(answer.response.res == sent.expected.res);

    sent.autn.back() ^= 1;
    CHECK(usim_answer(usim, challenge, sent.autn, 99).outcome == mac_failure);

    UsimAnswer stale = usim_answer(usim, challenge, umts_challenge(usim, challenge, 100, 0xffff).autn, 200);
    CHECK(stale.outcome == synch_failure);
    CHECK(resynchronise(usim, challenge, stale.auts) == (milenage ? 200 : 100));
    stale.auts.back() ^= 1;
    CHECK_FALSE(resynchronise(usim, challenge, stale.auts));
}

TEST_CASE("paging blocks follow the IMSI and pass over the reserved blocks") {
    const Imsi imsi = *Imsi::parse("001010123456063");
    CHECK(paging_block(imsi, {true, 1, 2}) == PagingBlock{102, 51 + 16});
    CHECK(paging_block(imsi, {false, 2, 5}) == PagingBlock{255, 4 * 51 + 16});
    CHECK(edrx_paging_block(imsi, {true, 1, 2}, 3) == PagingBlock{52 * 51, 3456063 % 104 / 2 * 51 + 16});
    CHECK_FALSE(starts_paging_block(FrameNumber(6), {true, 1, 2}));
    CHECK(starts_paging_block(FrameNumber(12), {true, 1, 2}));
    CHECK_FALSE(starts_paging_block(FrameNumber(22), {true, 1, 2}));
}

TEST_CASE("a mobile has its split paging cycle of PCCCH blocks, none of them reserved") {
    const auto [code, expected] = GENERATE(std::pair{0, 576}, std::pair{7, 7}, std::pair{64, 64}, std::pair{98, 352});
    std::set<int> places;
    int count = 0;
    for (int frame = 0; frame < 64 * 52; ++frame) {
        if (starts_pccch_paging_block(FrameNumber(frame), *Imsi::parse("001010123456063"), {2, 1}, code)) {
            places.insert(frame % 52);
            ++count;
        }
    }
    CHECK(count == expected);
    CHECK(places.count(0) + places.count(26) + places.count(13) == 0);
}

TEST_CASE("access causes survive their coding, whatever the random bits") {
    using enum AccessCause;
    for (std::uint64_t random = 0; random < 256; ++random) {
        for (const auto cause : {emergency_call, originating_call, location_updating, other_sdcch_procedure,
                                 single_block_packet, answer_to_paging, one_phase_packet}) {
            REQUIRE(cause_of_channel_request(channel_request(cause, true, random), true) == cause);
        }
        REQUIRE(cause_of_channel_request(channel_request(location_updating, false, random), false) ==
                location_updating);
        for (const auto cause : {answer_to_paging, one_phase_packet, two_phase_packet, cell_update, mm_procedure}) {
            REQUIRE(cause_of_packet_channel_request(packet_channel_request(cause, false, random), false) == cause);
            REQUIRE(cause_of_packet_channel_request(packet_channel_request(cause, true, random), true) == cause);
        }
    }
    CHECK(cause_of_channel_request(0x78, true) == one_phase_packet);
    CHECK(cause_of_channel_request(0x05, true) == location_updating);
    CHECK(cause_of_channel_request(0x86, true) == answer_to_paging);
    CHECK(cause_of_channel_request(0x15, true) == other_sdcch_procedure);
    CHECK(cause_of_channel_request(0x7f, true) == reserved);
}

TEST_CASE("a reduced frame number finds its frame, across the wrap too") {
    CHECK(reduced_frame(FrameNumber(1238)) == 0x01d0);
    for (const int now : {0, 5, 42431, FrameNumber::hyperframe - 3}) {
        for (const int ahead : {-10808, -1, 0, 17, 31623}) {
            const FrameNumber meant = FrameNumber(now) + ahead;
            CHECK(expand_frame(reduced_frame(meant), FrameNumber(now)) == meant);
        }
    }
}
