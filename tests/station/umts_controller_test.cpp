#include <catch2/catch.hpp>

#include "station/umts/controller.hpp"

namespace cellbench::station::umts {
namespace {

namespace rrc = l3::rrc;
namespace mac = rlcmac::umts;

struct Recorder final : CellEventSink, mac::SignallingBearers::Listener {
    void report(const CellEvent& event) override {
        if (const auto* message = std::get_if<RrcEvent>(&event.what)) {
            messages.push_back(*message);
        }
    }
    void deliver(int /*bearer*/, OctetSpan /*message*/) override {}
    void confirm(std::uint32_t /*ticket*/, bool /*delivered*/) override {}

    std::vector<RrcEvent> messages;
};

TEST_CASE("a long RRC message is reported whole") {
    Recorder recorder;
    Controller controller({.rat = Rat::umts}, 0, 1);
    controller.execute(SwitchCell{true}, 0, recorder);
    const Message request = rrc::make(rrc::Channel::ul_ccch, "RRC CONNECTION REQUEST").set("cause", "registration");
    controller.receive(mac::encode_mac({.rlc_pdu = mac::Block(rrc::encode(request).octets)}, Direction::uplink), 0,
                       recorder);
    REQUIRE(recorder.messages.size() == 2);
    const Message setup = rrc::decode(recorder.messages.back().octets, rrc::Channel::dl_ccch);

    mac::SignallingBearers ue(Direction::uplink, static_cast<std::uint16_t>(setup.number("c_rnti")), recorder);
    const Octets message(500);
    REQUIRE(ue.send(mac::um_bearer, message));
    while (const auto block = ue.next_block()) {
        controller.receive(*block, 1, recorder);
    }
    CHECK(to_hex(recorder.messages.back().octets) == to_hex(message));
}

}  // namespace
}  // namespace cellbench::station::umts
