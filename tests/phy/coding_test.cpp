#include <catch2/catch.hpp>

#include <fstream>
#include <map>

#include "common/random.hpp"
#include "phy/coding/block.hpp"
#include "phy/coding/convolution.hpp"
#include "phy/coding/hard_decisions.hpp"
#include "phy/coding/interleaver.hpp"
#include "phy/coding/short_blocks.hpp"
#include "phy/multiframe.hpp"
#include "phy/simd.hpp"
#include "tests/support/shared_data.hpp"

using namespace cellbench;
using namespace cellbench::phy;

namespace {

// Every third word has only the extreme values, which is the hardest on the range of the path costs.
SoftCodeWord random_soft(int length, Random& random) {
    const bool extreme = random.below(3) == 0;
    SoftCodeWord soft{};
    for (int i = 0; i < length; ++i) {
        soft[i] = static_cast<std::int8_t>(extreme ? 127 + random.below(2) : random.below(256));
    }
    return soft;
}

int cost_of(const BlockBits& input, const SoftCodeWord& soft, int steps) {
    const CodeWord word = convolve(input, steps);
    int cost = 0;
    for (int i = 0; i < 2 * steps; ++i) {
        cost += word.bit(i) * soft[i];
    }
    return cost;
}

// The text of a value in a flat JSON object, without its quotes.
std::string json_value(const std::string& line, const std::string& key) {
    const std::size_t found = line.find('"' + key + "\": ");
    if (found == std::string::npos) {
        return "";
    }
    const std::size_t start = line.find_first_not_of(" \"", found + key.size() + 3);
    return line.substr(start, line.find_first_of("\",}", start) - start);
}

class BurstList {
public:
    explicit BurstList(const std::string& path) {
        std::ifstream file(path);
        int frame = 0;
        int slot = 0;
        for (std::string bits; file >> frame >> slot >> bits;) {
            bursts_[{frame, slot}] = bits;
        }
    }

    // The bits after the three tail bits, and as many before the last three.
    template <class Soft>
    Soft payload(int frame, int slot) const {
        const std::string& bits = bursts_.at({frame, slot});
        Soft soft{};
        const std::size_t half = soft.size() / 2;
        const std::string kept = bits.substr(3, half) + bits.substr(145 - half, half);
        std::transform(kept.begin(), kept.end(), soft.begin(), [](char bit) { return bit == '0' ? 127 : -127; });
        return soft;
    }

    SoftCodedBlock block(int frame, int slot) const {
        SoftCodedBlock soft{};
        for (int burst = 0; burst < bursts_per_block; ++burst) {
            soft[burst] = payload<SoftCodedBurst>(frame + burst, slot);
        }
        return soft;
    }

private:
    std::map<std::pair<int, int>, std::string> bursts_;
};

void check_recorded_block(const BurstList& bursts, const std::string& line) {
    const int frame = std::stoi(json_value(line, "fn"));
    if (json_value(line, "type") == "sch") {
        const auto sch = decode_sch(bursts.payload<SoftCodedSch>(frame, 0));
        REQUIRE(sch);
        REQUIRE(sch->bsic == 48);
        REQUIRE(sch->frame.value() == frame);
        REQUIRE(burst_role(SlotLayout::ccch, Direction::downlink, sch->frame).is(Channel::sch));
        return;
    }
    const DecodedBlock block = decode_pdtch(bursts.block(frame, std::stoi(json_value(line, "tn"))));
    REQUIRE((block.valid ? to_hex(block.octets) : "null") == json_value(line, "hex"));
    if (block.valid && block.scheme != CodingScheme::cs4) {
        REQUIRE(block.bit_errors == std::stoi(json_value(line, "bit_errors")));
    }
}

// The first frame at or after `from` that starts a block of that channel, if the layout has the channel.
std::optional<FrameNumber> next_block_start(SlotLayout layout, Direction direction, Channel channel, int index,
                                            FrameNumber from) {
    constexpr int longest_period = 8 * packet_multiframe;
    for (int ahead = 0; ahead < longest_period; ++ahead) {
        if (burst_role(layout, direction, from + ahead).starts(channel, index)) {
            return from + ahead;
        }
    }
    return std::nullopt;
}

int start_of(SlotLayout layout, Direction direction, Channel channel, int index, int from = 0) {
    return next_block_start(layout, direction, channel, index, FrameNumber(from)).value().value();
}

}  // namespace

TEST_CASE("the Viterbi kernel finds a path as cheap as the reference's on every instruction set") {
    Random random(1);
    for (int trial = 0; trial < 120; ++trial) {
        const int steps = std::array{18, 21, 39, 228, 294, 338}[trial % 6];
        const SoftCodeWord soft = random_soft(2 * steps, random);
        const int best = cost_of(viterbi_decode_reference(soft, steps), soft, steps);
        for_each_simd_target([&](std::string_view target) {
            CAPTURE(target, trial);
            const BlockBits input = viterbi_decode(soft, steps);
            REQUIRE(input.field(steps - code_tail_bits, 32) == 0);
            REQUIRE(cost_of(input, soft, steps) == best);
        });
    }
}

TEST_CASE("the interleaver and slicer kernels match their references on every instruction set") {
    for_each_simd_target([](std::string_view target) {
        CAPTURE(target);
        Random random(2);
        for (int trial = 0; trial < 50; ++trial) {
            CodeWord word;
            std::generate(word.words.begin(), word.words.end(), [&] { return random.next(); });
            const unsigned flags = random.below(256);
            CodedBlock fast{};
            CodedBlock plain{};
            interleave(word.octets(), flags, fast);
            interleave_reference(word.octets(), flags, plain);
            REQUIRE(fast == plain);

            const SoftCodeWord soft = random_soft(676, random);
            REQUIRE(hard_decisions(soft) == hard_decisions_reference(soft));
            REQUIRE(count_agreements(soft, word) == count_agreements_reference(soft, word));
        }
    });
}

TEST_CASE("recorded bursts give the expected blocks, and their noise gives none") {
    const auto [list, expected, skipped, count] =
        GENERATE(table<std::string, std::string, std::string, int>({{"ts0_arfcn725", "ts0_arfcn725", "ul", 434},
                                                                    {"gprs_attach_dl", "gprs_attach", "ul", 119},
                                                                    {"gprs_attach_ul", "gprs_attach", "dl", 115},
                                                                    {"gprs_cs3_dl", "gprs_cs3", "ul", 405}}));
    const auto path = test::shared_file("data/bursts/" + list + ".txt");
    if (!path) {
        SKIP_TEST("no recorded bursts");
    }
    const BurstList bursts(*path);
    std::ifstream lines(*test::shared_file("data/bursts/" + expected + ".expected.jsonl"));
    int checked = 0;
    for (std::string line; std::getline(lines, line);) {
        if (json_value(line, "direction") != skipped) {
            CAPTURE(line);
            check_recorded_block(bursts, line);
            ++checked;
        }
    }
    CHECK(checked == count);
}

TEST_CASE("silence is no block") {
    for (int scheme = 0; scheme < 4; ++scheme) {
        CHECK_FALSE(decode_block(static_cast<CodingScheme>(scheme), {}).valid);
    }
    CHECK_FALSE(decode_sch({}));
    for (int bsic = 0; bsic < 64; ++bsic) {
        CHECK_FALSE(decode_access(AccessFormat::bits8, {}, bsic));
        CHECK_FALSE(decode_access(AccessFormat::bits11, {}, bsic));
    }
}

TEST_CASE("a control block survives a lost burst, and a packet block misleading flags") {
    const Octets octets(23, 0x2b);
    CodedBlock coded{};
    encode_xcch(octets, coded);
    SoftCodedBlock soft{};
    for (int burst = 0; burst < bursts_per_block; ++burst) {
        std::transform(coded[burst].begin(), coded[burst].end(), soft[burst].begin(),
                       [](int bit) { return 1 - 2 * bit; });
    }
    SECTION("a lost burst") {
        soft[GENERATE(0, 1, 2, 3)].fill(0);
        const DecodedBlock block = decode_xcch(soft);
        CHECK(block.valid);
        CHECK(block.bit_errors == 114);
    }
    SECTION("flags that are nearer to those of CS-2") {
        soft[1][57] = soft[1][58] = soft[2][58] = 1;
        CHECK(detect_scheme(soft) == CodingScheme::cs2);
        CHECK(to_hex(decode_pdtch(soft).octets) == to_hex(octets));
    }
}

TEST_CASE("the 51-multiframes put each channel where TS 45.002 does") {
    constexpr auto down = Direction::downlink;
    constexpr auto up = Direction::uplink;
    constexpr auto combined = SlotLayout::ccch_sdcch4;
    constexpr int starts[4][4] = {{22, 37, 42, 57}, {26, 41, 46, 61}, {32, 47, 93, 6}, {36, 0, 97, 10}};
    for (int i = 0; i < 4; ++i) {
        CHECK(start_of(combined, down, Channel::sdcch, i) == starts[i][0]);
        CHECK(start_of(combined, up, Channel::sdcch, i) == starts[i][1]);
        CHECK(start_of(combined, down, Channel::sacch, i) == starts[i][2]);
        CHECK(start_of(combined, up, Channel::sacch, i) == starts[i][3]);
    }
    CHECK(start_of(SlotLayout::sdcch8, up, Channel::sdcch, 7) == 43);
    CHECK(start_of(SlotLayout::sdcch8, down, Channel::sacch, 4) == 83);
    CHECK(start_of(SlotLayout::sdcch8, up, Channel::sacch, 5) == 0);
    CHECK(start_of(SlotLayout::ccch, down, Channel::ccch, 8) == 46);
    CHECK(start_of(SlotLayout::ccch, down, Channel::bcch, 0, FrameNumber::hyperframe - 5) == 2);
    CHECK_FALSE(next_block_start(combined, down, Channel::ccch, 3, FrameNumber(0)));
    for (int frame = 0; frame < 102; ++frame) {
        const int t3 = frame % 51;
        CHECK(is_rach_slot(SlotLayout::ccch, FrameNumber(frame)));
        CHECK(is_rach_slot(combined, FrameNumber(frame)) ==
              (t3 == 4 || t3 == 5 || (t3 >= 14 && t3 <= 36) || t3 == 45 || t3 == 46));
    }
}

TEST_CASE("radio blocks follow the 52-multiframe across the hyperframe") {
    CHECK(radio_block_after(FrameNumber(1317), 3).value() == 1330);
    CHECK(radio_block_after(FrameNumber(0), 4).value() == 17);
    CHECK(radio_block_after(FrameNumber(8), 4).value() == 26);
    CHECK(radio_block_after(FrameNumber(-5), 6).value() == 21);
    CHECK(radio_block_after(FrameNumber(0), -1) == FrameNumber(-5));
    for (int frame = -60; frame < 60; ++frame) {
        const FrameNumber start = next_radio_block(FrameNumber(frame));
        const BurstRole role = burst_role(SlotLayout::pdch, Direction::uplink, start);
        CHECK(role.starts(Channel::pdtch, role.index));
        CHECK(is_radio_block_start(FrameNumber(frame)) == (start == FrameNumber(frame)));
        CHECK(radio_block_after(start, -1) - FrameNumber(frame) < 0);
    }
    CHECK(start_of(SlotLayout::pdch, Direction::uplink, Channel::ptcch, 15) == 402);
    CHECK(start_of(SlotLayout::pdch, Direction::downlink, Channel::ptcch, 1) == 116);
    CHECK(burst_role(SlotLayout::pdch, Direction::downlink, FrameNumber(25)).idle);
}
