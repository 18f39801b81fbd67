#include "io/text.hpp"

#include <cmath>
#include <cstdlib>

namespace d4max {

std::string toNarrowText(std::string bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xEF\xBB\xBF")) return bytes.substr(3);
  struct Layout {
    std::string_view mark;
    size_t width, lowByte;
  };
  for (const auto& [mark, width, lowByte] : {Layout{"\xFF\xFE\0\0"sv, 4, 0}, Layout{"\0\0\xFE\xFF"sv, 4, 3},
                                             Layout{"\xFF\xFE"sv, 2, 0}, Layout{"\xFE\xFF"sv, 2, 1}}) {
    auto asciiAt = [&, width = width, lowByte = lowByte](size_t at) {
      for (size_t i = 0; i < width; i++) {
        if ((bytes[at + i] != 0) != (i == lowByte)) return false;
      }
      return true;
    };
    const bool marked = bytes.starts_with(mark);
    if (!marked && !(bytes.size() >= width && asciiAt(0))) continue;
    std::string narrow;
    for (size_t at = marked ? width : 0; at + width <= bytes.size(); at += width) {
      narrow += asciiAt(at) ? bytes[at + lowByte] : '?';
    }
    return narrow;
  }
  return bytes;
}

std::optional<long double> parseReal(std::string_view token) {
  if (token == "1") return 1;
  if (token == "0") return 0;
  if (token.empty() || token.find_first_not_of("0123456789+-.eE") != token.npos) return {};
  const std::string text(token);
  char* end = nullptr;
  const long double value = std::strtold(text.c_str(), &end);
  if (*end || !std::isfinite(double(value))) return {};
  return value;
}

std::string quoted(std::string_view token) {
  if (token.empty()) return "the end of the line";
  std::string shown = "'";
  for (char c : token.substr(0, 32)) shown += c >= ' ' && c <= '~' ? c : '?';
  return shown + (token.size() > 32 ? "...'" : "'");
}

}  // namespace d4max
