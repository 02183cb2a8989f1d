#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

// Authentication and key agreement, as the network and as the SIM.
namespace cellbench::l3 {

// `xor_2g` is the test SIM of TS 51.010-1 annex 4, `xor_3g` the test USIM of TS 34.108 8.1.2.
enum class AuthAlgorithm : std::uint8_t { xor_2g, comp128v1, comp128v2, comp128v3, xor_3g, milenage };

std::string_view name_of(AuthAlgorithm algorithm);
constexpr bool is_usim(AuthAlgorithm algorithm) { return algorithm >= AuthAlgorithm::xor_3g; }

using Key = std::array<std::uint8_t, 16>;
using Rand = std::array<std::uint8_t, 16>;
using Autn = std::array<std::uint8_t, 16>;
using Auts = std::array<std::uint8_t, 14>;
using Sres = std::array<std::uint8_t, 4>;
using Kc = std::array<std::uint8_t, 8>;

struct Credentials {
    AuthAlgorithm algorithm = AuthAlgorithm::xor_2g;
    Key k{};
    Key opc{};  // Milenage only
};

struct GsmResponse {
    Sres sres{};
    Kc kc{};
};

// Both sides compute this. A USIM's results are converted as in TS 33.102 6.8.1.2.
GsmResponse gsm_response(const Credentials& credentials, const Rand& rand);

struct UmtsResponse {
    std::array<std::uint8_t, 16> res{};
    int res_size = 0;  // the first four octets travel as `sres`, the others as `res_extension`
    Key ck{};
    Key ik{};
    Kc kc{};
};

struct UmtsChallenge {
    Autn autn{};
    UmtsResponse expected;
};

// The network's side. The credentials must be a USIM's.
UmtsChallenge umts_challenge(const Credentials& credentials, const Rand& rand, std::uint64_t sqn,
                             std::uint16_t amf = 0);

// The USIM's sequence number, if the AUTS of its synchronisation failure is genuine.
std::optional<std::uint64_t> resynchronise(const Credentials& credentials, const Rand& rand, const Auts& auts);

struct UsimAnswer {
    enum class Outcome : std::uint8_t { accepted, mac_failure, synch_failure };

    Outcome outcome = Outcome::mac_failure;
    UmtsResponse response;  // when accepted
    std::uint64_t sqn = 0;  // when accepted: the new highest
    Auts auts{};            // after a synchronisation failure
};

// The USIM's side. Milenage wants a sequence number above `highest_sqn`; the test USIM takes any, and asks for
// resynchronisation when the AMF is all ones.
UsimAnswer usim_answer(const Credentials& credentials, const Rand& rand, const Autn& autn, std::uint64_t highest_sqn);

}  // namespace cellbench::l3
