#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace cellbench::tools {

struct Point {
    double x = 0;
    double y = 0;  // a NaN breaks a line
};

struct Series {
    // A `limit` is a red line. `bars` are evenly spaced. Many `dots` are thinned to those that can be told apart.
    enum class Style : std::uint8_t { line, dots, line_and_dots, bars, limit };

    std::string name;  // for the legend; empty for none
    Style style = Style::line;
    std::vector<Point> points;
};

struct Range {
    double low = 0;
    double high = 0;
};

struct Plot {
    std::string title;
    std::string x_label;
    std::string y_label;
    std::vector<Series> series;
    bool logarithmic_y = false;
    std::optional<Range> y_range;  // by default it holds all points; those beyond it are drawn at its edge

    // Adds a limit across the plot. Call it after the other series are in.
    void add_y_limit(double y);
};

Plot histogram(std::string title, std::string x_label, std::span<const double> values);

// A complete SVG element that needs no style sheet, script or font file.
std::string svg_of(const Plot& plot);

}  // namespace cellbench::tools
