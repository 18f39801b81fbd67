#include "io/options.hpp"

#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <thread>

#include "io/text.hpp"
#include "support/errors.hpp"
#include "support/memory.hpp"

namespace d4max {
namespace {

using Text = const std::string&;

bool toBool(Text text) {
  if (text == "1" || text == "true") return true;
  if (text == "0" || text == "false") return false;
  throw InputError("0 or 1");
}

double toNumber(Text text, long long least, long long most) {
  const auto value = parseReal(text);
  if (!value || *value < least || *value > most) {
    throw InputError("a number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return double(*value);
}

int toSlot(Text text) {
  constexpr int kSlots = 64;
  const double slot = toNumber(text, 0, kSlots - 1);
  if (slot != int(slot)) throw InputError("a whole number");
  return int(slot);
}

std::optional<Value> toThreshold(Text text) {
  std::istringstream fields(text);
  std::string re, im = "0", rest;
  if (!(fields >> re)) return {};
  fields >> im >> rest;
  const auto real = parseReal(re), imaginary = parseReal(im);
  if (!real || !imaginary || !rest.empty()) throw InputError("one or two numbers, as in \"8 0\"");
  return Value(*real, *imaginary);
}

Engine toEngine(Text text) {
  if (text == "auto") return Engine::kAuto;
  if (text == "chain") return Engine::kChain;
  if (text == "general") return Engine::kGeneral;
  throw InputError("auto, chain or general");
}

struct Flag {
  std::string name, shortName, argument, help;
  void (*set)(Options&, Text);
};

const std::vector<Flag> kFlags = {
    {"--input", "-i", "FILE", "the formula; - is standard input", [](Options& o, Text t) { o.input = t; }},
    {"--complex", "", "0|1", "maximise the modulus (default: if a weight is complex)",
     [](Options& o, Text t) { o.complex = toBool(t); }},
    {"--threshold", "", "\"RE [IM]\"", "stop at a count this large",
     [](Options& o, Text t) { o.threshold = toThreshold(t); }},
    {"--decide", "", "0|1", "below the threshold, skip the search for the maximum",
     [](Options& o, Text t) { o.decide = toBool(t); }},
    {"--engine", "", "NAME", "auto (default), chain or general", [](Options& o, Text t) { o.engine = toEngine(t); }},
    {"--timeout", "", "SECONDS", "give up after this long",
     [](Options& o, Text t) { o.seconds = toNumber(t, 0, 1'000'000'000); }},
    {"--memory", "", "MIB", "the limit for tables (default: half of the machine, at most 4096)",
     [](Options& o, Text t) { o.memoryBytes = size_t(toNumber(t, 0, 1'000'000'000) * (1 << 20)); }},
    {"--work", "", "PRODUCTS", "give up at a depth that needs more products than this",
     [](Options& o, Text t) { o.work = toNumber(t, 0, 1'000'000'000'000'000); }},
    {"--threads", "", "COUNT", "default: the available cores, at most 16",
     [](Options& o, Text t) { o.threads = unsigned(toNumber(t, 1, 1024)); }},
    {"--cache", "", "FOLDER", "where tables are kept; \"\" for nowhere (default: $QISKIT_QUOKKA_CACHE)",
     [](Options& o, Text t) { o.cache = t; }},
    {"--serve", "", "", "answer requests from standard input", [](Options& o, Text) { o.serve = true; }},
    {"--keep", "", "SLOT", "in a request: keep the formula as a first part",
     [](Options& o, Text t) { o.keep = toSlot(t); }},
    {"--after", "", "SLOT", "in a request: the formula continues that first part",
     [](Options& o, Text t) { o.after = toSlot(t); }},
    {"--help", "-h", "", "show this text", [](Options& o, Text) { o.help = true; }},
};

unsigned availableCores() {
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::thread::hardware_concurrency();
}

std::string defaultCache() {
  if (const char* folder = std::getenv("QISKIT_QUOKKA_CACHE")) return folder;
  if (const char* base = std::getenv("XDG_CACHE_HOME"); base && *base) return std::string(base) + "/qiskit-quokka";
  if (const char* home = std::getenv("HOME")) return std::string(home) + "/.cache/qiskit-quokka";
  return "";
}

}  // namespace

Options parseOptions(const std::vector<std::string>& arguments) {
  Options options;
  options.memoryBytes = memory::defaultLimit();
  static const unsigned cores = availableCores();
  options.threads = std::clamp(cores, 1u, 16u);
  options.cache = defaultCache();
  for (size_t i = 0; i < arguments.size(); i++) {
    const size_t equals = arguments[i].find('=');
    const std::string name = arguments[i].substr(0, equals);
    const auto flag = std::find_if(kFlags.begin(), kFlags.end(), [&](const Flag& f) {
      return !name.empty() && (name == f.name || name == f.shortName);
    });
    if (flag == kFlags.end()) throw InputError("unknown flag " + quoted(name) + "; --help lists the flags");
    std::string text;
    if (equals != std::string::npos) {
      text = arguments[i].substr(equals + 1);
    } else if (!flag->argument.empty()) {
      if (++i == arguments.size()) throw InputError(name + " needs a value: " + flag->argument);
      text = arguments[i];
    }
    try {
      flag->set(options, text);
    } catch (const InputError& expected) {
      throw InputError(name + " takes " + expected.what() + ", not " + quoted(text));
    }
  }
  if (options.decide && !options.threshold) throw InputError("--decide needs a --threshold");
  if (options.keep && options.after) throw InputError("--keep and --after exclude each other; send two requests");
  return options;
}

std::string usage() {
  std::string text = "usage: quokka-d4max -i FILE [flags]\n\nMaximum weighted model counting, in d4Max's format.\n\n";
  for (const Flag& flag : kFlags) {
    std::string left = "  " + (flag.shortName.empty() ? "" : flag.shortName + ", ") + flag.name + " " + flag.argument;
    left.resize(28, ' ');
    text += left + flag.help + "\n";
  }
  return text + "\nExit codes: 0 answered, 2 bad input, 3 a limit ended the search.\n";
}

}  // namespace d4max
