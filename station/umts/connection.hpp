#pragma once

#include "common/fixed_queue.hpp"
#include "l3/rrc/integrity.hpp"
#include "rlcmac/umts/bearers.hpp"
#include "station/umts/reporter.hpp"

namespace cellbench::station::umts {

// The network's end of one RRC connection in CELL_FACH, from RRC CONNECTION SETUP to its release.
class Connection final : private rlcmac::umts::SignallingBearers::Listener {
public:
    Connection(const Reporter& reporter, const Message& request, std::uint32_t number, std::uint16_t c_rnti,
               std::uint32_t fresh);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;

    std::uint32_t number() const { return number_; }
    std::uint16_t c_rnti() const { return c_rnti_; }
    bool over() const { return state_ == State::over; }

    // Whether this is a repetition of the request that it answers.
    bool answers(const Message& request) const;
    Pdu setup() const;

    // Commands take effect in order, each when the procedure before it has ended.
    void execute(const CellCommand& command);

    // Once a radio frame.
    void tick();

    std::optional<rlcmac::umts::Block> next_block() { return bearers_.next_block(); }
    void receive(const rlcmac::umts::MacPdu& pdu) { bearers_.receive(pdu); }

    // Encodes a last message for the CCCH, and ends.
    Pdu release_on_ccch(const Message& release);

    // Reports the end, as a loss unless the UE has confirmed a release.
    void end();

    // A new request shows that a UE which has confirmed its release is in idle mode.
    void end_if_released();

private:
    enum class State : std::uint8_t { setting_up, connected, securing, releasing, released, over };

    void deliver(int bearer, OctetSpan octets) override;
    void confirm(std::uint32_t ticket, bool delivered) override { reporter_.delivery(ticket, delivered); }

    void enter(State state, AirTime patience = {});
    void report(LinkEvent::Kind kind) const { reporter_.report(LinkEvent{kind, number_}); }
    bool send(int bearer, const Message& message, std::uint32_t ticket = 0);
    bool start(const CellCommand& command);
    void start_integrity(const StartIntegrity& command);
    void send_release();
    void on_timeout();
    bool authentic(const Message& message, OctetSpan octets, int bearer);
    void on_setup_complete(const Message& message);
    void on_security_mode_complete(const Message& message);

    const Reporter& reporter_;
    Message request_;
    std::uint32_t number_;
    std::uint16_t c_rnti_;
    std::uint32_t fresh_;
    rlcmac::umts::SignallingBearers bearers_;

    State state_ = State::setting_up;
    FrameCount frames_left_ = 0;
    int releases_sent_ = 0;
    FixedQueue<CellCommand, 8> commands_;

    l3::rrc::Integrity integrity_{Direction::downlink};
    l3::rrc::Integrity former_integrity_{Direction::downlink};  // what holds if the security mode procedure fails
    std::array<std::uint32_t, 2> start_values_{};               // by domain
    std::optional<Domain> key_domain_;
    std::uint16_t ciphering_algorithms_ = 0;
    std::uint16_t integrity_algorithms_ = 0;
};

}  // namespace cellbench::station::umts
