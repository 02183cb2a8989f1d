#include "l3/paging.hpp"

#include <algorithm>
#include <array>

namespace cellbench::l3 {
namespace {

constexpr int ccch_multiframe = 51;
constexpr int packet_multiframe = 52;

// TS 45.002 clause 7, table 5.
constexpr std::array<int, 9> ccch_block_starts = {6, 12, 16, 22, 26, 32, 36, 42, 46};

int ccch_blocks(const CcchLayout& ccch) { return ccch.combined ? 3 : 9; }
int reserved_blocks(const CcchLayout& ccch) { return std::clamp(ccch.bs_ag_blks_res, 0, ccch_blocks(ccch) - 1); }
int paging_blocks(const CcchLayout& ccch) { return ccch_blocks(ccch) - reserved_blocks(ccch); }

// TS 45.002 6.5.3.
PagingBlock block_of_group(int group, int multiframes, const CcchLayout& ccch) {
    const int start = ccch_block_starts[reserved_blocks(ccch) + group % paging_blocks(ccch)];
    return {multiframes * ccch_multiframe, group / paging_blocks(ccch) * ccch_multiframe + start};
}

// TS 24.008 10.5.5.6. Code 0 means no DRX, and reserved codes mean 1.
int split_pg_cycle(int code) {
    constexpr std::array<int, 34> from_65 = {71,  72,  74,  75,  77,  79,  80,  83,  86,  88,  90,  92,
                                             96,  101, 103, 107, 112, 116, 118, 128, 141, 144, 150, 160,
                                             171, 176, 192, 214, 224, 235, 256, 288, 320, 352};
    constexpr int without_drx = 704;
    return code == 0 ? without_drx : code <= 64 ? code : code <= 98 ? from_65[code - 65] : 1;
}

// The place of each block in the order in which the PBCCH, and then the blocks without paging, take them
// (TS 45.002 6.3.2.1): B0, B6, B3, B9, B1, B7, B4, B10, B2, B8, B5, B11.
constexpr std::array<int, 12> packet_block_ranks = {0, 4, 8, 2, 6, 10, 1, 5, 9, 3, 7, 11};

}  // namespace

int paging_group(const Imsi& imsi, const CcchLayout& ccch) {
    return static_cast<int>(imsi.modulo(1000)) % (paging_blocks(ccch) * ccch.bs_pa_mfrms);
}

PagingBlock paging_block(const Imsi& imsi, const CcchLayout& ccch) {
    return block_of_group(paging_group(imsi, ccch), ccch.bs_pa_mfrms, ccch);
}

bool starts_paging_block(FrameNumber fn, const CcchLayout& ccch) {
    const auto* end = ccch_block_starts.data() + ccch_blocks(ccch);
    return std::find(ccch_block_starts.data() + reserved_blocks(ccch), end, fn.t3()) != end;
}

// TS 45.002 6.5.2a, with the cycles of TS 24.008 10.5.5.32.
PagingBlock edrx_paging_block(const Imsi& imsi, const CcchLayout& ccch, int edrx_value) {
    constexpr std::array<int, 12> cycles = {8, 16, 32, 52, 104, 208, 416, 832, 1664, 3328, 6656, 13312};
    const int multiframes = cycles[edrx_value < static_cast<int>(cycles.size()) ? edrx_value : 0];
    const int group = static_cast<int>(imsi.modulo(10'000'000)) % (paging_blocks(ccch) * multiframes);
    return block_of_group(group, multiframes, ccch);
}

// TS 45.002 6.5.6, where KC and N are 1.
bool starts_pccch_paging_block(FrameNumber fn, const Imsi& imsi, const PccchLayout& pccch, int split_pg_cycle_code) {
    constexpr int cycle_multiframes = 64;
    const int in_quarter = fn.value() % 13;
    if (in_quarter % 4 != 0 || in_quarter == 12) {
        return false;
    }
    const int block = fn.value() % packet_multiframe / 13 * 3 + in_quarter / 4;
    const int taken = pccch.bs_pbcch_blks + pccch.bs_pag_blks_res;
    if (packet_block_ranks[block] < taken) {
        return false;
    }
    const int per_multiframe = static_cast<int>(packet_block_ranks.size()) - taken;
    const int groups = per_multiframe * cycle_multiframes;
    const auto earlier = std::count_if(packet_block_ranks.begin(), packet_block_ranks.begin() + block,
                                       [&](int rank) { return rank >= taken; });
    const int group = fn.value() / packet_multiframe % cycle_multiframes * per_multiframe + static_cast<int>(earlier);

    // The groups are (IMSI mod 1000 + (m * groups) div cycle) mod groups, for each m.
    const int cycle = std::min(split_pg_cycle(split_pg_cycle_code), groups);
    const int offset = ((group - static_cast<int>(imsi.modulo(1000))) % groups + groups) % groups;
    const int m = (offset * cycle + groups - 1) / groups;
    return m * groups / cycle == offset;
}

}  // namespace cellbench::l3
