#include "handset/reference/nas/sim.hpp"

#include "common/bits.hpp"

namespace cellbench::handset {
namespace {

enum File {
    ef_kc_of_usim = 0x4f20,
    ef_kc_gprs_of_usim = 0x4f52,
    ef_imsi = 0x6f07,
    ef_keys = 0x6f08,
    ef_keys_ps = 0x6f09,
    ef_kc = 0x6f20,
    ef_kc_gprs = 0x6f52,
    ef_loci_gprs = 0x6f53,
    ef_ps_loci = 0x6f73,
    ef_acc = 0x6f78,
    ef_fplmn = 0x6f7b,
    ef_loci = 0x6f7e,
};

constexpr std::uint32_t no_signature = 0xffffff;
constexpr std::uint8_t unused = 0xff;

bool only_on_usim(int file) {
    return file == ef_kc_of_usim || file == ef_kc_gprs_of_usim || file == ef_keys || file == ef_keys_ps ||
           file == ef_ps_loci;
}

void put(Octets& file, std::uint64_t value, int octets) {
    for (int i = octets - 1; i >= 0; --i) {
        file.push_back(static_cast<std::uint8_t>(value >> (8 * i)));
    }
}

void put(Octets& file, OctetSpan octets) { file.insert(file.end(), octets.begin(), octets.end()); }

void put(Octets& file, const Lai& lai) {
    put(file, encode_plmn(lai.plmn));
    put(file, lai.lac, 2);
}

template <std::size_t Size>
std::array<std::uint8_t, Size> take(BitReader& reader) {
    std::array<std::uint8_t, Size> octets{};
    for (std::uint8_t& octet : octets) {
        octet = reader.read(8);
    }
    return octets;
}

Lai take_lai(BitReader& reader) {
    const std::optional<Plmn> plmn = decode_plmn(take<3>(reader));
    const auto lac = static_cast<std::uint16_t>(reader.read(16));
    return plmn ? Lai{*plmn, lac} : Lai{};
}

UpdateStatus take_status(BitReader& reader) {
    constexpr std::uint64_t area_not_allowed = 3;
    const std::uint64_t code = reader.read(8) & 7;
    if (code == area_not_allowed) {
        return UpdateStatus::roaming_not_allowed;
    }
    return code < area_not_allowed ? static_cast<UpdateStatus>(code) : UpdateStatus::not_updated;
}

// A length, the parity and kind of a mobile identity, and the digits in swapped nibbles.
Octets imsi_file(const Imsi& imsi) {
    constexpr std::size_t size = 9;
    const std::string_view digits = imsi.text();
    Octets file(size, unused);
    file[0] = digits.size() / 2 + 1;
    file[1] = digits.size() % 2 == 1 ? 0xf9 : 0xf1;
    for (std::size_t i = 0; i < digits.size() && (i + 3) / 2 < size; ++i) {
        std::uint8_t& octet = file[(i + 3) / 2];
        const int digit = digits[i] - '0';
        octet = i % 2 == 0 ? (octet & 0x0f) | digit << 4 : (octet & 0xf0) | digit;
    }
    return file;
}

bool holds_cs_key(int file) { return file == ef_kc || file == ef_kc_of_usim || file == ef_keys; }

}  // namespace

std::optional<Octets> read_file(const Sim& sim, int file) {
    if (only_on_usim(file) && !sim.is_usim) {
        return std::nullopt;
    }
    const CipherKey& key = holds_cs_key(file) ? sim.cs.key : sim.ps.key;
    Octets contents;
    switch (file) {
        case ef_imsi: return imsi_file(sim.imsi);
        case ef_loci:
            put(contents, sim.cs.tmsi, 4);
            put(contents, sim.cs.lai);
            put(contents, unused, 1);
            put(contents, static_cast<int>(sim.cs.status), 1);
            return contents;
        case ef_loci_gprs:
        case ef_ps_loci:
            put(contents, sim.ps.p_tmsi, 4);
            put(contents, sim.ps.signature.value_or(no_signature), 3);
            put(contents, sim.ps.rai.lai);
            put(contents, sim.ps.rai.rac, 1);
            put(contents, static_cast<int>(sim.ps.status), 1);
            return contents;
        case ef_kc:
        case ef_kc_of_usim:
        case ef_kc_gprs:
        case ef_kc_gprs_of_usim:
            put(contents, key.kc);
            put(contents, key.sequence, 1);
            return contents;
        case ef_keys:
        case ef_keys_ps:
            put(contents, key.sequence, 1);
            put(contents, key.ck);
            put(contents, key.ik);
            return contents;
        case ef_fplmn:
            for (const Plmn& plmn : sim.forbidden_plmns) {
                put(contents, encode_plmn(plmn));
            }
            contents.resize(3 * Sim::forbidden_plmn_capacity, unused);
            return contents;
        case ef_acc: put(contents, sim.access_classes, 2); return contents;
        default: return std::nullopt;
    }
}

bool write_file(Sim& sim, int file, OctetSpan contents) {
    BitReader reader(contents);
    CipherKey& key = holds_cs_key(file) ? sim.cs.key : sim.ps.key;
    switch (file) {
        case ef_loci:
            sim.cs.tmsi = reader.read(32);
            sim.cs.lai = take_lai(reader);
            reader.skip(8);
            sim.cs.status = take_status(reader);
            return true;
        case ef_loci_gprs:
        case ef_ps_loci:
            sim.ps.p_tmsi = reader.read(32);
            sim.ps.signature = reader.read(24);
            if (sim.ps.signature == no_signature) {
                sim.ps.signature.reset();
            }
            sim.ps.rai.lai = take_lai(reader);
            sim.ps.rai.rac = reader.read(8);
            sim.ps.status = take_status(reader);
            return true;
        case ef_kc:
        case ef_kc_of_usim:
        case ef_kc_gprs:
        case ef_kc_gprs_of_usim:
            key.kc = take<8>(reader);
            key.sequence = reader.read(8) & CipherKey::no_key;
            return true;
        case ef_keys:
        case ef_keys_ps:
            key.sequence = reader.read(8) & CipherKey::no_key;
            key.ck = take<16>(reader);
            key.ik = take<16>(reader);
            return true;
        case ef_fplmn:
            sim.forbidden_plmns.clear();
            while (reader.remaining() > 0) {
                if (const std::optional<Plmn> plmn = decode_plmn(take<3>(reader))) {
                    sim.forbidden_plmns.push_back(*plmn);
                }
            }
            return true;
        case ef_acc: sim.access_classes = reader.read(16); return true;
        default: return false;
    }
}

}  // namespace cellbench::handset
