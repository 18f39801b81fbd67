// A list of a few items that needs no allocation.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <initializer_list>

namespace kernels {

template <class T, size_t kCapacity>
class SmallList {
 public:
  SmallList() = default;
  SmallList(std::initializer_list<T> items) {
    for (const T& item : items) push_back(item);
  }

  void push_back(const T& item) { items_.at(size_++) = item; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const T& operator[](size_t i) const { return items_[i]; }
  T& operator[](size_t i) { return items_[i]; }
  const T* begin() const { return items_.data(); }
  const T* end() const { return items_.data() + size_; }
  // size() if the item is not there.
  size_t placeOf(const T& item) const { return size_t(std::find(begin(), end(), item) - begin()); }
  bool contains(const T& item) const { return placeOf(item) < size_; }

 private:
  std::array<T, kCapacity> items_{};
  size_t size_ = 0;
};

}  // namespace kernels
