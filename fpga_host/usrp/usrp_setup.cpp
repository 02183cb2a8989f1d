#include "fpga_host/usrp/usrp_setup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <uhd/property_tree.hpp>
#include <uhd/utils/paths.hpp>

#include "common/text.hpp"

namespace cellbench::radio {
namespace {

constexpr double usb_frame_samples = 2040;
constexpr double wire_bytes_per_sample = 4;
constexpr AirTime receive_buffer = 100ms;
constexpr AirTime spare_send_buffer = 30ms;
constexpr auto lo_lock_time = 500ms;

bool has(const std::vector<std::string>& names, const std::string& name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

bool becomes_true(const std::function<uhd::sensor_value_t()>& sensor, std::chrono::milliseconds patience) {
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!sensor().to_bool()) {
        if (std::chrono::steady_clock::now() >= deadline) {
            return false;
        }
        std::this_thread::sleep_for(20ms);
    }
    return true;
}

void expect(std::string_view what, double asked, double got, double tolerance) {
    if (std::abs(asked - got) > tolerance) {
        throw RigError(
            fmt::format("asked for a {} of {:.10g} and got {:.10g}; check that the profile is this radio's and "
                        "that its daughterboard covers the band",
                        what, asked, got));
    }
}

class Setup {
public:
    Setup(const RadioSettings& settings, const UsrpAddress& address, StreamPlan& plan, std::vector<Finding>& findings)
        : settings_(settings),
          usrp_settings_(settings.usrp),
          profile_(profile_named(settings.usrp.profile)),
          address_(address),
          plan_(plan),
          findings_(findings) {}

    TunedUsrp run() {
        check("cells", &Setup::plan_stream);
        if (profile_.usb && is_real()) {
            check("images", &Setup::find_images);
        }
        check("radio", &Setup::open);
        check("clock", &Setup::lock_reference);
        check("rates", &Setup::set_rates);
        if (profile_.usb) {
            check("USB", &Setup::check_usb);
        }
        check("tuning", &Setup::tune);
        check("levels", &Setup::set_gains);
        check("loop delay", &Setup::choose_loop_delay);
        return tuned_;
    }

private:
    void check(const std::string& topic, std::string (Setup::*step)()) {
        topic_ = topic;
        try {
            std::string text = (this->*step)();
            findings_.push_back({Finding::Status::ok, topic, std::move(text)});
        } catch (const InputError& error) {
            findings_.push_back({Finding::Status::failed, topic, error.what()});
            throw;
        } catch (const std::runtime_error& error) {
            findings_.push_back({Finding::Status::failed, topic, error.what()});
            throw RigError(fmt::format("{}: {}", topic, error.what()));
        }
    }

    void warn(std::string text) { findings_.push_back({Finding::Status::warning, topic_, std::move(text)}); }
    bool is_real() const { return settings_.type == RadioType::usrp; }
    double rate() const { return tuned_.layout.clocking.sample_rate(); }

    std::string plan_stream() {
        tuned_.layout = lay_out_stream(settings_, plan_);
        gains_ = choose_gains(settings_, plan_);
        std::vector<std::string> carriers;
        for (const Carrier& carrier : plan_.carriers) {
            carriers.push_back(carrier.arfcn ? fmt::format("ARFCN {}", *carrier.arfcn)
                                             : fmt::format("{:.1f} MHz", carrier.downlink_hz / 1e6));
        }
        return joined(carriers, ", ");
    }

    std::string find_images() {
        try {
            return uhd::find_image_path("usrp_b200_fw.hex");
        } catch (const uhd::exception&) {
            warn(
                "UHD's B2xx firmware is not in its images folder: run 'sudo uhd_images_downloader -t b2xx', or point "
                "UHD_IMAGES_DIR at a copy");
            return "trying the radio without them";
        }
    }

    // UHD's default USB buffers hold only a few milliseconds.
    uhd::device_addr_t device_arguments() const {
        uhd::device_addr_t arguments(address_.arguments);
        arguments["master_clock_rate"] = fmt::format("{:.0f}", tuned_.layout.clocking.master_clock);
        const auto size_buffer = [&](const std::string& key, AirTime time) {
            if (profile_.usb && !arguments.has_key(key)) {
                arguments[key] = fmt::format("{:.0f}", std::ceil(seconds_of(time) * rate() / usb_frame_samples));
            }
        };
        size_buffer("num_send_frames", settings_.lead + spare_send_buffer);
        size_buffer("num_recv_frames", receive_buffer);
        return arguments;
    }

    std::string open() {
        // UHD reads these when it first logs. Its letters for each stream error would cost a write in real time.
        setenv("UHD_LOG_CONSOLE_LEVEL", "warning", 0);
        setenv("UHD_LOG_FASTPATH_DISABLE", "1", 0);
        try {
            tuned_.usrp = uhd::usrp::multi_usrp::make(device_arguments());
        } catch (const uhd::key_error& error) {
            if (std::string_view(error.what()).find("No devices found") == std::string_view::npos) {
                throw;
            }
            throw RigError(fmt::format(
                "no radio answers to '{}'. Check its cable and power and that no other program holds it; {}",
                printable(address_.arguments),
                profile_.usb ? "a B2xx also stays hidden until 'sudo uhd_images_downloader -t b2xx' has fetched its "
                               "firmware, and from users without access to its USB device"
                             : "ping its address, and load the image of this UHD version with uhd_image_loader"));
        }
        usrp().set_tx_gain(0);
        tuned_.description = fmt::format("{}, serial {}", usrp().get_mboard_name(),
                                         usrp().get_usrp_tx_info().get("mboard_serial", "unknown"));
        return tuned_.description;
    }

    std::string lock_reference() {
        constexpr const char* names[] = {"internal", "external", "gpsdo"};
        const std::string source = names[static_cast<int>(usrp_settings_.clock)];
        if (const std::vector<std::string> offered = usrp().get_clock_sources(0); !has(offered, source)) {
            throw RigError(
                fmt::format("this radio has no {} reference; set clock to one of: {}", source, joined(offered, ", ")));
        }
        usrp().set_clock_source(source);
        if (const std::string actual = usrp().get_clock_source(0); actual != source) {
            throw RigError(fmt::format("the radio stayed on its {} reference; check the rig's clock", actual));
        }
        if (usrp_settings_.clock == ClockSource::internal) {
            if (!usrp_settings_.ppm) {
                warn(
                    "the internal clock is uncalibrated: it may be 2 ppm off where GSM allows 0.05, and a handset may "
                    "miss the cells; connect 10 MHz and set 'clock: external', or set clock_error");
            }
            return fmt::format("internal, corrected by {:g} ppm", usrp_settings_.ppm.value_or(0));
        }
        const std::vector<std::string> sensors = usrp().get_mboard_sensor_names();
        if (!has(sensors, "ref_locked")) {
            warn("this radio cannot tell whether its reference is locked; check the carrier with a counter");
            return source;
        }
        if (!becomes_true([&] { return usrp().get_mboard_sensor("ref_locked"); }, address_.lock_time)) {
            throw RigError(
                fmt::format("the {} reference does not lock; check that 10 MHz reaches the radio at the level "
                            "in its manual, or set 'clock: internal'",
                            source));
        }
        if (usrp_settings_.clock == ClockSource::gpsdo && has(sensors, "gps_locked") &&
            !usrp().get_mboard_sensor("gps_locked").to_bool()) {
            warn("the GPSDO has no fix, so it runs free; give its antenna a view of the sky and wait");
        }
        return source + ", locked";
    }

    // The clock comes first, as a B2xx would otherwise choose its own.
    std::string set_rates() {
        constexpr double tolerance = 2e-8;
        const double clock = tuned_.layout.clocking.master_clock;
        if (!profile_.fixed_clock) {
            usrp().set_master_clock_rate(clock);
        }
        usrp().set_tx_rate(rate());
        usrp().set_rx_rate(rate());
        expect("master clock", clock, usrp().get_master_clock_rate(), clock * tolerance);
        expect("transmit rate", rate(), usrp().get_tx_rate(), rate() * tolerance);
        expect("receive rate", rate(), usrp().get_rx_rate(), rate() * tolerance);
        const std::string text = fmt::format("{:.4g} MHz from a {:g} MHz clock", rate() / 1e6, clock / 1e6);
        tuned_.description += ", " + text;
        return text;
    }

    std::string check_usb() {
        const char* const path = "/mboards/0/link_max_rate";
        if (!usrp().get_tree()->exists(path)) {
            return "the radio does not tell the speed of its link";
        }
        const double link = usrp().get_tree()->access<double>(path).get();
        const double needed = 2 * wire_bytes_per_sample * rate();
        const std::string text =
            fmt::format("the streams take {:.0f} of the link's {:.0f} MB/s", needed / 1e6, link / 1e6);
        constexpr double safe_share = 0.7;
        if (needed > safe_share * link) {
            throw RigError(text + "; use a USB 3 port and cable, or lower max_sample_rate");
        }
        return text;
    }

    void tune_side(bool transmit, double true_hz) {
        const StreamLayout& layout = tuned_.layout;
        const double hz = true_hz / (1 + usrp_settings_.ppm.value_or(0) * 1e-6);
        const uhd::tune_request_t request(hz, layout.lo_offset_hz);
        const std::string side = transmit ? "transmit" : "receive";
        const std::string port = transmit ? "TX/RX" : "RX2";
        uhd::usrp::multi_usrp& radio = usrp();
        transmit ? radio.set_tx_antenna(port) : radio.set_rx_antenna(port);
        if ((transmit ? radio.get_tx_antenna() : radio.get_rx_antenna()) != port) {
            throw RigError(fmt::format("cannot {} on the {} port; full duplex needs both TX/RX and RX2", side, port));
        }
        const double width = (transmit ? radio.get_tx_bandwidth_range() : radio.get_rx_bandwidth_range())
                                 .clip(layout.analogue_bandwidth_hz());
        transmit ? radio.set_tx_bandwidth(width) : radio.set_rx_bandwidth(width);
        if ((transmit ? radio.get_tx_bandwidth() : radio.get_rx_bandwidth()) < layout.analogue_bandwidth_hz() * 0.99) {
            throw RigError(fmt::format("the {} filter is too narrow for this stream; lower lo_offset", side));
        }
        transmit ? radio.set_tx_freq(request) : radio.set_rx_freq(request);
        constexpr double tolerance_hz = 2;
        expect(side + " frequency", hz, transmit ? radio.get_tx_freq() : radio.get_rx_freq(), tolerance_hz);
        const auto lo_locked = [&] {
            return transmit ? radio.get_tx_sensor("lo_locked") : radio.get_rx_sensor("lo_locked");
        };
        if (has(transmit ? radio.get_tx_sensor_names() : radio.get_rx_sensor_names(), "lo_locked") &&
            !becomes_true(lo_locked, lo_lock_time)) {
            throw RigError(
                fmt::format("the {} LO does not lock; check the reference and the radio's power supply", side));
        }
    }

    std::string tune() {
        const StreamLayout& layout = tuned_.layout;
        tune_side(true, layout.downlink_centre_hz);
        tune_side(false, layout.uplink_centre_hz);
        return fmt::format("{:.1f} MHz down and {:.1f} MHz up, the LOs {:+.2f} MHz off and locked",
                           layout.downlink_centre_hz / 1e6, layout.uplink_centre_hz / 1e6, layout.lo_offset_hz / 1e6);
    }

    // The samples are scaled for the gains that the radio has, so its steps cost no accuracy.
    std::string set_gains() {
        constexpr double clipping_peak = 0.9;
        const StreamLayout& layout = tuned_.layout;
        usrp().set_tx_gain(gains_.tx_db);
        tuned_.tx_gain_db = usrp().get_tx_gain();
        usrp().set_tx_gain(0);
        tuned_.transmit_scale = transmit_scale(usrp_settings_, layout.downlink_centre_hz, tuned_.tx_gain_db);
        if (peak_of(plan_, tuned_.transmit_scale) > clipping_peak) {
            throw RigError(fmt::format("the transmit gain ends at {:g} dB where {:g} dB is needed; lower downlink_loss",
                                       tuned_.tx_gain_db, gains_.tx_db));
        }
        usrp().set_rx_gain(gains_.rx_db);
        tuned_.receive_scale = receive_scale(usrp_settings_, layout.uplink_centre_hz, usrp().get_rx_gain());
        if (is_real() && !usrp_settings_.tx_full_scale_dbm) {
            warn("levels rest on figures typical of the model and may be 10 dB off; measure tx_full_scale");
        }
        return fmt::format("transmit gain {:g} dB for up to {:g} dBm at the handset, receive gain {:g} dB",
                           tuned_.tx_gain_db, plan_.max_level_dbm, usrp().get_rx_gain());
    }

    std::string choose_loop_delay() {
        const UsrpSettings& given = usrp_settings_;
        tuned_.loop_delay_samples = loop_delay_samples(given, rate());
        const bool measured = given.loop_delay_us || given.loop_delay_samples;
        if (is_real() && !measured) {
            warn("the loop delay is an estimate for the model; 'cellbench timing' measures it");
        } else if (is_real() && !plan_.band) {
            warn("'cellbench timing' measures loop_delay at a GSM sample rate, and it may differ at that of W-CDMA");
        } else if (is_real() && !given.sample_rate) {
            warn(
                "loop_delay holds for one sample rate, and the rate changes with the number of cells; set sample_rate");
        }
        return fmt::format("{:.2f} samples ({:.2f} us), from the {}", tuned_.loop_delay_samples,
                           tuned_.loop_delay_samples / rate() * 1e6, measured ? "rig file" : "profile");
    }

    uhd::usrp::multi_usrp& usrp() const { return *tuned_.usrp; }

    const RadioSettings& settings_;
    const UsrpSettings& usrp_settings_;
    const Profile& profile_;
    const UsrpAddress& address_;
    StreamPlan& plan_;
    std::vector<Finding>& findings_;
    std::string topic_;
    Gains gains_;
    TunedUsrp tuned_;
};

}  // namespace

TunedUsrp set_up_usrp(const RadioSettings& settings, const UsrpAddress& address, StreamPlan& plan,
                      std::vector<Finding>& findings) {
    return Setup(settings, address, plan, findings).run();
}

std::vector<Finding> examine_usrp(const RadioSettings& settings, StreamPlan plan) {
    const UsrpAddress address = address_of_usrp(settings, nullptr, 0);
    std::vector<Finding> findings;
    try {
        set_up_usrp(settings, address, plan, findings);
    } catch (const std::runtime_error&) {
        // The last finding tells it.
    }
    return findings;
}

}  // namespace cellbench::radio
