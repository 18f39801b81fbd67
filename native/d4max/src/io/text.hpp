#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace d4max {

// Drops a byte-order mark and narrows UTF-16 or UTF-32. Only comments may hold anything but ASCII.
std::string toNarrowText(std::string bytes);

// A finite decimal number, and nothing after it.
std::optional<long double> parseReal(std::string_view token);

// A short, printable form of a token, for an error message.
std::string quoted(std::string_view token);

}  // namespace d4max
