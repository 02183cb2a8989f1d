#include "tools/support/sheet/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <pugixml.hpp>
#include <sstream>
#include <unordered_set>

#include "common/text.hpp"

namespace cellbench::tools {
namespace {

using Style = Series::Style;

constexpr int width = 560;
constexpr int height = 330;
constexpr Range across = {66, width - 26};
constexpr Range upwards = {height - 46, 52};

constexpr const char* colours[] = {"#0b62a4", "#e08a00", "#1a8a5a", "#8a4fbf", "#5b6770", "#00a0b0"};
constexpr const char* limit_colour = "#d0202a";

Range extent(const Plot& plot, double Point::*coordinate, bool positive_only = false) {
    Range range{HUGE_VAL, -HUGE_VAL};
    for (const Series& series : plot.series) {
        for (const Point& point : series.points) {
            const double value = point.*coordinate;
            if (std::isfinite(value) && (value > 0 || !positive_only)) {
                range = {std::min(range.low, value), std::max(range.high, value)};
            }
        }
    }
    return range.low <= range.high ? range : Range{1, 1};
}

// Maps values to pixels, over a range that is widened to round ticks.
class Axis {
public:
    Axis(Range values, Range pixels, bool logarithmic) : pixels_(pixels), logarithmic_(logarithmic) {
        values = {scaled(values.low), scaled(values.high)};
        if (values.high - values.low < 1e-9 * std::max(1.0, std::abs(values.high))) {
            values = {values.low - 1, values.high + 1};
        }
        constexpr int most_steps = 8;
        const double least_step = (values.high - values.low) / most_steps;
        const double decade = std::pow(10, std::floor(std::log10(least_step)));
        const double leading = least_step / decade;
        step_ = decade * (leading > 5 ? 10 : leading > 2 ? 5 : leading > 1 ? 2 : 1);
        step_ = logarithmic ? std::max(step_, 1.0) : step_;
        steps_ = {std::floor(values.low / step_ + 1e-6), std::ceil(values.high / step_ - 1e-6)};
    }

    double pixel(double value) const {
        const double share = (scaled(value) / step_ - steps_.low) / (steps_.high - steps_.low);
        return std::round(10 * std::lerp(pixels_.low, pixels_.high, std::clamp(share, 0.0, 1.0))) / 10;
    }

    std::vector<double> ticks() const {
        std::vector<double> values;
        for (int i = 0; steps_.low + i <= steps_.high; ++i) {
            const double value = (steps_.low + i) * step_ + 0.0;
            values.push_back(logarithmic_ ? std::pow(10, value) : value);
        }
        return values;
    }

private:
    double scaled(double value) const { return logarithmic_ ? std::log10(std::max(value, 1e-300)) : value; }

    Range pixels_;
    bool logarithmic_;
    double step_ = 1;
    Range steps_;
};

class Drawing {
public:
    explicit Drawing(const Plot& plot)
        : svg_(document_.append_child("svg")),
          x_(extent(plot, &Point::x), across, false),
          y_(plot.y_range.value_or(extent(plot, &Point::y, plot.logarithmic_y)), upwards, plot.logarithmic_y) {
        svg_.append_attribute("xmlns") = "http://www.w3.org/2000/svg";
        svg_.append_attribute("viewBox") = fmt::format("0 0 {} {}", width, height).c_str();
        svg_.append_attribute("font-family") = "sans-serif";
        svg_.append_attribute("font-size") = 12;
        svg_.append_attribute("role") = "img";
        svg_.append_child("title").text() = printable(plot.title).c_str();
        path(fmt::format("M0 0H{}V{}H0Z", width, height), "none", 0, "#fff");
        draw_grid();
        draw_labels(plot);
        std::size_t next_colour = 0;
        for (const Series& series : plot.series) {
            draw(series, series.style == Style::limit ? limit_colour : colours[next_colour++ % std::size(colours)]);
        }
    }

    std::string text() const {
        std::ostringstream stream;
        svg_.print(stream, "", pugi::format_raw);
        return stream.str();
    }

private:
    pugi::xml_node label(double x, double y, const std::string& words, const char* anchor) {
        pugi::xml_node node = svg_.append_child("text");
        node.append_attribute("x").set_value(x, 5);
        node.append_attribute("y").set_value(y, 5);
        node.append_attribute("text-anchor") = anchor;
        node.text() = printable(words).c_str();
        return node;
    }

    void path(const std::string& steps, const char* stroke, double stroke_width, const char* fill = "none") {
        pugi::xml_node node = svg_.append_child("path");
        node.append_attribute("d") = steps.c_str();
        node.append_attribute("fill") = fill;
        node.append_attribute("stroke") = stroke;
        node.append_attribute("stroke-width") = stroke_width;
        node.append_attribute("stroke-linecap") = "round";
        node.append_attribute("stroke-linejoin") = "round";
    }

    void draw_grid() {
        std::string lines;
        for (const double tick : x_.ticks()) {
            lines += fmt::format("M{} {}V{}", x_.pixel(tick), upwards.low, upwards.high);
            label(x_.pixel(tick), upwards.low + 16, fmt::format("{:g}", tick), "middle");
        }
        for (const double tick : y_.ticks()) {
            lines += fmt::format("M{} {}H{}", across.low, y_.pixel(tick), across.high);
            label(across.low - 6, y_.pixel(tick) + 4, fmt::format("{:g}", tick), "end");
        }
        path(lines, "#dfe3e8", 1);
    }

    void draw_labels(const Plot& plot) {
        pugi::xml_node title = label(across.low, 20, plot.title, "start");
        title.append_attribute("font-weight") = "bold";
        title.append_attribute("font-size") = 14;
        label((across.low + across.high) / 2, height - 10, plot.x_label, "middle");
        label(-(upwards.low + upwards.high) / 2, 16, plot.y_label, "middle").append_attribute("transform") =
            "rotate(-90)";
    }

    void draw(const Series& series, const char* colour) {
        if (series.style == Style::bars) {
            path(bars(series.points), "#fff", 0.5, colour);
        } else if (series.style != Style::dots) {
            path(line(series.points), colour, 1.5);
        }
        if (series.style == Style::dots || series.style == Style::line_and_dots) {
            path(dots(series.points), colour, series.points.size() > 100 ? 3 : 6);
        }
        if (!series.name.empty()) {
            constexpr double letter_width = 6.5;
            path(fmt::format("M{} 37h12", legend_x_), colour, 4);
            label(legend_x_ + 18, 41, series.name, "start");
            legend_x_ += 34 + letter_width * static_cast<double>(series.name.size());
        }
    }

    std::string line(std::span<const Point> points) const {
        std::string steps;
        bool joined = false;
        for (const Point& point : points) {
            if (!std::isnan(point.y)) {
                steps += fmt::format("{}{} {}", joined ? 'L' : 'M', x_.pixel(point.x), y_.pixel(point.y));
            }
            joined = !std::isnan(point.y);
        }
        return steps;
    }

    std::string dots(std::span<const Point> points) const {
        std::string steps;
        std::unordered_set<long> taken;
        for (const Point& point : points) {
            const double x = x_.pixel(point.x);
            const double y = y_.pixel(point.y);
            if (!std::isnan(point.y) && taken.insert(std::lround(x / 2) * height + std::lround(y / 2)).second) {
                steps += fmt::format("M{} {}h0", x, y);
            }
        }
        return steps;
    }

    std::string bars(std::span<const Point> points) const {
        const double half = points.size() > 1 ? (points[1].x - points[0].x) / 2 : 0.1;
        std::string steps;
        for (const Point& point : points) {
            steps += fmt::format("M{} {}V{}H{}V{}Z", x_.pixel(point.x - half), upwards.low, y_.pixel(point.y),
                                 x_.pixel(point.x + half), upwards.low);
        }
        return steps;
    }

    pugi::xml_document document_;
    pugi::xml_node svg_;
    Axis x_;
    Axis y_;
    double legend_x_ = across.low;
};

}  // namespace

void Plot::add_y_limit(double y) {
    const Range range = extent(*this, &Point::x);
    series.push_back({"", Style::limit, {{range.low, y}, {range.high, y}}});
}

Plot histogram(std::string title, std::string x_label, std::span<const double> values) {
    Plot plot{std::move(title), std::move(x_label), "count"};
    if (values.empty()) {
        return plot;
    }
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    const int bins = std::clamp(static_cast<int>(std::sqrt(values.size())), 5, 40);
    // Narrower bins would need more digits than a tick's label has room for.
    const double least_width = 1e-4 * std::max({1.0, std::abs(*lowest), std::abs(*highest)});
    const double bin_width = std::max((*highest - *lowest) / bins, least_width);

    // An empty bar at each end keeps the others whole and brings 0 into the range.
    Series bars{"", Style::bars};
    for (int bin = -1; bin <= bins; ++bin) {
        bars.points.push_back({*lowest + (bin + 0.5) * bin_width, 0});
    }
    for (const double value : values) {
        ++bars.points[1 + std::min(static_cast<int>((value - *lowest) / bin_width), bins - 1)].y;
    }
    plot.series.push_back(std::move(bars));
    return plot;
}

std::string svg_of(const Plot& plot) { return Drawing(plot).text(); }

}  // namespace cellbench::tools
