#include "phy/coding/short_blocks.hpp"

#include <algorithm>

#include "phy/coding/convolution.hpp"
#include "phy/coding/hard_decisions.hpp"
#include "phy/coding/parity.hpp"

namespace cellbench::phy {
namespace {

constexpr int sch_data_bits = 25;
constexpr int sch_parity_bits = 10;
constexpr int sch_steps = sch_data_bits + sch_parity_bits + code_tail_bits;
constexpr int access_parity_bits = 6;

constexpr int data_bits_of(AccessFormat format) { return format == AccessFormat::bits8 ? 8 : 11; }
constexpr int steps_of(AccessFormat format) { return data_bits_of(format) + access_parity_bits + code_tail_bits; }

// Where the bits that are sent stand in the code word (TS 45.003 5.3.2).
std::array<int, access_coded_bits> access_places(AccessFormat format) {
    constexpr std::uint64_t punctured_with_11_bits = 1 | 1 << 2 | 1 << 5 | 1ULL << 37 | 1ULL << 39 | 1ULL << 41;
    const std::uint64_t punctured = format == AccessFormat::bits11 ? punctured_with_11_bits : 0;
    std::array<int, access_coded_bits> places{};
    int next = 0;
    for (int& place : places) {
        next += std::countr_one(punctured >> next);
        place = next++;
    }
    return places;
}

// The BSIC is added to the parity bits, its most significant bit first.
std::uint64_t coloured_parity(AccessFormat format, const BlockBits& bits, int bsic) {
    std::uint64_t parity = access_parity(bits, data_bits_of(format));
    for (int bit = 0; bit < access_parity_bits; ++bit) {
        parity ^= (bsic >> (access_parity_bits - 1 - bit) & 1) << bit;
    }
    return parity;
}

}  // namespace

// The fields are laid out in TS 44.018 9.1.30.
void encode_sch(int bsic, FrameNumber frame, CodedSch& coded) {
    const int t1 = frame.t1();
    const int reduced_t3 = frame.t3() / 10;
    BlockBits bits;
    bits.octets()[0] = static_cast<std::uint8_t>(bsic << 2 | t1 >> 9);
    bits.octets()[1] = static_cast<std::uint8_t>(t1 >> 1);
    bits.octets()[2] = static_cast<std::uint8_t>(t1 << 7 | frame.t2() << 2 | reduced_t3 >> 1);
    bits.octets()[3] = reduced_t3 & 1;
    bits.set_field(sch_data_bits, sch_parity_bits, sch_parity(bits, sch_data_bits));
    const CodeWord word = convolve(bits, sch_steps);
    for (int bit = 0; bit < sch_coded_bits; ++bit) {
        coded[bit] = static_cast<std::uint8_t>(word.bit(bit));
    }
}

std::optional<DecodedSch> decode_sch(const SoftCodedSch& soft) {
    SoftCodeWord word{};
    std::copy(soft.begin(), soft.end(), word.begin());
    const BlockBits bits = viterbi_decode(word, sch_steps);
    const std::uint8_t* octets = bits.octets();
    const int t1 = (octets[0] & 3) << 9 | octets[1] << 1 | octets[2] >> 7;
    const int t2 = octets[2] >> 2 & 0x1f;
    const int t3 = 10 * ((octets[2] & 3) << 1 | (octets[3] & 1)) + 1;
    if (bits.field(sch_data_bits, sch_parity_bits) != sch_parity(bits, sch_data_bits) || t2 >= 26 || t3 >= 51) {
        return std::nullopt;
    }
    return DecodedSch{octets[0] >> 2, FrameNumber::from_parts(t1, t2, t3),
                      sch_coded_bits - count_agreements(word, convolve(bits, sch_steps))};
}

// The first octet holds the eight most significant bits of the value (TS 44.004 7.4).
void encode_access(AccessFormat format, int value, int bsic, CodedAccess& coded) {
    const int low_bits = data_bits_of(format) - 8;
    BlockBits bits;
    bits.octets()[0] = static_cast<std::uint8_t>(value >> low_bits);
    bits.octets()[1] = static_cast<std::uint8_t>(value & ((1 << low_bits) - 1));
    bits.set_field(data_bits_of(format), access_parity_bits, coloured_parity(format, bits, bsic));
    const CodeWord word = convolve(bits, steps_of(format));
    const auto places = access_places(format);
    for (int bit = 0; bit < access_coded_bits; ++bit) {
        coded[bit] = static_cast<std::uint8_t>(word.bit(places[bit]));
    }
}

std::optional<DecodedAccess> decode_access(AccessFormat format, const SoftCodedAccess& soft, int bsic) {
    SoftCodeWord word{};
    const auto places = access_places(format);
    for (int bit = 0; bit < access_coded_bits; ++bit) {
        word[places[bit]] = soft[bit];
    }
    const BlockBits bits = viterbi_decode(word, steps_of(format));
    if (bits.field(data_bits_of(format), access_parity_bits) != coloured_parity(format, bits, bsic)) {
        return std::nullopt;
    }
    const int agreements = count_agreements(word, convolve(bits, steps_of(format)));
    if (agreements <= data_bits_of(format) + access_parity_bits) {
        return std::nullopt;  // so much is erased that any code word would fit
    }
    const int low_bits = data_bits_of(format) - 8;
    return DecodedAccess{bits.octets()[0] << low_bits | (bits.octets()[1] & ((1 << low_bits) - 1)),
                         access_coded_bits - agreements};
}

}  // namespace cellbench::phy
