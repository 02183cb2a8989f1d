#include "l3/security.hpp"

#include <algorithm>
#include <functional>
#include <span>

extern "C" {
#include <osmocom/crypt/auth.h>

// libosmogsm exports these but installs no header for them; its own interface has no side for the USIM.
int milenage_f1(const std::uint8_t* opc, const std::uint8_t* k, const std::uint8_t* rand, const std::uint8_t* sqn,
                const std::uint8_t* amf, std::uint8_t* mac_a, std::uint8_t* mac_s);
int milenage_f2345(const std::uint8_t* opc, const std::uint8_t* k, const std::uint8_t* rand, std::uint8_t* res,
                   std::uint8_t* ck, std::uint8_t* ik, std::uint8_t* ak, std::uint8_t* ak_star);
}

namespace cellbench::l3 {
namespace {

constexpr std::array<std::string_view, 6> algorithm_names = {"xor_2g",    "comp128v1", "comp128v2",
                                                             "comp128v3", "xor_3g",    "milenage"};
constexpr std::array<osmo_auth_algo, 6> osmocom_algorithms = {OSMO_AUTH_ALG_NONE,      OSMO_AUTH_ALG_COMP128v1,
                                                              OSMO_AUTH_ALG_COMP128v2, OSMO_AUTH_ALG_COMP128v3,
                                                              OSMO_AUTH_ALG_XOR,       OSMO_AUTH_ALG_MILENAGE};
constexpr int sqn_size = 6;
constexpr std::uint16_t amf_for_resynchronisation = 0xffff;

template <typename Array>
Array array_of(const std::uint8_t* octets) {
    Array array{};
    std::copy_n(octets, array.size(), array.begin());
    return array;
}

std::uint64_t number_of(const std::uint8_t* octets, int size) {
    std::uint64_t number = 0;
    for (const std::uint8_t octet : std::span(octets, size)) {
        number = number << 8 | octet;
    }
    return number;
}

void put_number(std::uint64_t number, std::uint8_t* octets, int size) {
    for (int i = size - 1; i >= 0; --i, number >>= 8) {
        octets[i] = number & 0xff;
    }
}

osmo_sub_auth_data subscriber_of(const Credentials& credentials, std::uint64_t sqn = 1, std::uint16_t amf = 0) {
    osmo_sub_auth_data subscriber{};
    subscriber.algo = osmocom_algorithms[static_cast<int>(credentials.algorithm)];
    if (!is_usim(credentials.algorithm)) {
        subscriber.type = OSMO_AUTH_TYPE_GSM;
        std::copy(credentials.k.begin(), credentials.k.end(), subscriber.u.gsm.ki);
        return subscriber;
    }
    subscriber.type = OSMO_AUTH_TYPE_UMTS;
    std::copy(credentials.k.begin(), credentials.k.end(), subscriber.u.umts.k);
    std::copy(credentials.opc.begin(), credentials.opc.end(), subscriber.u.umts.opc);
    put_number(amf, subscriber.u.umts.amf, 2);

    // The library steps the number before using it for Milenage, but not for the test algorithm.
    subscriber.u.umts.sqn = credentials.algorithm == AuthAlgorithm::milenage ? sqn - 1 : sqn;
    return subscriber;
}

osmo_auth_vector vector_of(osmo_sub_auth_data subscriber, const Rand& rand) {
    osmo_auth_vector vector{};
    osmo_auth_gen_vec(&vector, &subscriber, rand.data());
    return vector;
}

// TS 33.102 6.3.3.
Auts auts_of(const Credentials& credentials, const Rand& rand, std::uint64_t sqn) {
    Auts auts{};
    if (credentials.algorithm == AuthAlgorithm::xor_3g) {
        const Autn autn = umts_challenge(credentials, rand, sqn).autn;
        std::copy_n(autn.begin(), sqn_size, auts.begin());
        std::copy(autn.begin() + sqn_size + 2, autn.end(), auts.begin() + sqn_size);
        return auts;
    }
    const std::array<std::uint8_t, 2> dummy_amf{};
    std::array<std::uint8_t, sqn_size> mask{};
    put_number(sqn, auts.data(), sqn_size);
    const auto *opc = credentials.opc.data(), *k = credentials.k.data();
    milenage_f1(opc, k, rand.data(), auts.data(), dummy_amf.data(), nullptr, auts.data() + sqn_size);
    milenage_f2345(opc, k, rand.data(), nullptr, nullptr, nullptr, nullptr, mask.data());
    put_number(sqn ^ number_of(mask.data(), sqn_size), auts.data(), sqn_size);
    return auts;
}

}  // namespace

std::string_view name_of(AuthAlgorithm algorithm) { return algorithm_names[static_cast<int>(algorithm)]; }

GsmResponse gsm_response(const Credentials& credentials, const Rand& rand) {
    if (credentials.algorithm == AuthAlgorithm::xor_2g) {
        Key mixed{};
        std::transform(rand.begin(), rand.end(), credentials.k.begin(), mixed.begin(), std::bit_xor<>());
        return {array_of<Sres>(mixed.data()), array_of<Kc>(mixed.data() + sizeof(Sres))};
    }
    const osmo_auth_vector vector = vector_of(subscriber_of(credentials), rand);
    return {array_of<Sres>(vector.sres), array_of<Kc>(vector.kc)};
}

UmtsChallenge umts_challenge(const Credentials& credentials, const Rand& rand, std::uint64_t sqn, std::uint16_t amf) {
    const osmo_auth_vector vector = vector_of(subscriber_of(credentials, sqn, amf), rand);
    return {array_of<Autn>(vector.autn),
            {array_of<Key>(vector.res), vector.res_len, array_of<Key>(vector.ck), array_of<Key>(vector.ik),
             array_of<Kc>(vector.kc)}};
}

std::optional<std::uint64_t> resynchronise(const Credentials& credentials, const Rand& rand, const Auts& auts) {
    const std::uint64_t mask = number_of(auts_of(credentials, rand, 0).data(), sqn_size);
    const std::uint64_t sqn = number_of(auts.data(), sqn_size) ^ mask;
    return auts_of(credentials, rand, sqn) == auts ? std::optional(sqn) : std::nullopt;
}

UsimAnswer usim_answer(const Credentials& credentials, const Rand& rand, const Autn& autn, std::uint64_t highest_sqn) {
    const std::uint64_t mask = number_of(umts_challenge(credentials, rand, 1).autn.data(), sqn_size) ^ 1;
    const std::uint64_t sqn = number_of(autn.data(), sqn_size) ^ mask;
    const auto amf = static_cast<std::uint16_t>(number_of(autn.data() + sqn_size, 2));
    const UmtsChallenge genuine = umts_challenge(credentials, rand, sqn, amf);
    if (genuine.autn != autn) {
        return {};
    }
    const bool test_usim = credentials.algorithm == AuthAlgorithm::xor_3g;
    if (test_usim ? amf == amf_for_resynchronisation : sqn <= highest_sqn) {
        return {.outcome = UsimAnswer::Outcome::synch_failure,
                .auts = auts_of(credentials, rand, test_usim ? sqn : highest_sqn)};
    }
    return {UsimAnswer::Outcome::accepted, genuine.expected, sqn};
}

}  // namespace cellbench::l3
