#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/air_time.hpp"

// Channel coding of what fits in one burst: the SCH and the access bursts (TS 45.003 4.6, 4.7 and 5.3).
// Bits and soft bits are as in block.hpp.
namespace cellbench::phy {

// The 39 bits before the training sequence, then the 39 after it.
constexpr int sch_coded_bits = 78;
using CodedSch = std::array<std::uint8_t, sch_coded_bits>;
using SoftCodedSch = std::array<std::int8_t, sch_coded_bits>;

struct DecodedSch {
    int bsic = 0;
    FrameNumber frame;  // of the burst itself
    int bit_errors = 0;
};

// The frame must be one that carries an SCH.
void encode_sch(int bsic, FrameNumber frame, CodedSch& coded);

// Ten parity bits and the range of the frame number let one noise burst in 2000 through.
std::optional<DecodedSch> decode_sch(const SoftCodedSch& soft);

constexpr int access_coded_bits = 36;
using CodedAccess = std::array<std::uint8_t, access_coded_bits>;
using SoftCodedAccess = std::array<std::int8_t, access_coded_bits>;

enum class AccessFormat : std::uint8_t { bits8, bits11 };

struct DecodedAccess {
    int value = 0;  // as TS 44.018 and 44.060 print it: the establishment cause is at the high end
    int bit_errors = 0;
};

void encode_access(AccessFormat format, int value, int bsic, CodedAccess& coded);

// Six parity bits let one noise burst in 64 through: the burst detector must reject noise.
std::optional<DecodedAccess> decode_access(AccessFormat format, const SoftCodedAccess& soft, int bsic);

}  // namespace cellbench::phy
