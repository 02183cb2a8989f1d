#include "scenarios/engine/preamble.hpp"

#include <fmt/core.h>

#include "scenarios/engine/named_values.hpp"
#include "scenarios/engine/verdict.hpp"
#include "station/core/default_answers.hpp"

namespace cellbench::scenarios {
namespace {

using handset::Action;
using station::Registrar;

constexpr AirTime quiet_around_switch_off = 500ms;

void switch_cells_off(Bench& bench) {
    for (int cell = 0; cell < bench.cells().count(); ++cell) {
        bench.cells().switch_cell(cell, false);
    }
}

station::CellSettings settings_for(Bench& bench, const Scenario& scenario, const Pics& pics, int cell) {
    station::CellSettings settings = bench.cells().initial_settings(cell);
    apply_cell_settings(scenario.cells.at(static_cast<std::size_t>(cell)).settings, pics, settings);
    return settings;
}

void switch_off(Bench& bench, const Bench::Serve& serve) {
    bench.settle(quiet_around_switch_off, serve);
    bench.operate({Action::switch_off}, serve);
    bench.settle(quiet_around_switch_off, serve);
}

// A handset that does not answer may hang, and may come back with its power.
void switch_off_by_force(Bench& bench, const Bench::Serve& serve) {
    constexpr AirTime time_without_power = 5s;
    try {
        switch_off(bench, serve);
    } catch (const CaseEnd& end) {
        if (!bench.is_automatic(Action::remove_power) || !bench.is_automatic(Action::restore_power)) {
            throw;
        }
        bench.station().log().publish(
            {bench.now(), Event::no_cell, NoteEvent{end.reason + "; cycling the handset's power", true}});
        bench.operate({Action::remove_power}, serve);
        bench.wait(time_without_power, serve);
        switch_off(bench, serve);
    }
}

void apply_settings(Bench& bench, const InitialState& state, const Bench::Serve& serve) {
    if (state.access_class) {
        bench.operate({Action::set_access_class, std::to_string(*state.access_class)}, serve);
    }
    if (state.attach_with_imsi) {
        bench.operate({Action::set_attach_with_imsi, "1"}, serve);
    }
    if (state.eab) {
        bench.operate({Action::set_eab, "1"}, serve);
    }
    if (state.edrx) {
        bench.operate({Action::set_edrx, std::to_string(*state.edrx)}, serve);
    }
}

// In mode II the two domains register apart, so each can be left with an identity or without.
void register_on(Bench& bench, const Scenario& scenario, const Pics& pics, char mode, const LinkWatch& watch) {
    const InitialState& state = scenario.initial;
    const int cell = *state.updated_on;
    station::CellSettings open = bench.cells().initial_settings(cell);
    open.rai = settings_for(bench, scenario, pics, cell).rai;
    bench.cells().configure(cell, open);
    bench.cells().set_level(cell, station::named_levels(scenario.rat).serving);
    bench.cells().switch_cell(cell, true);

    Registrar registrar(bench.core(), {state.tmsi, state.p_tmsi, signature_of(state.p_tmsi.value_or(0))});
    const Bench::Serve serve = [&] { registrar.serve(); };
    const AirTime start = bench.now();
    bench.operate({Action::switch_on}, serve);
    const AirTime patience = pics.cell_selection_time + 2 * pics.response_time;
    const bool updated = mode == 'C' || bench.wait_until([&] { return registrar.cs_settled(); }, patience, serve);
    if (updated && !pics.has("auto_attach")) {
        bench.operate({Action::attach}, serve);
    }
    if (!updated || !bench.wait_until([&] { return registrar.ps_settled(); }, patience, serve)) {
        throw CaseEnd{Verdict::inconclusive,
                      fmt::format("the handset did not {} on cell {}: {}", updated ? "attach" : "update its location",
                                  scenario.cells.at(static_cast<std::size_t>(cell)).name, watch.diagnosis(start))};
    }
    switch_off(bench, serve);
    switch_cells_off(bench);
}

}  // namespace

void run_preamble(Bench& bench, const Scenario& scenario, const Pics& pics, char mode, const LinkWatch& watch) {
    run_postamble(bench, pics);
    Registrar registrar(bench.core(), {});
    const Bench::Serve serve = [&] { registrar.serve(); };
    if (pics.mode_count() > 1 && pics.has_mode(mode) && bench.handset().mode != mode) {
        bench.operate({Action::set_mode, std::string(1, mode)}, serve);
    }
    if (scenario.initial.updated_on) {
        register_on(bench, scenario, pics, mode, watch);
    }
    apply_settings(bench, scenario.initial, serve);
    for (int cell = 0; cell < static_cast<int>(scenario.cells.size()); ++cell) {
        bench.cells().configure(cell, settings_for(bench, scenario, pics, cell));
    }
}

void run_postamble(Bench& bench, const Pics& pics) {
    Registrar registrar(bench.core(), {});
    const Bench::Serve serve = [&] { registrar.serve(); };
    bench.core().end_packet_signalling();  // a case that ends early may leave an RRC connection open
    if (!bench.handset().powered || !bench.handset().has_sim || !bench.handset().automatic_selection) {
        switch_cells_off(bench);
    }
    if (!bench.handset().has_sim) {
        bench.operate({Action::insert_sim}, serve);
    }
    if (!bench.handset().automatic_selection) {
        if (!bench.handset().on) {
            bench.operate({Action::switch_on}, serve);
        }
        bench.operate({Action::select_automatic}, serve);
    }
    if (bench.handset().on || !bench.handset().powered) {
        switch_off_by_force(bench, serve);
    }
    switch_cells_off(bench);
    bench.restore_settings(pics.access_class, serve);
    if (!bench.handset().sim_cleared) {
        bench.operate({Action::clear_sim}, serve);
    }
}

}  // namespace cellbench::scenarios
