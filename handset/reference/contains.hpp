#pragma once

#include <algorithm>
#include <vector>

namespace cellbench::handset {

template <typename Item>
bool contains(const std::vector<Item>& list, const Item& item) {
    return std::find(list.begin(), list.end(), item) != list.end();
}

}  // namespace cellbench::handset
