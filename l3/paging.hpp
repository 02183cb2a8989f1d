#pragma once

#include "common/air_time.hpp"
#include "common/identities.hpp"

// When a mobile listens for pages (TS 45.002 6.5), for the station and the handset alike.
namespace cellbench::l3 {

// A cell with one CCCH timeslot.
struct CcchLayout {
    bool combined = true;
    int bs_ag_blks_res = 1;
    int bs_pa_mfrms = 2;  // from 2 to 9; SI 3 carries two less
};

// A cell with one PCCCH timeslot.
struct PccchLayout {
    int bs_pbcch_blks = 1;  // from 1 to 4; PSI 1 carries one less
    int bs_pag_blks_res = 0;
};

// A block that comes round every `period` frames. Periods divide the hyperframe, except with a BS_PA_MFRMS of 3, 5, 6,
// 7 or 9, where the cycle restarts at frame 0.
struct PagingBlock {
    int period = 1;
    int first_frame = 0;

    bool starts_at(FrameNumber fn) const { return fn.value() % period == first_frame; }

    bool operator==(const PagingBlock&) const = default;
};

int paging_group(const Imsi& imsi, const CcchLayout& ccch);
PagingBlock paging_block(const Imsi& imsi, const CcchLayout& ccch);

// Whether a CCCH block that may carry pages, and is not reserved for access grants, starts here.
bool starts_paging_block(FrameNumber fn, const CcchLayout& ccch);

// With extended DRX; `edrx_value` is the `edrx` field of GMM.
PagingBlock edrx_paging_block(const Imsi& imsi, const CcchLayout& ccch, int edrx_value);

// On the PCCCH a mobile has SPLIT_PG_CYCLE blocks in every 64 multiframes; `split_pg_cycle_code` is the GMM field.
bool starts_pccch_paging_block(FrameNumber fn, const Imsi& imsi, const PccchLayout& pccch, int split_pg_cycle_code);

}  // namespace cellbench::l3
