#include "tests/air/gsm_air.hpp"

#include <fmt/core.h>

#include "common/message/fields.hpp"
#include "l3/codec.hpp"
#include "rlcmac/control.hpp"
#include "station/gsm_l1/gsm_cell.hpp"

namespace cellbench::test {
namespace {

std::string describe(const BlockEvent& block) {
    const bool on_pdch = block.channel >= Channel::pdtch && block.channel != Channel::prach;
    std::string text = to_hex(block.octets);
    if (on_pdch && rlcmac::is_control_block(block.octets)) {
        text = to_string(rlcmac::decode_control(block.octets, block.direction));
    } else if (block.channel <= Channel::agch) {
        text = to_string(l3::decode_block(block.octets));
    }
    return fmt::format("{} {} {} {}", block.frame.value(), name_of(block.direction), name_of(block.channel), text);
}

}  // namespace

Imsi test_imsi() { return *Imsi::parse("001010123456063"); }

station::CellSettings cell_on(int arfcn, int lac) {
    station::CellSettings settings;
    settings.arfcn = static_cast<std::uint16_t>(arfcn);
    settings.cell_identity = settings.arfcn;
    settings.rai.lai.lac = static_cast<std::uint16_t>(lac);
    settings.first_frame = FrameNumber(std::int64_t{arfcn} * 12345);
    settings.neighbour_list = {20, 30};
    settings.neighbour_count = 2;
    return settings;
}

GsmAir::GsmAir(AirSetup setup) {
    setup.options.band = setup.cells.front().band;
    setup.options.classmark_2 = {0x5b, 0x19, 0x80};
    setup.options.classmark_3 = {0x20, 0x04};
    setup.options.radio_access_capability = {0x13, 0x33, 0x00, 0x00, 0x00};
    handset = handset::gsm::make_gsm_access(setup.options, Random(setup.seed));
    listening = {.imsi = test_imsi(), .tmsi = test_tmsi, .p_tmsi = local_tlli(test_tlli), .tllis = {test_tlli}};
    listening.gprs_attached = true;
    listening.split_pg_cycle_code = 32;

    radio::StreamPlan plan{.band = setup.options.band};
    std::vector<station::CellOnCarrier> cells;
    for (const station::CellSettings& settings : setup.cells) {
        cells.push_back({station::make_gsm_cell(settings), static_cast<int>(plan.carriers.size())});
        plan.carriers.push_back({settings.arfcn});
    }
    radio_ = radio::open_radio({.air = setup.air}, this, setup.seed);
    radio_->configure(plan);
    pipeline_ = std::make_unique<station::Pipeline>(*radio_, plan, std::move(cells));
}

void GsmAir::switch_on(int cell, float level_dbm) {
    command(station::SetLevel{level_dbm}, cell);
    command(station::SwitchCell{true}, cell);
}

bool GsmAir::run_until(const std::function<bool()>& condition, AirTime limit) {
    const AirTime end = now() + limit;
    for (bool news = true; !(news && condition());) {
        if (now() >= end) {
            return false;
        }
        const std::size_t before = events.size() + indications.size();
        pipeline_->advance(now());
        while (const station::CellEvent* event = pipeline_->poll()) {
            events.push_back(*event);
        }
        for (handset::Indication& indication : handset->take_indications()) {
            indications.push_back(std::move(indication));
        }
        news = events.size() + indications.size() != before;
    }
    return true;
}

bool GsmAir::camp() {
    switch_on(0);
    handset->power_on();
    handset->choose({Plmn{}});
    listen();
    return await_indication<handset::Camped>();
}

void GsmAir::send_up(OctetSpan frame) {
    handset->send_packet({.id = ++last_ticket_, .tlli = test_tlli, .octets = Octets(frame.begin(), frame.end())});
}

station::PagingParameters GsmAir::paging() const {
    station::PagingParameters paging{test_imsi(), static_cast<std::uint8_t>(listening.split_pg_cycle_code)};
    paging.edrx_code = listening.edrx_value;
    return paging;
}

void GsmAir::send_down(OctetSpan frame, int cell) {
    command(station::SendLlc{.ticket = ++last_ticket_, .tlli = test_tlli, .paging = paging(), .frame = Pdu(frame)},
            cell);
}

void GsmAir::page(Domain domain, int cell) {
    const Tmsi tmsi = domain == Domain::cs ? listening.tmsi : listening.p_tmsi;
    command(station::Page{++last_ticket_, MobileIdentity::of_tmsi(tmsi), domain, paging(), test_tlli}, cell);
}

std::string GsmAir::trace() const {
    std::string text;
    for (const station::CellEvent& event : events) {
        if (const auto* block = std::get_if<BlockEvent>(&event.what)) {
            text += fmt::format("{:.3f} {}\n", seconds_of(event.time), describe(*block));
        } else if (const auto* link = std::get_if<LinkEvent>(&event.what)) {
            text += fmt::format("{:.3f} link event {}\n", seconds_of(event.time), static_cast<int>(link->kind));
        }
    }
    return text;
}

}  // namespace cellbench::test
