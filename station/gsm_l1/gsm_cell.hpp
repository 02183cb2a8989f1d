#pragma once

#include <cstdint>
#include <memory>

#include "station/pipeline/cell_stages.hpp"

namespace cellbench::station {

// A GSM cell on a carrier of its own, switched off. Its ARFCN is the one that the radio gave that carrier.
std::unique_ptr<Cell> make_gsm_cell(const CellSettings& settings);

}  // namespace cellbench::station
