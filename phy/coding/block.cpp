#include "phy/coding/block.hpp"

#include <algorithm>

#include "phy/coding/convolution.hpp"
#include "phy/coding/hard_decisions.hpp"
#include "phy/coding/interleaver.hpp"
#include "phy/coding/parity.hpp"

namespace cellbench::phy {
namespace {

constexpr int usf_bits = 3;
constexpr int usf_values = 1 << usf_bits;
constexpr int coded_usf_bits = 12;
constexpr int stealing_flags = 2 * bursts_per_block;

// In these and the other constants, the first bit to be sent is the least significant (TS 45.003 5.1.2.2, 5.1.4.2).
constexpr std::uint16_t usf_in_six_bits[usf_values] = {0x00, 0x29, 0x1a, 0x33, 0x34, 0x1d, 0x2e, 0x07};
constexpr std::uint16_t usf_in_twelve_bits[usf_values] = {0x000, 0xd0b, 0x6ec, 0xbe7, 0xbb0, 0x6bb, 0xd5c, 0x057};

struct Scheme {
    int data_bits;
    int parity_bits;
    int precoded_usf_bits;
    unsigned flags;

    constexpr int usf_growth() const { return precoded_usf_bits - usf_bits; }
    constexpr int steps() const { return usf_growth() + data_bits + parity_bits + code_tail_bits; }
};

constexpr std::array<Scheme, 4> schemes = {
    {{184, 40, 3, 0xff}, {271, 16, 6, 0x13}, {315, 16, 6, 0x84}, {431, 16, 12, 0x68}}};

constexpr const Scheme& layout_of(CodingScheme scheme) { return schemes[static_cast<int>(scheme)]; }

// TS 45.003 5.1.2.3 and 5.1.3.3.
constexpr bool punctured(CodingScheme scheme, int bit) {
    if (scheme == CodingScheme::cs2) {
        return bit >= coded_usf_bits && bit % 4 == 3 && bit / 4 % 12 != 9;
    }
    return scheme == CodingScheme::cs3 && bit >= coded_usf_bits && bit < 672 && (bit % 6 == 3 || bit % 6 == 5);
}

// Where the bits that are sent stand in the code word before puncturing.
struct Places {
    std::uint16_t of_coded_bit[coded_bits_per_block];
    std::uint16_t of_burst_bit[bursts_per_block][coded_bits_per_burst];
};

// Where deinterleaving drops the stealing flags.
constexpr int spare_place = sizeof(SoftCodeWord) - 1;

constexpr Places find_places(CodingScheme scheme) {
    Places places{};
    for (auto& burst : places.of_burst_bit) {
        burst[half_burst_bits] = burst[half_burst_bits + 1] = spare_place;
    }
    std::uint16_t place = 0;
    for (int bit = 0; bit < coded_bits_per_block; ++bit, ++place) {
        while (punctured(scheme, place)) {
            ++place;
        }
        places.of_coded_bit[bit] = place;
        places.of_burst_bit[interleaved_place(bit).burst][interleaved_place(bit).bit] = place;
    }
    return places;
}

const Places& places_of(CodingScheme scheme) {
    static constexpr Places places[] = {find_places(CodingScheme::cs1), find_places(CodingScheme::cs2),
                                        find_places(CodingScheme::cs3)};
    return places[scheme == CodingScheme::cs4 ? 0 : static_cast<int>(scheme)];
}

std::uint64_t parity_of(CodingScheme scheme, const BlockBits& data) {
    const int length = layout_of(scheme).data_bits;
    return scheme == CodingScheme::cs1 ? fire_parity(data, length) : packet_parity(data, length);
}

BlockBits puncture(CodingScheme scheme, const CodeWord& word) {
    const Places& places = places_of(scheme);
    BlockBits kept;
    for (int octet = 0; octet < coded_bits_per_block / 8; ++octet) {
        unsigned bits = 0;
#pragma GCC unroll 8
        for (int bit = 0; bit < 8; ++bit) {
            bits |= word.bit(places.of_coded_bit[8 * octet + bit]) << bit;
        }
        kept.octets()[octet] = static_cast<std::uint8_t>(bits);
    }
    return kept;
}

SoftCodeWord deinterleave(CodingScheme scheme, const SoftCodedBlock& soft) {
    const Places& places = places_of(scheme);
    SoftCodeWord word{};
    for (int burst = 0; burst < bursts_per_block; ++burst) {
#pragma GCC unroll 29
        for (int bit = 0; bit < coded_bits_per_burst; ++bit) {
            word[places.of_burst_bit[burst][bit]] = soft[burst][bit];
        }
    }
    word[spare_place] = 0;
    return word;
}

// CS-2 and CS-3 come to the same twelve bits as CS-4 through the convolutional code.
int nearest_usf(const SoftCodedBlock& soft) {
    std::array<int, usf_values> costs{};
#pragma GCC unroll 12
    for (int bit = 0; bit < coded_usf_bits; ++bit) {
        const BurstPlace place = interleaved_place(bit);
#pragma GCC unroll 8
        for (int usf = 0; usf < usf_values; ++usf) {
            costs[usf] += (usf_in_twelve_bits[usf] >> bit & 1) * soft[place.burst][place.bit];
        }
    }
    return static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
}

// The Viterbi decoder has seen more of the USF than its twelve bits, so it is believed where it names one.
int precoded_usf(const BlockBits& input, const SoftCodedBlock& soft) {
    const auto* found = std::find(std::begin(usf_in_six_bits), std::end(usf_in_six_bits), input.field(0, 6));
    return found == std::end(usf_in_six_bits) ? nearest_usf(soft) : static_cast<int>(found - usf_in_six_bits);
}

// The input of the channel coder, and the code word that it gives.
struct Estimate {
    BlockBits input;
    CodeWord word;
    int usf = 0;
};

Estimate estimate_uncoded(const SoftCodeWord& word, const SoftCodedBlock& soft) {
    Estimate estimate{hard_decisions(word), {}, nearest_usf(soft)};
    estimate.input.set_field(0, coded_usf_bits, usf_in_twelve_bits[estimate.usf]);
    std::copy(estimate.input.words.begin(), estimate.input.words.end(), estimate.word.words.begin());
    return estimate;
}

Estimate estimate_convolved(CodingScheme scheme, const SoftCodeWord& word, const SoftCodedBlock& soft) {
    const int steps = layout_of(scheme).steps();
    const BlockBits input = viterbi_decode(word, steps);
    const int usf = scheme == CodingScheme::cs1 ? input.octets()[0] % usf_values : precoded_usf(input, soft);
    return {input, convolve(input, steps), usf};
}

// How well the stealing flags fit each scheme.
std::array<int, schemes.size()> flag_correlations(const SoftCodedBlock& soft) {
    std::array<int, schemes.size()> correlations{};
#pragma GCC unroll 4
    for (std::size_t scheme = 0; scheme < schemes.size(); ++scheme) {
#pragma GCC unroll 8
        for (int flag = 0; flag < stealing_flags; ++flag) {
            const int sign = (schemes[scheme].flags >> flag & 1) != 0 ? -1 : 1;
            correlations[scheme] += sign * soft[flag / 2][half_burst_bits + flag % 2];
        }
    }
    return correlations;
}

CodingScheme best_of(const std::array<int, schemes.size()>& correlations) {
    return static_cast<CodingScheme>(std::max_element(correlations.begin(), correlations.end()) - correlations.begin());
}

}  // namespace

void encode_block(CodingScheme scheme, OctetSpan octets, CodedBlock& coded) {
    const Scheme& layout = layout_of(scheme);
    BlockBits bits;
    std::copy_n(octets.begin(), std::min<std::size_t>(octets.size(), block_octets(scheme)), bits.octets());
    bits.set_field(layout.data_bits, layout.parity_bits, parity_of(scheme, bits));
    if (scheme == CodingScheme::cs1) {
        interleave(convolve(bits, layout.steps()).octets(), layout.flags, coded);
        return;
    }
    const std::uint64_t usf = bits.field(0, usf_bits);
    bits.move_later(layout.usf_growth());
    if (scheme == CodingScheme::cs4) {
        bits.set_field(0, layout.precoded_usf_bits, usf_in_twelve_bits[usf]);
    } else {
        bits.set_field(0, layout.precoded_usf_bits, usf_in_six_bits[usf]);
        bits = puncture(scheme, convolve(bits, layout.steps()));
    }
    interleave(bits.octets(), layout.flags, coded);
}

DecodedBlock decode_block(CodingScheme scheme, const SoftCodedBlock& soft) {
    const Scheme& layout = layout_of(scheme);
    const SoftCodeWord word = deinterleave(scheme, soft);
    Estimate estimate =
        scheme == CodingScheme::cs4 ? estimate_uncoded(word, soft) : estimate_convolved(scheme, word, soft);

    BlockBits& bits = estimate.input;
    bits.move_earlier(layout.usf_growth());
    bits.set_field(0, usf_bits, estimate.usf);
    const bool valid = bits.field(layout.data_bits, layout.parity_bits) == parity_of(scheme, bits);
    bits.set_field(layout.data_bits, layout.parity_bits, 0);
    return {valid, scheme, coded_bits_per_block - count_agreements(word, estimate.word), coded_bits_per_block,
            BlockOctets(OctetSpan(bits.octets(), block_octets(scheme)))};
}

CodingScheme detect_scheme(const SoftCodedBlock& soft) { return best_of(flag_correlations(soft)); }

DecodedBlock decode_pdtch(const SoftCodedBlock& soft) {
    auto correlations = flag_correlations(soft);
    const DecodedBlock block = decode_block(best_of(correlations), soft);
    if (block.valid) {
        return block;
    }
    // The flags of two schemes differ in most places, so with clean flags only one correlation is positive.
    correlations[static_cast<int>(block.scheme)] = 0;
    const CodingScheme second = best_of(correlations);
    if (correlations[static_cast<int>(second)] <= 0) {
        return block;
    }
    const DecodedBlock retried = decode_block(second, soft);
    return retried.valid ? retried : block;
}

int decode_usf(CodingScheme scheme, const SoftCodedBlock& soft) {
    return scheme == CodingScheme::cs1 ? decode_xcch(soft).octets[0] % usf_values : nearest_usf(soft);
}

}  // namespace cellbench::phy
